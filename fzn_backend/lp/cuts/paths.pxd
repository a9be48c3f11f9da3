cimport cython
from fzn_backend.lp.cuts.point cimport Point
from fzn_backend.lp.cuts.row_sum cimport RowSum
from fzn_backend.engine.kernel.native cimport *

cdef Int PATH_ROWS, PATH_TERMS

@cython.final
cdef class Paths:
    cdef Point point
    cdef RowSum total
    cdef Vector[Int] switches, offs, limits, earlier, least
    cdef Vector[Vector[Int]] weights
    cdef Vector[double] violations

    cdef int find_switch(self, Int column) except -1
    cdef double amount(self, Int column) noexcept
    cdef double opening(self, Int column) noexcept
    @cython.locals(has_switch=bint)
    cdef bint is_start(self, Int row, Int sign) except -1
    @cython.locals(goes_on=bint)
    cdef Int follow(self, Int row, Int sign, Int way) except -1
    cdef double gain(self, Int last, Int place) noexcept
    cdef int note_sum(self) except -1
    @cython.locals(is_short=bint)
    cdef bint extend(self, Int skipped) except -1
    @cython.locals(is_charged=bint)
    cdef object cut(self, Int last)
