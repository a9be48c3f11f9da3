cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.propagator cimport Propagator
from fzn_backend.engine.propagators.layered_graph cimport LayeredGraph

cdef Int RESTING_PATH_EDGES

@cython.final
cdef class WeightedPaths(Propagator):
    cdef LayeredGraph graph
    cdef Vector[Int] weights, variables, ahead, behind, through
    cdef Vector[int8_t] closed
    cdef Int total, first_open, last_limit

    cdef bint may_rest(self) except -1 nogil
    cdef bint prune(self) except -1 nogil
    cdef int measure_ahead(self, Int chosen) except -1 nogil
    cdef Int length_through(self, Int edge) noexcept nogil
    cdef void cross(self, Int edge) noexcept nogil
