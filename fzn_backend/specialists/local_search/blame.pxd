cimport cython

from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice

cdef Int BLAME_TRIES, BLAME_DEPTH

@cython.final
cdef class Blame:
    cdef Graph graph
    cdef Dice dice
    cdef Int distance

    cdef Int find(self, Int number) noexcept nogil
    cdef int begin(self, Node node) noexcept nogil
    cdef Int descend(self, Node node) noexcept nogil
    cdef bint has_room(self, Node node, Int distance) noexcept nogil

    # A Python list cannot be indexed without the GIL, so calls go through borrowed pointers.
    cdef inline int begin_at(self, Int number) noexcept nogil:
        return self.begin(<Node>self.graph.by_number[number])

    cdef inline Int descend_from(self, Int number) noexcept nogil:
        return self.descend(<Node>self.graph.by_number[number])

    cdef inline bint has_room_at(self, Int number, Int distance) noexcept nogil:
        return self.has_room(<Node>self.graph.by_number[number], distance)
