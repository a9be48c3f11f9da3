cimport cython
from fzn_backend.engine.branching.brancher cimport Brancher
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.model.codes cimport code_of
from fzn_backend.reals.propagation.box cimport Box
from fzn_backend.reals.relaxation.envelopes cimport Envelopes
from fzn_backend.reals.arithmetic.records cimport *

cdef double middle_of(Span span) noexcept nogil
cdef bint is_splittable(Span span, double least_width) noexcept nogil

cdef class AnnotatedSplitter(Brancher):
    cdef Box box
    cdef Vector[Int] variables
    cdef double precision, by_width, by_low, by_high
    cdef bint is_descending

@cython.final
cdef class SpatialSplitter:
    cdef Box box
    cdef Envelopes envelopes
    cdef Vector[double] scores
    cdef readonly double violation

    @cython.locals(column=Int, source=Int)
    cpdef object split(self, bint is_solved, list sources)
