from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class MaximumBounds(Propagator):
    cdef Int result, support, second
    cdef Vector[Int] variables

    cdef bint is_at_rest(self) noexcept nogil
    cdef Int find_reaching(self, Int start, Int bound, Int other) noexcept nogil
