cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.order_moves cimport OrderMoves
from fzn_backend.specialists.local_search.partial_plan cimport PartialPlan

cdef Int MOST_REMOVED

cdef class FlowMoves(OrderMoves):
    cdef readonly PartialPlan partial
    cdef Int cost
    cdef bint has_tails

    cdef inline int copy_order(self) except -1 nogil
    cdef bint is_too_dear(self, double allowance) except -1 nogil
    cdef int rebuild(self, Int member) except -1 nogil
    cdef Int recreate(self) except? -1 nogil
    @cython.locals(turn=Int)
    cdef int descend(self, Int cost) except -1 nogil
