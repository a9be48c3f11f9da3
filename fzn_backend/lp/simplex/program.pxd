cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.basis cimport Basis
from fzn_backend.lp.simplex.dual cimport DualSimplex
from fzn_backend.lp.simplex.trial cimport Trial

cdef Int LOADED_ROWS
cdef Int IDLE_RELOADS
cdef Int PATIENT_RELOADS
cdef Int AWAKE_COLUMNS

cdef Int rank_of(double value) noexcept nogil

@cython.final
cdef class Program:
    cdef readonly DualSimplex simplex
    cdef Basis basis
    cdef Trial trial
    cdef readonly Vector[Vector[Pair]] rows
    cdef readonly Vector[Pair] ranges
    cdef Vector[Pair] spans, bounds, ranking
    cdef Vector[double] magnitudes, row_units, units, row_weights
    cdef Vector[Int] idle, combined, is_asleep, rests, arrivals
    cdef Vector[Wide] sums
    cdef readonly Vector[Int] loaded
    cdef Vector[Coefficient] cells
    cdef Int equations
    cdef Wide limit
    cdef double scale
    cdef bint has_changed, may_wake, is_settled
    cdef readonly Int reloads

    cpdef int add_row(self, Vector[Pair]& terms, Int low, Int high) except -1 nogil
    cdef int set_bounds(self, Int column, Int low, Int high) except -1 nogil
    cdef int wake(self, Int column) except -1 nogil
    cdef int put_to_sleep(self, Int column) except -1 nogil
    cpdef int sift(self) except -1 nogil
    cdef bint wake_columns(self, int verdict) except -1 nogil
    cdef double objective_if(self, Int column, Int bound, bint is_lower) except? -1e300 nogil
    cpdef double value(self, Int column) noexcept nogil
    cdef double objective(self) noexcept nogil
    cdef Int effort(self) noexcept nogil
    cdef double cutoff(self) noexcept nogil
    cdef int solve(self, Int most_effort) except -1 nogil
    cdef double activity(self, Int row) except? -1e300 nogil
    cdef bint load_violated(self) except -1 nogil
    cdef int load_equations(self) except -1 nogil
    @cython.locals(step=Int)
    cdef int reload(self) except -1 nogil
    cdef int load(self, Int row) except -1 nogil
    cdef int combine(self, int verdict) except -1 nogil
    cdef int add_multiple(self, Int row, Int multiplier) except -1 nogil
