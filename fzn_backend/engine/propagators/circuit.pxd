from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.subgraph cimport Subgraph

cdef class Circuit(Subgraph):
    cdef Vector[Int] chosen, entered, path
    cdef Int count, rotation

    cdef bint keep_paths_open(self) except -1 nogil
    cdef bint keep_open(self, Int head) except -1 nogil
    cdef Int find_required(self, Int start) noexcept nogil
    cdef bint drop_unreached(self, Int root, Vector[Vector[Pair]]& arcs) except -1 nogil
