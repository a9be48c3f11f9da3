cimport cython

from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Timeline:
    cdef Int width, size, work
    cdef Vector[Int] guards, needs, rooms, times, nexts

    cdef void clear(self) noexcept nogil
    cdef inline bint has_room(self, Int segment, Int mode) noexcept nogil
    cdef inline Pair find_room(self, Int segment, Int start, Int duration, Int mode) noexcept nogil
    cdef inline Int occupy(self, Int segment, Int start, Int duration, Int mode) noexcept nogil
    cdef inline Int split(self, Int segment, Int time) noexcept nogil
