cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.lp.simplex.program cimport Program

cdef Int AWAKE_COLUMNS

@cython.final
cdef class IntegerProgram(Program):
    cdef Vector[Pair] bounds
    cdef Vector[Int] combined
    cdef Vector[Wide] sums
    cdef Int equations
    cdef Wide limit
    cdef double scale
    cdef bint may_wake

    cdef int set_bounds(self, Int column, Int low, Int high) except -1 nogil
    cdef int wake(self, Int column) except -1 nogil
    cdef int put_to_sleep(self, Int column) except -1 nogil
    cdef int sift(self) except -1 nogil
    cdef bint wake_columns(self) except -1 nogil
    cdef int solve(self, Int most_effort) except -1 nogil
    cdef int combine(self) except -1 nogil
    cdef int add_multiple(self, Int row, Int multiplier) except -1 nogil
