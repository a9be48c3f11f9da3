from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.propagator cimport Propagator

cdef class NotEqual(Propagator):
    cdef Engine engine
    cdef Vector[Pair] terms
    cdef Int value
    cdef Literal condition

    cdef int because_others(self, Int spared) except -1 nogil
