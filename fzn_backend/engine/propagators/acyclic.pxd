cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.subgraph cimport Subgraph

@cython.final
cdef class Acyclic(Subgraph):
    cdef Vector[Pair] steps
    cdef Vector[Int] degrees, ahead

    cdef bint peels_away(self) except -1 nogil
    cdef bint follow_edge(self, Int edge) except -1 nogil
    cdef int spread(self, Vector[Vector[Pair]]& arcs, Int start, Int spared) except -1 nogil
