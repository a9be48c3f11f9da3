cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.annealing cimport Annealer
from fzn_backend.specialists.shops.breeding cimport Breeder
from fzn_backend.specialists.shops.network cimport Network, Schedule
from fzn_backend.specialists.shops.population cimport Population
from fzn_backend.specialists.shops.prices cimport Prices
from fzn_backend.specialists.shops.sequences cimport Sequences
from fzn_backend.specialists.shops.serial cimport SerialScheme
from fzn_backend.specialists.shops.tabu cimport TabuSearch

cdef double NICHE_PART, DISPATCH_PART, MUTATED_OPERATIONS, EPOCH_GROWTH, GENERATION_GROWTH, ANNEALING_MOVES, FIRST_HEAT, PLAN_HEAT, CHILD_PRESSURE
cdef Int CHILD_COOLNESS, PATIENT_OPERATIONS

@cython.final
cdef class Evolution:
    cdef readonly Network network
    cdef readonly Prices prices
    cdef Dice dice
    cdef SerialScheme scheme
    cdef Sequences sequences
    cdef TabuSearch tabu
    cdef readonly Annealer annealer
    cdef Population population
    cdef Breeder breeder
    cdef readonly Schedule best
    cdef Schedule child, guest, rival
    cdef readonly bint is_classic, is_walking
    cdef bint has_machines, has_guest, is_replanning
    cdef Int born, moves
    cdef double size, generations, patience, spread

    cdef int run_until(self, Int end) except -1
    cdef Int work(self) noexcept nogil
    cdef int advance(self) except -1 nogil
    cdef int conceive(self) except -1 nogil
    cdef int try_smiths_rule(self, double freedom) except -1 nogil
    cdef int set_out(self) except -1 nogil
    cdef bint walk(self) except -1 nogil
    cdef int settle(self) except -1 nogil
