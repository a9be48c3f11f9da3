cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef double MOST_WEIGHT, PRICE_RISE, PRICE_FALL

@cython.final
cdef class Balance:
    cdef Graph graph
    cdef Cells cells
    cdef Vector[Int] heavy
    cdef Int cost_cell, start
    cdef public double price, weight_step, tolerance
    cdef double slope, standing, strictness, guidance

    cdef inline void begin(self, double strictness) noexcept nogil
    cdef inline double cost_change(self) noexcept nogil
    cdef inline double excess(self) noexcept nogil
    cdef inline double relief(self) noexcept nogil
    cdef inline int commit(self) except -1 nogil
    cdef int weigh(self) except -1 nogil
    cdef int lighten(self, double factor) except -1 nogil
