from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class ProductBounds(Propagator):
    cdef Int left, right, result

    cdef bint divide(self, Int factor, Int other) except -1 nogil
    cdef bint take_root(self) except -1 nogil
    cdef Int floor_root(self, Int value) noexcept nogil
