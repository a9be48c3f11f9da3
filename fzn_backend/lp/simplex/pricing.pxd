cimport cython
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Pricing:
    cdef Vector[double] scores, peaks

    cdef int clear(self, Int size) except -1 nogil
    cdef inline void set(self, Int row, double score) noexcept nogil
    cdef Int best(self) except -2 nogil
