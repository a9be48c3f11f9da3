cimport cython
from fzn_backend.engine.kernel.native cimport *

cdef double DENSITY_MEMORY

@cython.final
cdef class SparseVector:
    cdef Vector[double] values
    cdef Vector[Int] places
    cdef double density

    cdef int clear(self, Int size) except -1 nogil
    cdef inline int add(self, Int place, double value) except -1 nogil
    cdef int list_anew(self) except -1 nogil
    cdef int note_density(self) except -1 nogil
