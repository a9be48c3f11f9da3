cimport cython

from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Dice:
    cdef Int state

    cdef inline Int chance(self) noexcept nogil
    cdef inline Int below(self, Int count) noexcept nogil
    cdef inline double fraction(self) noexcept nogil
    cdef inline Int small(self, Int most) noexcept nogil
