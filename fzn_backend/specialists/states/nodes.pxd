from fzn_backend.specialists.forward.node cimport Node
from fzn_backend.specialists.forward.sums cimport Linear
from fzn_backend.engine.kernel.native cimport *

cdef class Union(Node):
    pass

cdef class Overlap(Node):
    pass

cdef class Saturated(Linear):
    cdef Int floor, ceiling
