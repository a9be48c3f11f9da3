from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class AllDifferentBounds(Propagator):
    cdef Vector[Pair] terms, by_low, by_high
    cdef Vector[Int] lows, counts

    cdef bint raise_lower_bounds(self, Int side) except -1 nogil
    cdef int because_inside(self, Int side, Int last, Int low, Int high) except -1 nogil
    cdef Literal at_least(self, Int index, Int side, Int bound) noexcept nogil
