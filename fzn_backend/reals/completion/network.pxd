cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.reals.arithmetic.records cimport *

@cython.final
cdef class RealNetwork:
    cdef public Vector[double] values, lows, highs
    cdef Vector[double] scratch
    cdef Vector[Step] steps
    cdef Vector[Coefficient] cells
    cdef readonly Vector[Int] free
    cdef Vector[Int] touched
    cdef Vector[Vector[Coefficient]] gradients
    cdef readonly Int effort

    cpdef bint evaluate(self) except -1 nogil
    cdef double apply(self, Step step) noexcept nogil
    cdef Span slopes(self, Step step) noexcept nogil
    cdef int differentiate(self) except -1 nogil
    cdef int gather(self, Int slot, double weight) except -1 nogil
