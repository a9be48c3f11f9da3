cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.network cimport Network, Schedule

cdef Int SAMPLED_CHANGES, EXCHANGE_TRIES
cdef double LEAST_BURDEN

@cython.final
cdef class Budgets:
    cdef Network network
    cdef Dice dice
    cdef Int rows, work
    cdef Vector[Int] limits, spends, left, flexible
    cdef Vector[double] units, burdens

    cdef int tally(self, Schedule schedule) except -1 nogil
    cdef inline double excess_after(self, Int old, Int new) noexcept nogil
    cdef inline bint affords(self, Int old, Int new) noexcept nogil
    cdef inline void change(self, Schedule schedule, Int operation, Int mode) noexcept nogil
    cdef inline Pair draw(self) noexcept nogil
    cdef int repair(self, Schedule schedule, Int spared) except -1 nogil
    cdef int economise(self, Schedule schedule, double haste) except -1 nogil
