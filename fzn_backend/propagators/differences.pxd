from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.explanation cimport Explanation
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.propagator cimport Propagator

cdef class Differences(Propagator):
    cdef Vector[Vector[Edge]] edges
    cdef readonly Int count
    cdef Int runs

    cdef int add(self, Int source, Int target, Int offset, Literal condition) except -1
    cdef int attach(self, Int variable, Edge edge) except -1
