cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.jumping.records cimport *
from fzn_backend.specialists.local_search.dice cimport Dice

cdef Int SAMPLED_TERMS, USUAL_STEP
cdef double WEIGHT_GROWTH

@cython.final
cdef class Jump:
    cdef Dice dice
    cdef Vector[Row] rows
    cdef Vector[Int] members, violated
    cdef readonly Vector[Int] values
    cdef Vector[Vector[Use]] uses
    cdef Vector[Pair] spans
    cdef readonly Int work

    cdef inline Int value_of(self, Int variable) noexcept
    cpdef int add_linear(self, Vector[Pair]& terms, Int limit, Literal condition) except -1
    cpdef int add_nogood(self, Vector[Literal]& literals) except -1
    cdef int add_use(self, Int variable, Use use) except -1
    cdef int close_row(self, Row row, double weight) except -1
    cdef inline int review(self, Int number) except -1 nogil
    cdef inline Int amount(self, Use use, Int value) noexcept nogil
    cdef double gain(self, Int index, Int value) except? -1e300 nogil
    cdef int move(self, Int index, Int value) except -1 nogil
    cdef inline Int edge(self, Int index, Use use) except? -1 nogil
    cdef int step(self) except -1 nogil
    cdef int run_until(self, Int end) except -1
