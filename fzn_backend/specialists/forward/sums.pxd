cimport cython

from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef class Linear(Node):
    cdef readonly Int constant
    cdef Int count
    cdef bint is_incremental, may_overflow

    @cython.locals(source=Node)
    cdef int subscribe(self) except -1
    cdef int reset(self) except -1
    cdef inline Int add_up(self) noexcept nogil
    cdef inline Int total(self) noexcept nogil
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil

cdef class Threshold(Linear):
    cdef Int compute(self) noexcept nogil

cdef class Equality(Linear):
    cdef Int compute(self) noexcept nogil

cdef class Ceiling(Linear):
    cdef readonly Int divisor

    cdef Int compute(self) noexcept nogil

@cython.final
cdef class Table:
    cdef readonly list entries
    cdef readonly Int least, most
    cdef Vector[Int] numbers

cdef class Lookup(Linear):
    cdef readonly Table table

    cdef Int compute(self) noexcept nogil

cdef class Conditional(Linear):
    cdef readonly Node guard
    cdef readonly Int wanted, otherwise

    @cython.locals(source=Node)
    cdef int subscribe(self) except -1
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil
    cdef Int distance_for(self, Int place, Int distance) noexcept nogil
