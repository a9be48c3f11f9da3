from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class WideLinear(Propagator):
    cdef Vector[Pair] terms
    cdef Wide limit
    cdef Literal condition
