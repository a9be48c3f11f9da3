from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class WideLinear(Propagator):
    cdef Vector[Pair] terms
    cdef Wide limit
    cdef Literal condition
