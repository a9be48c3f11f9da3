cimport cython

from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class LocalTables:
    cdef Graph graph
    cdef object ordering
    cdef dict layouts
    cdef Vector[Int] entries, saved, cone
    cdef Vector[Read] addends

    cdef int add_row(self, Int width) except -1
    cdef inline int compute(self, Node node) except -1

    cdef inline int compute_rank(self, Int rank) except -1:
        return self.compute(<Node>self.graph.by_rank[rank])
