cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.reals.propagation.box cimport Box
from fzn_backend.reals.relaxation.program cimport RealProgram
from fzn_backend.reals.arithmetic.records cimport *

@cython.final
cdef class Envelopes:
    cdef Box box
    cdef Trail trail
    cdef RealProgram program
    cdef Vector[Step] steps
    cdef Vector[Coefficient] cells

    cdef double violation(self, Step step) noexcept nogil
    cdef bint separate(self) except -1 nogil
    cdef int cut_product(self, Int product, Int left, Int right) except -1 nogil
    @cython.locals(first=Literal, second=Literal)
    cdef int cut_curve(self, Step step) except -1 nogil
    @cython.locals(is_sound=bint)
    cdef int offer(self, double limit, double limit_error, Literal first, Literal second, double error) except -1 nogil
