cimport cython
from fzn_backend.lp.cuts.point cimport Point
from fzn_backend.lp.cuts.rounding cimport Rounding
from fzn_backend.lp.cuts.row_sum cimport RowSum
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Counting:
    cdef Point point
    cdef RowSum total
    cdef Rounding rounding
    cdef Vector[Pair] items
    cdef Vector[Int] is_counted

    cdef bint is_choice(self, Int row) except -1
    @cython.locals(weight=Int)
    cdef bint add_capacities(self, Pair item) except -1
    @cython.locals(best=Pair, length=Int, is_alike=bint)
    cdef Pair capacity_of(self, Int column, Int sign, Int weight, Int choice_row) except *
    cdef int count_items(self) except -1
