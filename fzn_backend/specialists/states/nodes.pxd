from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.sums cimport Linear
from fzn_backend.engine.kernel.native cimport *

cdef class Union(Node):
    cdef Int compute(self) noexcept nogil

cdef class Overlap(Node):
    cdef Int compute(self) noexcept nogil

cdef class Saturated(Linear):
    cdef Int floor, ceiling

    cdef Int compute(self) noexcept nogil
