cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.shops.budgets cimport Budgets
from fzn_backend.specialists.shops.changeovers cimport Changeovers
from fzn_backend.specialists.shops.network cimport Network, Schedule
from fzn_backend.specialists.shops.prices cimport Prices
from fzn_backend.specialists.shops.timeline cimport Timeline

cdef Int PLACING_STEPS, MOST_SHIFTS

@cython.final
cdef class SerialScheme:
    cdef Network network
    cdef Timeline timeline
    cdef Changeovers changeovers
    cdef Prices prices
    cdef Budgets budgets
    cdef Dice dice
    cdef Schedule kept
    cdef Vector[Pair] eligible
    cdef Vector[Int] waiting, ends, least_ends, first_segments, last_segments, elastic, hasty, unsettled
    cdef Int side, shifts, broken
    cdef bint is_plain, has_ties, dispatches, has_setups

    cdef int justify(self, Schedule schedule, Int side, double freedom) except -1 nogil
    cdef int build(self, Schedule schedule, double freedom) except -1 nogil
    cdef int generate(self, Schedule schedule, Int side, double freedom) except -1 nogil
    cdef inline int offer(self, Schedule schedule, Int node) except -1 nogil
    cdef inline int place(self, Schedule schedule, Int node, Int ready, double freedom) except -1 nogil
    cdef inline Pair earliest(self, Int operation, Int mode, Int ready, Int segment) noexcept nogil
    cdef inline int take(self, Schedule schedule, Int operation, Int sign) except -1 nogil
    cdef int keep_ties(self, Schedule schedule, Int node) except -1 nogil
    cdef int shift(self, Schedule schedule, Int node) except -1 nogil
