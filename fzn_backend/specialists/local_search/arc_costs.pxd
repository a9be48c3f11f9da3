cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.sums cimport Table

@cython.final
cdef class ArcCosts:
    cdef Vector[double] costs
    cdef Vector[Int] neighbours, is_taken
    cdef Vector[Pair] ranking
    cdef readonly Int size, neighbour_count
    cdef readonly double forbidden
    cdef readonly bint is_symmetric
    cdef public bint is_whole_cost

    cpdef double cost(self, Int tail, Int head) noexcept
    cpdef add(self, Int tail, Int head, double cost)
    @cython.locals(cell=Int, stride=Int, count=Int)
    cpdef add_entries(self, Int item, bint is_tail, Table table, object places, double weight)
    cpdef set_heads(self, Int tail, Int first, Int last, double cost)
    cdef Int nearest_left(self, Int tail) except -2
    @cython.locals(zeros=Int, allowed=Int, last=Int)
    cdef list depot_stops(self)
