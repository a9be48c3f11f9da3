cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.checks cimport Opaque
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef Int MOST_REVISIONS

@cython.final
cdef class Graph:
    cdef readonly Cells cells
    cdef readonly list nodes, ordered, opaque, idle
    cdef Vector[void*] by_number, by_rank
    cdef Vector[uint64_t] pending, pending_words
    cdef Vector[Int] revisions, revised, touched, places
    cdef readonly Vector[Int] violated
    cdef Int first_opaque, first_word
    cdef public Int work
    cdef Vector[double] weights
    cdef double penalty

    @cython.locals(node=Node)
    cdef int wire(self) except -1
    cdef inline void wake(self, Int rank) noexcept nogil
    cdef inline Int next_pending(self) noexcept nogil
    cpdef Int violations(self) noexcept nogil
    cdef inline double penalty_of(self, Node node, Int violation) noexcept nogil
    cpdef int assign(self, Int number, Int value) except -1 nogil
    cpdef int restore(self, Int number, Int value) except -1 nogil
    cdef inline int change(self, Node node, Int value) except -1 nogil
    cdef int change_counts(self, Node node, Int old, Int value) except -1 nogil
    cpdef int propagate(self) except -1 nogil
    cdef inline int evaluate(self, Node node) except -1 nogil
    cdef inline int violate(self, Node node, Int violation) except -1 nogil
    cpdef int check_opaque(self) except -1 nogil
    cdef int ask(self, Opaque node) except -1
    cpdef int commit(self) except -1 nogil
    cpdef int settle(self) except -1 nogil
    cpdef int revert(self) except -1 nogil
    @cython.locals(node=Node)
    cpdef object result_of(self, object operand)
    @cython.locals(node=Node)
    cpdef list values(self)

    # A Python list cannot be indexed without the GIL, so calls go through borrowed pointers.
    cdef inline int borrow(self, Node node) except -1:
        self.by_number[node.number] = <void*>node
        if node.rank >= 0:
            self.by_rank[node.rank] = <void*>node

    cdef inline int change_number(self, Int number, Int value) except -1 nogil:
        return self.change(<Node>self.by_number[number], value)

    cdef inline int evaluate_rank(self, Int rank) except -1 nogil:
        return self.evaluate(<Node>self.by_rank[rank])

    cdef inline double penalty_at(self, Int number) noexcept nogil:
        return self.penalty_of(<Node>self.by_number[number], self.cells.values[NODE_CELLS * number + VIOLATION])

    cdef inline Int rank_of(self, Int number) noexcept nogil:
        return (<Node>self.by_number[number]).rank

    cdef inline Int cell_of_rank(self, Int rank) noexcept nogil:
        return (<Node>self.by_rank[rank]).cell
