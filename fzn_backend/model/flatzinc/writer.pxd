cimport cython
from fzn_backend.engine.kernel.native cimport *
from libcpp.string cimport string

@cython.final
cdef class Template:
    cdef Vector[string] pieces
    cdef Vector[int8_t] booleans, is_member
    cdef Vector[Int] denominators, elements
    cdef string text

    @cython.locals(value=Int)
    cpdef bytes fill(self, list values, Int count)
