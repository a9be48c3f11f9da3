cimport cython
from fzn_backend.lp.cuts.point cimport Point
from fzn_backend.lp.cuts.row_sum cimport RowSum
from fzn_backend.engine.kernel.native cimport *

cdef class Knapsack:
    cdef Point point
    cdef RowSum result
    cdef list cuts
    cdef Vector[Int] weights, reaches, keys, signs, bases, coefficients
    cdef Vector[double] distances
    cdef Int limit

    cdef int take(self, RowSum total, Int sign) except -1
    @cython.final
    cdef int add(self, Int weight, double value, Int low, Int high, Int key) except -1
    @cython.final
    cdef bint is_real(self, Int place) noexcept
    @cython.final
    cdef bint is_binary(self, Int place) noexcept
    cdef int complement(self, Int place) except -1
    cdef bint emit(self, Int limit) except -1
