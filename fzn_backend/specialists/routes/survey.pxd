cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.graph cimport Graph
from fzn_backend.specialists.routes.records cimport *
from fzn_backend.specialists.routes.summaries cimport Summaries
from fzn_backend.specialists.routes.sweep cimport Sweep

@cython.final
cdef class Survey:
    cdef object model
    cdef Graph graph
    cdef Sweep sweep
    cdef Summaries summaries
    cdef list places, gauges
    cdef Int items, vehicles, chains
    cdef Vector[Int] levels, readings

    cdef Int reading(self, object gauge) except? -1
    cdef int measure_addition(self, Int vehicle, Int tail, Int head, Int last, double extra) except -1
    @cython.locals(transit=Int)
    cdef int measure_transits(self, Int vehicle, Int tail, Int head) except -1
