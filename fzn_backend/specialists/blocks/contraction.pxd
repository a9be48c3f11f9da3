cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.blocks.diagram cimport Diagram
from fzn_backend.specialists.blocks.network cimport Network
from fzn_backend.specialists.blocks.numbering cimport Numbering
from fzn_backend.specialists.blocks.records cimport *

@cython.final
cdef class Band:
    cdef Vector[Int] starts, arcs

    cdef int clear(self) except -1

@cython.final
cdef class Contraction:
    cdef Diagram diagram
    cdef Numbering numbering
    cdef readonly Network network
    cdef Band held, next, joined
    cdef Vector[Pair] fan
    cdef Int first_label

    @cython.locals(first_option=Int)
    cdef int run(self) except -1
    cdef int begin(self, Band band) except -1
    cdef Int label(self, Int first, Int second, Int way) except -1
    cdef int close_node(self, Band band) except -1
    cdef int read(self, Int layer, Int first_option) except -1
    cdef bint join(self) except -1
    cdef int emit(self) except -1
