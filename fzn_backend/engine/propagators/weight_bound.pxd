from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.subgraph cimport Subgraph

cdef Int RESTING_GRAPH_EDGES

cdef class WeightBound(Subgraph):
    cdef Vector[Int] weights, reduced
    cdef Vector[Literal] conditions
    cdef Int total, constant, position, least, last_gap

    cdef bint solve_dual(self) except -1 nogil
    cdef bint survey(self, Int position) except -1 nogil
    cdef Literal dearer(self, Int edge) noexcept nogil
    cdef Int penalty(self, Int edge) noexcept nogil
    cdef Int gap(self) noexcept nogil
