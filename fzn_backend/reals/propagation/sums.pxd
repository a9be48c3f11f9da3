from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator
from fzn_backend.reals.propagation.box cimport Box
from fzn_backend.reals.arithmetic.records cimport *

cdef class RealSums(Propagator):
    cdef readonly Box box
    cdef Vector[Inequality] inequalities
    cdef Vector[Summand] terms
    cdef Vector[Literal] premises
    cdef Vector[Pair] reasons
    cdef Literal condition

    cdef double least_term(self, Int place, Int bound) noexcept nogil
    cdef bint enforce(self, Int row) except -1 nogil
    cdef double loss(self, Int place, Int bound, Int weaker) noexcept nogil

cdef class RealLinear(RealSums):
    cdef double least_limit, tie

    cdef bint is_tied(self) except -1 nogil
