cimport cython
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

@cython.final
cdef class PartialSums(Propagator):
    cdef readonly Vector[Pair] terms
    cdef readonly Vector[Int] sums, starts
    cdef Vector[Int] floors, least
    cdef Vector[Pair] initial
    cdef readonly Int limit
    cdef Int settled, narrowed
    cdef readonly Literal condition

    cdef bint channel(self) except -1 nogil
    cdef bint raise_sums(self) except -1 nogil
    cdef bint bound_terms(self) except -1 nogil
    cdef Int offer_terms(
        self, Explanation explanation, Int first, Int last, Int target, Int value
    ) except? -9223372036854775807 nogil
    cdef Int longest_prefix(self, Explanation explanation, Int first, Int last, Int target) noexcept nogil
    cdef Int describe(self, Int first, Int last, Int bounds_term) noexcept nogil
