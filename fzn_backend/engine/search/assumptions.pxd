cimport cython
from fzn_backend.engine.kernel.analysis cimport Analysis
from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

@cython.final
cdef class Assumptions:
    cdef Engine engine
    cdef Trail trail
    cdef Analysis analysis
    cdef object given
    cdef Vector[Literal] literals
    cdef bint is_neighbourhood, is_proposal
    cdef Int activation

    cdef bint are_empty(self) noexcept nogil
    cdef int take(self, object turn) except -1
    cdef int drop(self) except -1
    @cython.locals(is_skipped=bint)
    cdef bint open_level(self) except -1 nogil
    cdef bint are_refuted(self) except -1 nogil
