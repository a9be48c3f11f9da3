cimport cython
from fzn_backend.kernel.explanation cimport Explanation
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.propagator cimport Propagator
from fzn_backend.model.codes cimport code_of, least_of
from fzn_backend.reals.box cimport Box
from fzn_backend.reals.records cimport *

cdef class RealFunction(Propagator):
    cdef Box box
    cdef Int kind, operands
    cdef Vector[Int] variables, bounds

    cdef Span image(self) noexcept nogil
    cdef bint is_refuted(self) noexcept nogil
    cdef bint narrow_to(self, Int slot, Int bound) except -1 nogil
    cdef Int shaved(self, Int slot) noexcept nogil
