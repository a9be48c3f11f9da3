cimport cython
from fzn_backend.engine.kernel.explanation cimport Explanation
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class BinRanges(Propagator):
    cdef Vector[Pair] items
    cdef Vector[Int] rooms, slacks
    cdef Int first, count

    cdef bint sweep(self, Int side) except -1 nogil
    cdef bint push(self, Int variable, Int weight, Int side, Int start) except -1 nogil
    cdef Int range_of(self, Int side, Int start, Int offset) noexcept nogil
    cdef Int room(self, Int payload) noexcept nogil
    @cython.locals(is_confined=bint)
    cdef int explain(self, Explanation explanation, Literal literal, Int payload) except -1 nogil
