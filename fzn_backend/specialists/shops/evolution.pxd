cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.network cimport Network, Schedule
from fzn_backend.specialists.shops.population cimport Population
from fzn_backend.specialists.shops.serial cimport SerialScheme
from fzn_backend.specialists.shops.tabu cimport TabuSearch

cdef double NICHE_PART, MUTATED_OPERATIONS, EPOCH_GROWTH, GENERATION_GROWTH

@cython.final
cdef class Evolution:
    cdef Network network
    cdef Dice dice
    cdef SerialScheme scheme
    cdef TabuSearch tabu
    cdef Population population
    cdef readonly Schedule best
    cdef Schedule child, guest
    cdef Vector[Int] urgencies
    cdef bint has_tabu, has_guest, is_walking
    cdef Int born, length
    cdef double size, generations, patience, spread

    cdef int run_until(self, Int end) except -1
    cdef Int work(self) noexcept nogil
    cdef int advance(self) except -1 nogil
    cdef int conceive(self) except -1 nogil
    cdef void sample(self) noexcept nogil
    cdef void blend(self, Int father, Int mother) noexcept nogil
    cdef void splice(self, Int father, Int mother) noexcept nogil
    cdef void mutate(self) noexcept nogil
    cdef int settle(self) except -1 nogil
