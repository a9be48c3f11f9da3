from fzn_backend.forward.node cimport Node
from fzn_backend.forward.sums cimport Linear
from fzn_backend.kernel.native cimport *

cdef class Union(Node):
    cdef Int compute(self) noexcept nogil

cdef class Overlap(Node):
    cdef Int compute(self) noexcept nogil

cdef class Saturated(Linear):
    cdef Int floor, ceiling

    cdef Int compute(self) noexcept nogil
