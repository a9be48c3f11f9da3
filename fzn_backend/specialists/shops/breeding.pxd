cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.network cimport Network, Schedule
from fzn_backend.specialists.shops.population cimport Population
from fzn_backend.specialists.shops.prices cimport Prices

cdef double JOB_PART, MODE_PART

@cython.final
cdef class Breeder:
    cdef Network network
    cdef Population population
    cdef Prices prices
    cdef Dice dice
    cdef Schedule child
    cdef Vector[Int] urgencies, spreads, ranks
    cdef Vector[Vector[Int]] jobs
    cdef bint has_machines, weighs_modes

    cdef double sample(self) except -1 nogil
    cdef void sort_by_weight(self) noexcept nogil
    @cython.locals(moves_job=bint)
    cdef bint breed(self) except -1 nogil
    cdef inline void inherit(self, Int operation, Int parent) noexcept nogil
    cdef void blend(self, Int father, Int mother) noexcept nogil
    cdef void splice(self, Int father, Int mother) noexcept nogil
    cdef void move_job(self) noexcept nogil
    cdef void hold(self, Int father) noexcept nogil
