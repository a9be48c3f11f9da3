cimport cython

from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Network:
    cdef Int count, length
    cdef bint has_holes
    cdef Vector[Int] first_arcs, first_modes, durations, releases, deadlines, finals
    cdef Vector[Int] first_needs, resources, offsets, lengths, rows, kinds, setups
    cdef Vector[Pair] arcs
    cdef Vector[Vector[Pair]] ties, tails, holes

    cdef inline Int mode_count(self, Int operation) noexcept nogil
    cdef inline Int setup(self, Int first, Int second) noexcept nogil
    cdef Int next_open(self, Int mode, Int side, Int start) noexcept nogil

@cython.final
cdef class Schedule:
    cdef public Vector[Int] starts, modes, holds
    cdef public Int cost
    cdef public double violation
    cdef double guide

    cdef int copy(self, Schedule other) except -1 nogil
    cdef inline void copy_price(self, Schedule other) noexcept nogil
