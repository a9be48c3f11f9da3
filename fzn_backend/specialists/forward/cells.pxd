cimport cython

from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Cells:
    cdef Vector[Int] values
    cdef Vector[Pair] log
    cdef Int logged

    cpdef Int allocate(self, Int count) except -1
    cdef inline int reserve(self, Int count) except -1 nogil
    cdef inline int put(self, Int cell, Int value) except -1 nogil
    cdef inline void undo(self, Int mark) noexcept nogil
