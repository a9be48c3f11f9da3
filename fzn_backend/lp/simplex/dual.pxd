cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.basis cimport Basis
from fzn_backend.lp.simplex.inverse cimport BasisInverse
from fzn_backend.lp.simplex.pricing cimport Pricing
from fzn_backend.lp.simplex.sparse cimport SparseVector

cdef Int TRIAL_PIVOTS
cdef double RATIO_GROWTH

@cython.final
cdef class DualSimplex:
    cdef Basis basis
    cdef BasisInverse inverse
    cdef Vector[double] costs, lows, highs, values, reduced, weights, multipliers, pivot_row
    cdef Pricing pricing
    cdef SparseVector inverse_row, norms, shifts, full
    cdef Vector[double] saved_values, saved_reduced, saved_weights
    cdef Vector[Int] touched, flipped, saved_basics, saved_places
    cdef Vector[Coefficient] candidates
    cdef Vector[Pair] ranked
    cdef readonly double objective
    cdef double tolerance, least_pivot, perturbation
    cdef bint is_stale
    cdef readonly Int pivots
    cdef Int renewal

    cdef int add_effort(self, Int work) except -1 nogil
    cdef int clear_rows(self) except -1 nogil
    cdef int add_row(self, Vector[Coefficient]& cells, double low, double high, bint is_slack, double weight) except -1 nogil
    cdef int solve_densely(self, Vector[double]& vector, bint is_row) except -1 nogil
    cdef int solve(self, Int most_effort, double cutoff) except -1 nogil
    cdef int iterate(self, Int end, double cutoff, Int last_pivot) except -1 nogil
    cdef double try_bounds(self, Int column, double low, double high, double cutoff) except? -1e300 nogil
    cdef double perturbed(self, Int column, double amount) noexcept nogil
    cdef int price_rows(self, double perturbation) except -1 nogil
    cdef int refresh(self) except -1 nogil
    cdef double resting_place(self, Int column) noexcept nogil
    cdef int follow_bounds(self) except -1 nogil
    cdef int shift(self, Int column, double step) except -1 nogil
    cdef int apply_shifts(self) except -1 nogil
    cdef inline void score(self, Int row) noexcept nogil
    cdef int compute_pivot_row(self, Int row, double sign) except -1 nogil
    @cython.locals(is_usable=bint)
    cdef Int choose_column(self, Int row, double sign) except -2 nogil
    cdef inline double leeway(self, Coefficient candidate) except? -1e300 nogil
    cdef inline double ratio(self, Int column) except? -1e300 nogil
    cdef inline double relief(self, Int column) noexcept nogil
    cdef int rank_within(self, double reach) except -1 nogil
    cdef Int end_of_ties(self, Int first) except -1 nogil
    cdef double far_bound(self, Int column) noexcept nogil
    cdef int flip_bounds(self) except -1 nogil
    cdef int update_weights(self, Int row, Int entering, double sign) except -1 nogil
    cdef int pivot(self, Int row, Int entering, double sign) except -1 nogil
