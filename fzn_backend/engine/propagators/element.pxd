from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class ElementBounds(Propagator):
    cdef Int result
    cdef Vector[Literal] choices
    cdef Vector[Int] entries, supports

    cdef bint filter_choice(self, Int index) except -1 nogil
    cdef bint bound_result(self, Int side) except -1 nogil
