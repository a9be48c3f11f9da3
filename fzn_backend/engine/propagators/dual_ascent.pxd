cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.weight_bound cimport WeightBound

cdef Int DUAL_ASCENT_WORK

@cython.final
cdef class DualAscent(WeightBound):
    cdef Vector[Pair] heap
    cdef Vector[Int] loads, distances
    cdef Vector[int8_t] waiting
    cdef Int entry_fee

    cdef Int arc_of(self, Int edge, Int head) noexcept nogil
    cdef Int grow(self, Int terminal) except -2 nogil
    cdef void load_cuts(self, Int radius) noexcept nogil
