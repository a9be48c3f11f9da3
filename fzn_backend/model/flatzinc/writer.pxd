cimport cython
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Template:
    cdef list pieces
    cdef Vector[int8_t] booleans, is_member
    cdef Vector[Int] denominators, elements
    cdef Vector[char] text

    cdef int add_text(self, bytes piece) except -1
    @cython.locals(rest=uint64_t)
    cdef int add_number(self, Int value) except -1
    cpdef bytes fill(self, list values, Int count)
