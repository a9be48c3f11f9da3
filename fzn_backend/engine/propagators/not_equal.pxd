from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.equalities cimport Equalities
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class NotEqual(Propagator):
    cdef Engine engine
    cdef Equalities equalities
    cdef Vector[Pair] terms
    cdef Int value, last_open
    cdef Literal condition

    cdef bint has_two_open(self) noexcept nogil
    cdef int because_others(self, Int spared) except -1 nogil
