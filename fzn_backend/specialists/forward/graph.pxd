cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.checks cimport Opaque
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.ramps cimport Ramp
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef Int MOST_REVISIONS
cdef double NO_PENALTY_LIMIT

@cython.final
cdef class Graph:
    cdef readonly Cells cells
    cdef readonly list nodes, ordered, opaque, idle
    cdef Vector[Wiring] wirings
    cdef Vector[Addend] addends
    cdef Vector[int32_t] starts
    cdef readonly Vector[Int] ranks
    cdef Vector[void*] by_number, by_rank
    cdef Vector[uint64_t] pending, pending_words
    cdef Vector[Int] revisions, revised, touched, places
    cdef readonly Vector[Int] violated
    cdef Int first_opaque, first_word
    cdef public Int work
    cdef Vector[double] weights, units
    cdef double penalty

    @cython.locals(node=Node)
    cdef int wire(self) except -1
    @cython.locals(ramp=Ramp, has_listeners=bint, by_value=Int)
    cdef int add_wiring(self, Node node, Node original) except -1
    cdef inline bint is_computed(self, Node node) noexcept
    cdef inline void wake(self, Int rank) noexcept nogil
    cdef inline Int next_pending(self) noexcept nogil
    cpdef Int violations(self) noexcept nogil
    cdef inline double penalty_of(self, Int number, Int violation) noexcept nogil
    cdef inline double penalty_at(self, Int number) noexcept nogil
    cpdef int assign(self, Int number, Int value) except -1 nogil
    cpdef int restore(self, Int number, Int value) except -1 nogil
    cdef inline int change(self, Int rank, Int value) except -1 nogil
    cdef inline int add(self, Int first, Int end, Int factor) except -1 nogil
    cdef int tell(self, Node node, Int old, Int value) except -1 nogil
    cpdef int propagate(self) except -1 nogil
    cdef bint propagate_within(self, double limit) except -1 nogil
    cdef inline int evaluate(self, Int rank) except -1 nogil
    cdef inline Int compute(self, Node node) noexcept nogil
    cdef inline bint may_revise(self, Node node) except -1 nogil
    cdef inline int violate(self, Int number, Int violation) except -1 nogil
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

    cdef inline int tell_rank(self, Int rank, Int old, Int value) except -1 nogil:
        return self.tell(<Node>self.by_rank[rank], old, value)

    cdef inline Int compute_rank(self, Int rank) noexcept nogil:
        return self.compute(<Node>self.by_rank[rank])

    cdef inline bint may_revise_rank(self, Int rank) except -1 nogil:
        return self.may_revise(<Node>self.by_rank[rank])
