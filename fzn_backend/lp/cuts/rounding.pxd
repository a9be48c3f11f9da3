cimport cython
from fzn_backend.lp.cuts.knapsack cimport Knapsack
from fzn_backend.engine.kernel.native cimport *

cdef Int FINEST
cdef Int ROUNDING_DIVISORS

@cython.final
cdef class Rounding(Knapsack):
    cdef Vector[Int] inner, divisors

    cdef bint separate(self) except -1
    @cython.locals(is_new=bint, weight=Int)
    cdef int list_divisors(self) except -1
    cdef double depth(self, Int divisor) except? -1e300
    cdef bint round_by(self, Int divisor) except -1
