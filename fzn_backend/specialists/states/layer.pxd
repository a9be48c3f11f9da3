cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.states.pool cimport Pool
from fzn_backend.specialists.states.records cimport *

cdef Int MOST_EXPANSION_WORK

@cython.final
cdef class Layer:
    cdef Cells cells
    cdef readonly list inputs, nodes
    cdef Vector[void*] borrowed
    cdef Vector[Stage] stages
    cdef public Vector[Vector[Int]] values
    cdef Vector[Field] loads, stores
    cdef public Vector[Int] carried
    cdef Vector[Int] parent
    cdef Read step
    cdef bint is_maximum
    cdef readonly bint is_overrun
    cdef Int entry, ordinal, wanted, deadline

    cpdef int expand(self, Pool parents, Int first, Int entry, Pool children, Int work) except -1
    cdef int expand_state(self, Pool parents, Int state, Pool children) except -1 nogil
    cdef inline bint holds(self, Node node, Int* values) noexcept nogil
    cdef inline bint run(self, Int stage, Pool children) noexcept nogil
    cdef bint branch(self, Int stage, Pool children) except -1 nogil
    cdef inline int emit(self, Pool children) except -1 nogil
    cpdef list replay(self, Pool parents, Int ordinal, Pool children)

    # A Python list cannot be indexed without the GIL, so calls go through borrowed pointers.
    cdef inline int borrow(self, Node node) except -1:
        self.borrowed.push_back(<void*>node)

    cdef inline bint holds_at(self, Int place, Int* values) noexcept nogil:
        return self.holds(<Node>self.borrowed[place], values)

@cython.locals(node=Node)
cpdef Cells cells_for(list nodes)
