cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.specialists.blocks.kinds cimport Kind
from fzn_backend.specialists.blocks.records cimport *

cdef double SUM_BITS, MOST_SCALE_BITS

@cython.final
cdef class Lagrangian:
    cdef readonly list kinds
    cdef Vector[Int] limits, demands, duals
    cdef Int constant, settled_cost, total, scale, work

    @cython.locals(kind=Kind)
    cdef int restrict(self, Trail trail) except -1
    cdef double reach(self, Kind kind, Vector[double]& boxes) except -1
    @cython.locals(kind=Kind)
    cdef bint choose_scale(self, Vector[double]& boxes) except -1
    cdef int begin(self, Vector[double]& duals) except -1
    cdef bint add(self, Kind kind) except -1
    cdef Int bound(self, Int extra) except? -1
    @cython.locals(kind=Kind)
    cdef list dear_options(self, Vector[double]& duals, Int most)
