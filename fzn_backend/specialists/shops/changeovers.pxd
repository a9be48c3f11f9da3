cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.shops.network cimport Network

@cython.final
cdef class Changeovers:
    cdef Network network
    cdef Vector[Vector[Pair]] placed
    cdef Int side, work

    cdef void reset(self, Int side) noexcept nogil
    cdef inline Int offset_of(self, Int mode, Int need) noexcept nogil
    cdef inline Int distance(self, Int first, Int second) noexcept nogil
    cdef Int delayed(self, Int mode, Int start) noexcept nogil
    cdef int add(self, Int mode, Int start) except -1 nogil
    cdef void remove(self, Int mode) noexcept nogil
