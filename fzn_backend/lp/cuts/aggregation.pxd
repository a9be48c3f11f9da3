cimport cython
from fzn_backend.lp.cuts.covers cimport Covers
from fzn_backend.lp.cuts.point cimport Point
from fzn_backend.lp.cuts.rounding cimport Rounding
from fzn_backend.lp.cuts.row_sum cimport RowSum
from fzn_backend.engine.kernel.native cimport *

cdef Int GOMORY_SCALE

@cython.final
cdef class Aggregation:
    cdef Point point
    cdef RowSum total, switched
    cdef Rounding rounding
    cdef Covers covers
    cdef Vector[Pair] ranking
    cdef Int longest

    @cython.locals(is_short=bint)
    cdef bint start_from(self, Int row) except -1
    cdef bint is_weighted(self, Int row) except -1
    cdef double leeway(self, Int column) noexcept
    @cython.locals(best=Int, canceller=Pair)
    cdef bint extend(self) except -1
    @cython.locals(is_used=bint, is_nearest=bint)
    cdef bint round_total(self) except -1
    @cython.locals(multiplier=double, row=Int)
    cdef bint add_up(self, list multiples) except -1
