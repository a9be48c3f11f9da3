cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

@cython.final
cdef class Best:
    cdef Graph graph
    cdef Cells cells
    cdef Vector[Int] inputs, order_cells, values
    cdef Read model_cost
    cdef Int goal, least, most
    cdef readonly Int cost
    cdef public Int reached

    cpdef bint exists(self) noexcept nogil
    cpdef Int present_cost(self) noexcept nogil
    cpdef int record(self, Int cost) except -1 nogil
    cpdef int assume(self) except -1 nogil
    cdef int aim(self) except -1 nogil
