cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator

@cython.final
cdef class SumTree(Propagator):
    cdef readonly Vector[Pair] nodes, children
    cdef Vector[Pair] waiting
    cdef Vector[Int] parents, reaches, highest, stamps, pressed
    cdef Int limit, leaves, stamp

    cdef inline Int least(self, Int node) noexcept nogil
    cdef inline Int least_below(self, Int node) noexcept nogil
    cdef int enqueue(self, Int node) except -1 nogil
    cdef bint channel(self) except -1 nogil
    cdef int press(self, Int top, Int node, Int slack) except -1 nogil
