cimport cython

from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.local_tables cimport LocalTables
from fzn_backend.specialists.local_search.records cimport *

@cython.final
cdef class PartialPlan:
    cdef Graph graph
    cdef LocalTables tables
    cdef Vector[Lag] lags
    cdef Vector[Stage] stages
    cdef public Vector[Int] order
    cdef Vector[Int] known, heads, costs, tails, window
    cdef Int size, width
    cdef readonly bint is_makespan

    cdef inline Stage stage_at(self, Int position) noexcept nogil
    cdef inline Int entry(self, Int place, Int last, Int item) noexcept nogil
    @cython.locals(time=Int, cost=Int)
    cdef inline Int step(self, Int position, Int row) noexcept nogil
    @cython.locals(first=Int)
    cpdef Int find_heads(self) except? -1 nogil
    @cython.locals(blank=Int)
    cpdef int find_tails(self) except -1 nogil
    cdef inline void step_back(self, Int position) noexcept nogil
    cdef inline Int tail_cost(self, Int position, Int row) noexcept nogil
    cpdef Int price(self, Int first, Int end, Int limit) noexcept nogil
    cdef inline void shift(self, Int position, Int place) noexcept nogil
    cpdef Int reinsert(self, Int position, Int home) except? -1 nogil
