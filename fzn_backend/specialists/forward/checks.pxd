cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.engine.kernel.native cimport *

cdef class Check(Node):
    cdef int attach(self, Cells cells) except -1

cdef class LexicalOrder(Check):
    cdef bint allows_tie

    @cython.locals(place=Int)
    cdef Int first_difference(self) noexcept nogil
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil

cdef class ValueChain(Check):
    cdef Int highest

    @cython.locals(allowed=Int)
    cdef Int first_leap(self) noexcept nogil
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil

cdef class Opaque(Check):
    cdef object holds
    cdef Int work
