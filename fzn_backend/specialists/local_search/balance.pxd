cimport cython

from fzn_backend.specialists.forward.cells cimport Cells
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *

cdef double MOST_WEIGHT, PRICE_RISE, PRICE_FALL, SAVING_MEMORY

@cython.final
cdef class Balance:
    cdef Graph graph
    cdef Cells cells
    cdef Vector[Int] heavy
    cdef bint has_been_feasible
    cdef Int cost_cell, start
    cdef public double price, weight_step, tolerance
    cdef double slope, standing, strictness, guidance, saving

    cdef inline void begin(self, double strictness) noexcept nogil
    cdef inline double cost_change(self) noexcept nogil
    cdef inline double excess(self) noexcept nogil
    cdef inline bint shows_heat(self) noexcept nogil
    cdef inline double relief(self) noexcept nogil
    cdef inline double bearable(self, double threshold) noexcept nogil
    cdef inline int commit(self) except -1 nogil
    cdef int weigh(self, double least_price) except -1 nogil
    cdef int lighten(self, double factor) except -1 nogil
