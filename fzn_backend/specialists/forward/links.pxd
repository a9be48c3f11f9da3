cimport cython

from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef class Array(Node):
    cdef list opposites
    cdef Int ranks

    @cython.locals(source=Node)
    cdef int subscribe(self) except -1

cdef class Link(Node):
    cdef readonly Array array
    cdef readonly Node index
    cdef Int place

    cdef int subscribe(self) except -1
    cdef Int compute(self) noexcept nogil
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil
    cdef Int distance_for(self, Int place, Int distance) noexcept nogil
