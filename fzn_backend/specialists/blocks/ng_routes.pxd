cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.blocks.network cimport Network

@cython.final
cdef class NgRoutes:
    cdef Vector[Vector[Pair]] moves
    cdef Vector[Vector[Int]] neighbours
    cdef Vector[Pair] spans, heads
    cdef Vector[Int] rises, bits, nodes
    cdef Int places, memory
    cdef readonly Int work

    cdef int follow(self, Int state) except -1 nogil
    @cython.locals(arcs=Int, count=Int, network=Network)
    cpdef Network network(self, Int most)
