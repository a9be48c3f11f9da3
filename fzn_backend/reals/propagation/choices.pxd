from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class RealChoice(Propagator):
    cdef Int result
    cdef Vector[Literal] selectors
    cdef Vector[Pair] entries
