from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class Subgraph(Propagator):
    cdef Vector[Literal] nodes, edges
    cdef Vector[Pair] ends
    cdef Vector[Vector[Pair]] outgoing, incoming
    cdef Vector[Int] stamps, members
    cdef Int stamp
    cdef bint is_directed

    cdef int start_search(self, Int node) except -1 nogil
    cdef int reach(self, Int node) except -1 nogil
    cdef Int required_node(self) noexcept nogil
