from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.equalities cimport Equalities
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class ValueFilter(Propagator):
    cdef Engine engine
    cdef Equalities equalities
    cdef Vector[Pair] terms

    cdef bint is_ruled_out(self, Int index, Int value) except -1 nogil
    cdef int explain_value(self, Explanation explanation, Int index, Int value) except -1 nogil
    cdef Int first_allowed(self, Int index, Int side, Int bound, Int last) except? -9223372036854775807 nogil
    cdef Int least_value(self, Int index) noexcept nogil
    cdef Int flagged_value(self, Int index, Int flag) noexcept nogil
    cdef bint skip_values(self, Int index) except -1 nogil
    cdef bint remove_value(self, Int index, Int value) except -1 nogil
