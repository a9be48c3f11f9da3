cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef class Maximum(Node):
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil

cdef class Element(Node):
    cdef readonly Node index
    cdef readonly Int first

    @cython.locals(source=Node)
    cdef int subscribe(self) except -1
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil
    cdef Int distance_for(self, Int place, Int distance) noexcept nogil

cdef class Product(Node):
    cdef Int compute(self) noexcept nogil

cdef class Quotient(Node):
    cdef Int compute(self) noexcept nogil

cdef class Repeats(Node):
    cdef readonly list exceptions
    cdef readonly Int first_value, value_count
    cdef Int first_count

    cdef int attach(self, Cells cells) except -1
    @cython.locals(source=Node)
    cdef int subscribe(self) except -1
    cdef int reset(self) except -1
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil
