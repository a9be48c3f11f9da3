from fzn_backend.kernel.engine cimport Engine
from fzn_backend.kernel.native cimport *
from fzn_backend.kernel.trail cimport Trail

cdef class Brancher:
    cdef Engine engine
    cdef Trail trail
    cdef Literal choice

    cdef bint choose(self) except -1 nogil

cdef class Preferences(Brancher):
    cdef Vector[Literal] literals
    cdef Int first_open
