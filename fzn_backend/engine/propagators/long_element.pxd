cimport cython
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

@cython.final
cdef class Entries:
    cdef Vector[Pair] terms
    cdef Vector[Int] variables

@cython.final
cdef class LongElement(Propagator):
    cdef Entries entries
    cdef Vector[Pair] indices, box
    cdef Vector[Int] cursor, supports, needed
    cdef Int result, base, place

    cdef int frame(self) except -1 nogil
    cdef void rewind(self) noexcept nogil
    cdef inline bint advance(self) noexcept nogil
    cdef inline bint is_inside(self) noexcept nogil
    cdef inline Literal at_least(self, Int side, Int value) noexcept nogil
    cdef inline Int least(self, Int side) noexcept nogil
    cdef inline bint lies_beyond(self, Int side) noexcept nogil
    cdef bint skip_slices(self, Int dimension, Int side) except -1 nogil
    cdef bint has_candidate(self) noexcept nogil
    cdef bint is_supported(self, Int side) noexcept nogil
    cdef bint bound_result(self, Int side) except -1 nogil
    cdef bint equate(self) except -1 nogil
    cdef int explain_beyond(self, Explanation explanation, Int side) except -1 nogil
