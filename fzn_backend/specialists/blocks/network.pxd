cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.blocks.records cimport *

@cython.final
cdef class Network:
    cdef Vector[Int] starts, arcs, costs, behind, ahead, throughs, path, pending
    cdef Vector[Pair] parts
    cdef Int options, depth

    cpdef Int size(self) except -1 nogil
    @cython.locals(least=Int)
    cdef Int least_cost(self) except? -1 nogil
    cdef inline Int cost_from(self, Int place) noexcept nogil
    @cython.locals(is_both=bint, is_first=bint)
    cdef int trace(self, Int place) except -1 nogil
    cdef int find_throughs(self) except -1 nogil
    cdef inline void pass_on(self, Int label, Int part, Int way) noexcept nogil
