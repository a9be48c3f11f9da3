from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator
from fzn_backend.model.codes cimport code_of, least_of
from fzn_backend.reals.propagation.box cimport Box
from fzn_backend.reals.arithmetic.records cimport *

cdef class RealFunction(Propagator):
    cdef Box box
    cdef Int kind, operands
    cdef Vector[Int] variables, bounds

    cdef Span image(self) noexcept nogil
    cdef bint is_refuted(self) noexcept nogil
    cdef bint narrow_to(self, Int slot, Int bound) except -1 nogil
    cdef Int shaved(self, Int slot) noexcept nogil
