cimport cython
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Numbering:
    cdef Vector[Int] keys, slots

    cdef int clear(self) except -1 nogil
    cdef inline Int slot_of(self, Int key) except -1 nogil
    cdef inline Int number(self, Int key) except -1 nogil
