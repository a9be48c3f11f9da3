cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef class Node:
    cdef Cells cells
    cdef readonly list operands
    cdef list held
    cdef public Int number, low, high
    cdef readonly Int least, most
    cdef Int cell, rank, effort
    cdef Vector[Read] reads
    cdef Vector[Listener] readers, sums, tallies, links
    cdef Vector[Vector[Int]] value_readers
    cdef double unit
    cdef bint is_follower, passes_distance

    cpdef list sources(self)
    cpdef bint can_fail(self)
    cdef int attach(self, Cells cells) except -1
    @cython.locals(source=Node)
    cdef int subscribe(self) except -1
    cdef int reset(self) except -1
    cdef inline Int read(self, Int place) noexcept nogil
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil
    cdef Int distance_for(self, Int place, Int distance) noexcept nogil
