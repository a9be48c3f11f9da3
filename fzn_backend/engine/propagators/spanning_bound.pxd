cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.propagators.weight_bound cimport WeightBound

@cython.final
cdef class SpanningBound(WeightBound):
    cdef Vector[Pair] order
    cdef Vector[Int] parents, sizes, links

    cdef Int join(self, Int edge, Int weight) noexcept nogil
    cdef Int bottleneck(self, Int edge) noexcept nogil
