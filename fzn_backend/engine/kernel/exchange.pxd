cimport cython

from fzn_backend.engine.kernel.engine cimport Engine
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail

cdef Int ADOPTED_LBD

@cython.final
cdef class Exchange:
    cdef Engine engine
    cdef Trail trail
    cdef Bytes exports, imports
    cdef Vector[Literal] nogood
    cdef Vector[Int] told, late
    cdef Vector[int8_t] named, is_listed
    cdef Int position, first_late, worst_lbd, longest

    cdef bint is_shared(self, Int variable) except -1 nogil
    cdef int offer(self, Vector[Literal]& nogood, Int lbd) except -1 nogil
    cdef int export(self, Vector[Literal]& nogood, Int lbd) except -1 nogil
    cdef int write(self, Int number) except -1 nogil
    @cython.locals(number=Int, shift=Int, byte=Int)
    cdef Int read(self) noexcept nogil
