cimport cython
from fzn_backend.lp.cuts.point cimport Point
from fzn_backend.engine.kernel.native cimport *

cdef double LARGEST_MAGNITUDE

@cython.final
cdef class RowSum:
    cdef Point point
    cdef Vector[Int] weights, columns, is_listed
    cdef Vector[Pair] multiples
    cdef double magnitude

    cdef int clear(self) except -1
    cdef int add_term(self, Int weight, Int column) except -1
    cdef bint add(self, Int multiplier, Int row) except -1
    cdef bint has_row(self, Int row) noexcept
    @cython.locals(best=Pair, is_tight=bint, is_shorter=bint, is_plain=bint)
    cdef Pair canceller(self, Int column) except *
    @cython.locals(weight=Int, divisor=Int, factor=Int, multiplier=Int)
    cdef bint cancel(self, Int column, Int coefficient, Int row) except -1
    cdef object cut(self, Int limit)
