from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.basis cimport Basis
from fzn_backend.lp.simplex.dual cimport DualSimplex

cdef Int LOADED_ROWS, IDLE_RELOADS, PATIENT_RELOADS

ctypedef (double, double) Limits

cdef Int rank_of(double value) noexcept nogil

cdef class Program:
    cdef readonly DualSimplex simplex
    cdef Basis basis
    cdef readonly Vector[Int] variables, is_real, loaded
    cdef readonly Vector[double] units, grains
    cdef Vector[Vector[Coefficient]] weights
    cdef Vector[Limits] limits
    cdef readonly Vector[Vector[Pair]] rows
    cdef readonly Vector[Pair] ranges
    cdef Vector[Pair] spans, ranking
    cdef Vector[double] magnitudes, blurs, row_units, edge_weights, slack_values, kept_values, kept_weights
    cdef Vector[Int] is_asleep, rests, idle, most_idle, arrivals, vacancies, kept_rows, kept_places
    cdef Vector[Coefficient] cells
    cdef double least_violation, least_fraction
    cdef int verdict
    cdef bint has_changed, is_settled
    cdef public bint is_eager
    cdef readonly Int reloads, conflicts

    cdef Int add_row(self, Vector[Coefficient]& cells, double low, double high) except -1 nogil
    cdef int resize(self, Int count) except -1 nogil
    cdef Int add_integer_row(self, Vector[Pair]& terms, Int low, Int high) except -1 nogil
    cdef int state(self, Int row, Vector[Pair]& terms, Int low, Int high) except -1 nogil
    cdef inline Int effort(self) noexcept nogil
    cdef inline double value(self, Int column) noexcept nogil
    cdef double branching_value(self, Int column) except? -1e300 nogil
    cdef double least_cost(self) except? -1e300 nogil
    cdef double cutoff(self) except? -1e300 nogil
    cdef bint holds(self, Int row) except -1 nogil
    cdef double excess(self, Int row) except? -1e300 nogil
    cdef int load(self, Int row) except -1 nogil
    cdef int unload(self, Int row) except -1 nogil
    cdef int admit(self, Int row) except -1 nogil
    cdef bint load_violated(self) except -1 nogil
    cdef int load_equations(self) except -1 nogil
    cdef int reload(self) except -1 nogil
