cimport cython
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.model.codes cimport code_of, least_of
from fzn_backend.reals.arithmetic.records cimport *

cdef Int SMALL_NARROWINGS

@cython.final
cdef class Box:
    cdef Engine engine
    cdef Trail trail
    cdef Vector[int8_t] reals
    cdef Int count

    cpdef bint is_real(self, Int variable) noexcept nogil
    cdef double value_at(self, Int variable, Int bound) noexcept nogil
    cdef Int bound_at(self, Int variable, double value, bint is_strict) noexcept nogil
    cpdef double least(self, Int variable) noexcept nogil
    cpdef Span span(self, Int variable) noexcept nogil
    cpdef Span root_span(self, Int variable) noexcept nogil
    cdef bint is_worthwhile(self, Literal literal) noexcept nogil
