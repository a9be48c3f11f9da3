from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

cdef class Lex(Propagator):
    cdef readonly Vector[Int] xs, ys, comparisons
    cdef bint strict
    cdef Int tied, run

    cdef bint exceeds(self, Int position, Int distance) noexcept nogil
    cdef int because_exceeds(self, Int position, Int distance) except -1 nogil
    cdef int because_ordered(self, Int position, Int decisive) except -1 nogil
    cdef Int find_decisive(self, Int position) except -2 nogil
    cdef bint is_in_run(self, Int position) noexcept nogil
    cdef bint order(self, Int position, Int decisive) except -1 nogil
    cdef bint channel(self, Int position, Int distance) except -1 nogil
