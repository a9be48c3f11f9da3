from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class LayeredGraph(Propagator):
    cdef readonly Vector[Literal] elements
    cdef readonly Vector[Int] edges
    cdef readonly Int node_count
    cdef Vector[Int] layers, layer_ends, supports, stamps, reaching, seen
    cdef Vector[Vector[int32_t]] groups
    cdef Int stamp

    cdef Int group_of(self, Int edge, Int role) noexcept nogil
    cdef bint is_alive(self, Int edge) noexcept nogil
    cdef bint find_support(self, Int group) except -1 nogil
    cdef int explain_by_elements(self, Explanation explanation, Int group) except -1 nogil
    cdef int explain_by_cut(self, Explanation explanation, Int element) except -1 nogil
    cdef bint is_usable(self, Int edge, Int element) noexcept nogil
    cdef bint is_crossed(self, Int edge, Int element) noexcept nogil
