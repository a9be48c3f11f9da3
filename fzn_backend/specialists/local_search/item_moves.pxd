cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.decisions cimport *
from fzn_backend.specialists.local_search.records cimport *

cdef Int REFRESHING_WORK, MOST_SORTING_TRADES

cdef class ItemMoves(DecisionMoves):
    cdef Vector[Part] parts
    cdef Vector[Int] heads, holders, wanted
    cdef Int next_refresh
    cdef bint has_orders

    @cython.locals(head=Int, part=Int, sorts=bint)
    cdef int propose(self, Int kind, Int member, double allowance) except -1 nogil
    cdef int sort(self, Int head) except -1 nogil
    cdef inline Int with_digit_of(self, Int member, Int other) noexcept nogil
    @cython.locals(place=Int)
    cdef inline Int place_of(self, Int head, bint is_wanted) noexcept nogil
    cdef inline Int holder(self, Int head) noexcept nogil
    cdef inline int displace(self, Int head, Int holder) except -1 nogil
