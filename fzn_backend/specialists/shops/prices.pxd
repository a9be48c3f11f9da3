cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.budgets cimport Budgets
from fzn_backend.specialists.shops.judge cimport Judge
from fzn_backend.specialists.shops.network cimport Network, Schedule

cdef double PENALTY_RANGE

@cython.final
cdef class Prices:
    cdef Network network
    cdef Budgets budgets
    cdef Judge judge
    cdef Schedule last
    cdef Vector[Int] weights, floors, levels, culprits, costs, overdue
    cdef Int last_end, work
    cdef double weight, penalty
    cdef bint has_costs, has_judge

    cpdef int price(self, Schedule schedule) except -1 nogil
    cdef int estimate(self, Schedule schedule) except -1 nogil
    cdef inline double fitness(self, Schedule schedule) noexcept nogil
    cdef void press(self, double factor) noexcept nogil
    cdef inline Int latest_end(self, Int mode) noexcept nogil
    cdef Int head_start(self, Schedule schedule) noexcept nogil
