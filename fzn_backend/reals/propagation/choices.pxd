cimport cython
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class RealChoice(Propagator):
    cdef Int result
    cdef Vector[Literal] selectors
    cdef Vector[Pair] entries
