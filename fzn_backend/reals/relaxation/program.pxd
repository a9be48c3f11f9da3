cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.reals.arithmetic.records cimport *
from fzn_backend.lp.simplex.basis cimport Basis
from fzn_backend.lp.simplex.dual cimport DualSimplex

@cython.final
cdef class RealProgram:
    cdef Trail trail
    cdef DualSimplex simplex
    cdef Basis basis
    cdef Vector[Vector[Coefficient]] rows
    cdef Vector[RowFacts] facts
    cdef Vector[Literal] premises
    cdef readonly Vector[double] units
    cdef Vector[double] lows, highs, residuals
    cdef Vector[Int] loaded, arrivals, vacancies
    cdef Vector[Pair] ranking
    cdef Vector[Coefficient] cells
    cdef double reach, margin
    cdef bint has_changed, are_integers_fixed

    cpdef Int add_row(self, Vector[Coefficient]& cells, RowFacts facts, Literal first, Literal second) except -1 nogil
    cdef bint holds(self, Int row) noexcept nogil
    cpdef int set_bounds(self, Int column, double low, double high) except -1 nogil
    cpdef double value(self, Int column) noexcept nogil
    cdef bint is_clipped(self, Int column, double weight) noexcept nogil
    cdef double excess(self, Int row) except? -1e300 nogil
    cdef bint load_violated(self) except -1 nogil
    cdef int reload(self) except -1 nogil
    cdef int bound_slack(self, Int place) except -1 nogil
    cdef int solve(self, Int most_effort) except -1 nogil
    cdef int recentre(self) except -1 nogil
    cdef int polish(self) except -1 nogil
