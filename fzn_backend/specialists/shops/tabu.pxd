cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.network cimport Network, Schedule
from fzn_backend.specialists.shops.sequences cimport Sequences

cdef Int LEAST_TENURE, TENURE_SPREAD, MODE_TENURE, LOAD_WEIGHT, CANDIDATE_STEPS

@cython.final
cdef class TabuSearch:
    cdef Network network
    cdef Sequences sequences
    cdef Dice dice
    cdef Vector[Int] banned_orders, banned_modes
    cdef Int iteration, last_gain, record, earliest, least_tail
    cdef Int mover, mode, target, score, ties

    cdef int begin(self, Schedule schedule, Int goal) except -1 nogil
    cdef bint step(self, Schedule best, Int patience) except -1 nogil
    cdef void scan_critical_path(self) noexcept nogil
    cdef Int critical_end(self) noexcept nogil
    cdef Int critical_predecessor(self, Int node) noexcept nogil
    cdef void scan_block(self, Int first, Int last) noexcept nogil
    @cython.locals(is_banned=bint)
    cdef void scan_shifts(self, Int node, Int last, bint stops_anywhere) noexcept nogil
    cdef void scan_machine(self, Int node, Int mode) noexcept nogil
    cdef inline void consider(self, Int node, Int mode, Int target, Int estimate, bint is_banned) noexcept nogil
    cdef inline Int slot_of(self, Int first, Int second) noexcept nogil
    cdef void ban_return(self) noexcept nogil
