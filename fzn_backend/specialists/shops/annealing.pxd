cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.records cimport *
from fzn_backend.specialists.shops.network cimport Network, Schedule
from fzn_backend.specialists.shops.prices cimport Prices
from fzn_backend.specialists.shops.sequences cimport Sequences

cdef Int STRETCH_MOVES, MOVE_STEPS, LONGEST_RUN, PATH_USES
cdef double CRITICAL_PART, BUSY_WEIGHT, COOLING, PRESSURE, SWAP_PART

@cython.final
cdef class Annealer:
    cdef Network network
    cdef Sequences sequences
    cdef Prices prices
    cdef Dice dice
    cdef Schedule trial, present
    cdef Vector[Shift] shifts, undoings
    cdef Vector[Int] ends, culprits, path
    cdef Int busy, left, path_uses, longest
    cdef double unit, guide_weight, temperature, cooling

    cdef int begin(self, Schedule schedule, Int moves, double heat) except -1 nogil
    cdef bint step(self, Schedule child, Schedule best) except -1 nogil
    @cython.locals(is_hopeless=bint, is_acyclic=bint)
    cpdef bint try_move(self) except -1 nogil
    cdef bint is_worth(self, double limit) except -1 nogil
    cdef int accept(self) except -1 nogil
    cpdef int keep(self, Schedule schedule) except -1 nogil
    cdef Int pick(self) except -1 nogil
    cdef int trace(self, Int node) except -1 nogil
    cdef int draw(self) except -1 nogil
    cdef int reassign(self, Int node) except -1 nogil
    cdef int reorder(self, Int node) except -1 nogil
    cdef inline Int place_at(self, Int machine, Int time) noexcept nogil
    cdef inline int shift(self, Int node, Int mode, Int target, Int hold) except -1 nogil
    cdef inline void relink(self, Shift shift) noexcept nogil
    cdef inline Int occupation(self, Int node) noexcept nogil
