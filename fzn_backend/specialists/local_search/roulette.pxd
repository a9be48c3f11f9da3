cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.dice cimport Dice

cdef double EXPLORING_PART, MOVE_MEMORY

@cython.final
cdef class Roulette:
    cdef Dice dice
    cdef readonly Vector[double] gains, work, tries, edges

    cdef inline Int draw(self, Int first, Int end) noexcept nogil
    cdef inline void record(self, Int arm, double gain, Int work) noexcept nogil
    cdef int review(self) except -1 nogil
