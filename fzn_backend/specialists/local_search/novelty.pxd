cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.graph cimport Graph

cdef Int MOST_COUNTED_CHANGES
cdef double LEVEL_WORTH

@cython.final
cdef class Novelty:
    cdef Graph graph
    cdef Vector[Int] changed_at
    cdef Int longest

    @cython.locals(count=Int)
    cdef inline double of_move(self, bint is_level) noexcept nogil
