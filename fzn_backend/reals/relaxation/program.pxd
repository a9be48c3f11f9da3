cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.program cimport Program
from fzn_backend.reals.arithmetic.records cimport *
from fzn_backend.reals.propagation.box cimport Box

cdef Int IDLE_ROW_RELOADS, IDLE_ENVELOPE_RELOADS
cdef double FIRST_REACH, USUAL_TOLERANCE, BROKEN, FARTHEST_GRAIN

@cython.final
cdef class RealProgram(Program):
    cdef Box box
    cdef readonly dict columns
    cdef dict unstated
    cdef Vector[RowFacts] facts
    cdef Vector[Literal] premises
    cdef Vector[Vector[Int]] switched
    cdef Vector[double] lows, highs, residuals
    cdef Int cost, cost_column
    cdef double reach, margin
    cdef bint are_integers_fixed

    cdef int describe(self, Int row, RowFacts facts, Literal first, Literal second) except -1 nogil
    cpdef int set_bounds(self, Int column, double low, double high) except -1 nogil
    cdef bint is_broken(self, Int side) except -1 nogil
    cdef bint is_clipped(self, Int column, double weight) noexcept nogil
    cdef int bound_slack(self, Int place) except -1 nogil
    cdef bint solve(self, Int most_effort) except -1 nogil
    cdef int recentre(self) except -1 nogil
    cdef int polish(self) except -1 nogil
