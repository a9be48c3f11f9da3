cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.network cimport Schedule

@cython.final
cdef class Population:
    cdef Dice dice
    cdef Vector[Vector[Int]] starts, modes
    cdef Vector[Int] makespans
    cdef Int work

    cdef void clear(self) noexcept nogil
    cdef int add(self, Schedule schedule) except -1 nogil
    cdef bint admit(self, Schedule schedule, double radius) except -1 nogil
    cdef Int distance(self, Schedule schedule, Int member) noexcept nogil
    cdef Int pick(self) noexcept nogil
