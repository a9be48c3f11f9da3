cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.blocks.numbering cimport Numbering

cdef Int NODE_BITS, VALUE_BITS

@cython.final
cdef class Diagram:
    cdef Numbering numbering
    cdef Vector[Vector[Int]] starts, arcs, new_starts, new_arcs, weights
    cdef Vector[Vector[Pair]] completions
    cdef Vector[Pair] accepted
    cdef Vector[Int] sizes, states, numbers, later_numbers, nodes
    cdef readonly Int count, work

    @cython.locals(first=Int, end=Int, least=Int, layer=Int, low=Int)
    cpdef bint intersect(self, list terms, tuple accepted, Int most) except -1
    @cython.locals(least=Int, most=Int)
    cdef int find_completions(self, Int first, Int end) except -1 nogil
    @cython.locals(low=Int)
    cdef inline Int code_after(self, Int code, Int weight, Pair rest) except -2 nogil
    cdef bint split(self, Int first, Int end, Int most) except -1 nogil
    @cython.locals(path=Int)
    cdef int merge(self, Int first, Int end) except -1 nogil
