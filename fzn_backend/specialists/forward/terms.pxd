cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.node cimport Node

@cython.final
cdef class Amounts:
    cdef readonly Node base
    cdef readonly Int usual, size
    cdef double largest
    cdef Vector[Pair] extras

@cython.final
cdef class Terms:
    cdef public object constant
    cdef dict slopes, bases
    cdef Vector[Pair] amounts
    cdef double magnitude

    cpdef int add_multiple(self, Node node, object weight) except -1
    @cython.locals(factor=Int, size=double)
    cpdef int add(self, Amounts table, object weight) except -1
    @cython.locals(count=Int)
    cpdef int merge(self) except -1
    cpdef bint is_small(self) except -1
    cpdef list totals(self, Node base)
    @cython.locals(node=Node, slope=Int, least=Int, most=Int, lowest=Int, highest=Int, key=Int, amount=Int)
    cpdef tuple span(self)
    cpdef list sources(self)
