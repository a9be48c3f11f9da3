from fzn_backend.forward.node cimport Node
from fzn_backend.kernel.native cimport *

cdef class Input(Node):
    cdef public object side

    cdef Int compute(self) noexcept nogil
