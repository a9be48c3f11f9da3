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
    cdef Vector[Listener] readers, tallies, links
    cdef Vector[Addend] sums, value_sums
    cdef Vector[Int] summed_values
    cdef Vector[Vector[Int]] value_readers
    cdef readonly double unit
    cdef readonly bint is_follower, passes_distance
    cdef public bint is_priced

    cpdef list sources(self)
    cpdef bint can_fail(self)
    cdef int attach(self, Cells cells) except -1
    @cython.locals(source=Node)
    cdef int subscribe(self) except -1
    cdef bint take_listeners(self, Node other) except -1
    cdef int reset(self) except -1
    cdef inline Int read(self, Int place) noexcept nogil
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil
    cdef Int distance_for(self, Int place, Int distance) noexcept nogil
