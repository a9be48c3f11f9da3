from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class AtMostOne(Propagator):
    cdef Vector[Literal] literals
