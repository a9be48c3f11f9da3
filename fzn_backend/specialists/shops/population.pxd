cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.network cimport Schedule
from fzn_backend.specialists.shops.prices cimport Prices

@cython.final
cdef class Population:
    cdef Dice dice
    cdef Prices prices
    cdef Vector[Vector[Int]] starts, modes, holds
    cdef Vector[double] costs, violations
    cdef Int size, work

    cdef int add(self, Schedule schedule) except -1 nogil
    cdef int put(self, Schedule schedule, Int member) except -1 nogil
    cdef inline double fitness(self, Int member) noexcept nogil
    cdef bint admit(self, Schedule schedule, double radius) except -1 nogil
    cdef Int distance(self, Schedule schedule, Int member) noexcept nogil
    cdef Int pick(self) noexcept nogil
