cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.specialists.forward.terms cimport Terms

cdef Int PASSED_AMOUNTS

cdef class Ramp(Node):
    cdef Terms terms
    cdef Shape shape
    cdef Int turn, constant, count

    cdef int bend(self, Int turn, Int shift, Shape shape) except -1
    cpdef list sources(self)
    cdef int attach(self, Cells cells) except -1
    @cython.locals(source=Node, slope=Int, sources=dict)
    cdef int subscribe(self) except -1
    cdef int reset(self) except -1
    cdef Int compute(self) noexcept nogil
    @cython.locals(is_mirrored=bint)
    cdef inline Int pull(self, Int direction) noexcept nogil
    @cython.locals(is_counted=bint)
    cdef Int culprit(self, Int direction, Int chance) noexcept nogil
    cdef Int distance_for(self, Int place, Int distance) noexcept nogil
