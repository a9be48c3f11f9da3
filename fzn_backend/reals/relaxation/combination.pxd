cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.reals.relaxation.program cimport RealProgram
from fzn_backend.lp.simplex.dual cimport DualSimplex

@cython.final
cdef class Combination:
    cdef RealProgram program
    cdef DualSimplex simplex
    cdef Vector[double] weights, errors, sizes, residuals
    cdef Vector[Int] columns
    cdef Vector[Coefficient] multiples
    cdef object checkpoint
    cdef Vector[Literal] premises
    cdef double limit, limit_error, limit_size
    cdef bint is_strict

    cdef int refine(self) except -1 nogil
    cdef int add_up(self, bint is_ray) except -1 nogil
    cdef int add_multiples(self, double rounding) except -1 nogil
    cdef int add_multiple(self, Int row, double multiplier, double rounding) except -1 nogil
    cdef bint has_cancelled(self, Int column) noexcept nogil
