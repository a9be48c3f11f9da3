cimport cython

from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Timeline:
    cdef Int width, size, side, work
    cdef bint is_whole
    cdef Vector[Int] guards, first_parts, offsets, lengths, needs, rooms, times, nexts
    cdef Vector[Vector[Int]] first_times, first_rooms

    cdef void clear(self, Int side) noexcept nogil
    cdef inline Int seek(self, Int segment, Int time) noexcept nogil
    cdef inline bint has_room(self, Int segment, Int part) noexcept nogil
    cdef inline Pair find_room(self, Int segment, Int start, Int until, Int part) noexcept nogil
    cdef inline Int occupy(self, Int segment, Int start, Int end, Int part, Int sign) except -1 nogil
    cdef inline Int split(self, Int segment, Int time) except -1 nogil
