cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.differences cimport Differences

@cython.final
cdef class PartialOrder:
    cdef Differences differences
    cdef Vector[Int] variables, demands, limits
    cdef Vector[Pair] offsets, times, holders

    cpdef int post(self, set free, Literal condition) except -1
    cdef int append(self, Int task, Literal condition) except -1
    cdef Int last_ended(self, Int time) except -2 nogil
    cdef int link(self, Int first, Int second, Literal condition) except -1
