cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

@cython.final
cdef class Differences(Propagator):
    cdef Vector[Vector[Edge]] edges
    cdef Vector[TreeNode] nodes
    cdef Vector[int32_t] frontier
    cdef readonly Int count
    cdef Int runs

    cpdef int add(self, Int source, Int target, Int offset, Literal condition) except -1
    cdef int attach(self, Int variable, Edge edge) except -1
    cdef inline Edge edge_of(self, Int payload) noexcept nogil
    cdef inline void visit(self, Int variable) noexcept nogil
    cdef inline int enqueue(self, Int variable) except -1 nogil
    cdef bint scan(self, Int variable) except -1 nogil
    cdef bint relax(self, Edge edge, Int payload) except -1 nogil
    cdef bint cut_subtree(self, Int variable, Int sought) noexcept nogil
    cdef bint refute_cycle(self, Edge edge) except -1 nogil
