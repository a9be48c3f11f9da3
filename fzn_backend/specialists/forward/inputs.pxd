from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.engine.kernel.native cimport *

cdef class Input(Node):
    cdef public object side

    cdef Int compute(self) noexcept nogil
