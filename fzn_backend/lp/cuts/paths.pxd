cimport cython
from fzn_backend.lp.cuts.point cimport Point
from fzn_backend.lp.cuts.row_sum cimport RowSum
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Paths:
    cdef Point point
    cdef RowSum total
    cdef Vector[Int] switches, offs, weights, charges

    cdef int find_switch(self, Int column) except -1
    cdef double amount(self, Int column) noexcept
    cdef double opening(self, Int column) noexcept
    @cython.locals(has_switch=bint)
    cdef bint begin(self, Int row, Int sign) except -1
    cdef int note_sum(self) except -1
    cdef bint extend(self) except -1
    cdef double violation(self) except? -1e300
    cdef object cut(self)
