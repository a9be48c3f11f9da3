cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice
from fzn_backend.specialists.routes.plan cimport Plan
from fzn_backend.specialists.routes.records cimport *
from fzn_backend.specialists.routes.summaries cimport Summaries

cdef double OVERRUN_WEIGHT

@cython.final
cdef class Insertion:
    cdef Plan plan
    cdef Summaries summaries
    cdef Dice dice
    cdef Vector[double] detours
    cdef Int width, trial, blinks, target, item, vehicle, position, second_position

    cdef double cheapest(self, Int item, double limit) except? -1 nogil
    cdef inline double cheapest_on(self, Int vehicle, Int item, double limit) except? -1 nogil
    cdef int make(self) except -1 nogil
    cdef inline double price(self, Int vehicle, double detour) noexcept nogil
    cdef inline bint sees(self) noexcept nogil
    cdef inline double scan(self, Int vehicle, Int item, double limit) noexcept nogil
    cdef inline bint fits(self, Int vehicle, Int source, Int tail, Int item, Int head) noexcept nogil
    cdef inline bint carry(self, Int vehicle, Int source, Int tail, Int head) noexcept nogil
    cdef inline double detour(self, Int vehicle, Int tail, Int item, Int head) noexcept nogil
    cdef double scan_pairs(self, Int vehicle, Int first, Int second, double limit) except? -1 nogil
