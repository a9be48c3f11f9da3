from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.propagator cimport Propagator

cdef class AtMostOne(Propagator):
    cdef Vector[Literal] literals
