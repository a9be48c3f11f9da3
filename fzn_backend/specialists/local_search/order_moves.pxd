cimport cython

from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.arc_costs cimport ArcCosts
from fzn_backend.specialists.local_search.moves cimport Moves
from fzn_backend.specialists.local_search.records cimport *

cdef Int OR_OPT_LENGTH, EXCHANGE_LENGTH, RUINED_ITEMS, RECREATING_PLACES

cdef class OrderMoves(Moves):
    cdef readonly object ordering
    cdef readonly Int items, positions
    cdef Vector[Int] labels, ranks, slots, places, successors, predecessors, neighbours, buffer
    cdef Vector[double] arcs
    cdef Int neighbour_count, first, first_end, second, second_end
    cdef bint is_cyclic, has_loops, is_symmetric, has_estimate, turns_first, turns_second
    cdef double forbidden

    cdef int take_arcs(self, ArcCosts arcs) except -1
    cdef inline Int item_at(self, Int position) noexcept nogil
    cdef inline Int position_of(self, Int item) noexcept nogil
    cdef inline Int neighbour(self, Int item) noexcept nogil
    cdef inline Int partner(self, Int way, Int item) noexcept nogil
    @cython.locals(is_after=bint, is_turned=bint)
    cdef inline bint plan(self, Int move, Int tail, Int head) noexcept nogil
    cdef inline bint plan_exchange(self, Int start, Int end, bint is_turned, Int other, Int other_end) noexcept nogil
    cdef inline double arc(self, Int tail, Int head) noexcept nogil
    cdef inline double estimate(self) noexcept nogil
    cdef inline double turning_cost(self, Int start, Int end) noexcept nogil
    cdef bint is_too_dear(self, double allowance) except -1 nogil
    cdef inline int rearrange(self) except -1 nogil
    cdef inline int fill_buffer(self) except -1 nogil
    cdef inline int copy_segment(self, Int start, Int end, bint is_turned) except -1 nogil
    cdef inline int write(self, Int start) except -1 nogil
    cdef inline int link_all(self, Int start, Int end) except -1 nogil
    cdef inline int link(self, Int tail, Int head) except -1 nogil
