cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.routes.records cimport *

cdef Int NEIGHBOURS, LANDMARKS

@cython.final
cdef class Summaries:
    cdef readonly Int items, vehicles, dimensions, stops, span
    cdef readonly Vector[Int] tables, partners, is_optional
    cdef Vector[Int] transits, floors, ceilings, is_barred, is_second
    cdef Vector[double] costs, arrivals, marks, fees
    cdef double rate
    cdef Vector[Pair] nearness
    cdef Vector[Vector[Int]] neighbours

    cdef int add_table(self, Int vehicle) except -1
    cdef inline Int arc(self, Int vehicle, Int tail, Int head) noexcept nogil
    cdef inline Int transit(self, Int vehicle, Int tail, Int head, Int dimension) noexcept nogil
    cdef bint derive_table(self, Int vehicle) except -1
    cdef double cross_difference(self, Int vehicle, Int head) noexcept
    cdef double surplus(self, Int vehicle, Int tail, Int head, Int column) noexcept
    cdef void set_surplus(self, Int vehicle, Int tail, Int head, Int column, double surplus) noexcept
    @cython.locals(least=double, most=double)
    cdef int find_neighbours(self) except -1
    cdef int transpose(self) except -1
