cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.tasks cimport Tasks

@cython.final
cdef class Diffn(Tasks):
    cdef Vector[Literal] solids
    cdef Vector[Int] longest, stamps
    cdef Int dimensions, stamp

    cdef bint is_loose(self, Int box) noexcept nogil
    cdef inline Pair way(self, Int box, Int other, Int number) noexcept nogil
    cdef bint check_pair(self, Int box, Int other) except -1 nogil
    cdef int because_closed(self, Int box, Int other, Int spared) except -1 nogil
