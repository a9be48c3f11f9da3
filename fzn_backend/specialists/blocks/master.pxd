cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.engine.kernel.trail cimport Trail
from fzn_backend.lp.simplex.program cimport Program
from fzn_backend.specialists.blocks.kinds cimport Kind
from fzn_backend.specialists.blocks.lagrangian cimport Lagrangian
from fzn_backend.specialists.blocks.records cimport *

cdef double USUAL_COST, BOX_GROWTH, MOST_BOX, LEAST_GAIN
cdef Int MOST_POOLED

cdef class Master(Program):
    cdef Lagrangian lagrangian
    cdef Vector[Int] is_equation, owners, is_allowed, has_column
    cdef Vector[double] weight_units, boxes, centre, trial, sums, reaches
    cdef Vector[Vector[Int]] paths
    cdef double cost_unit, box, root_box, smoothing
    cdef Int joining, patience, best, mispricings
    cdef readonly Int least
    cdef readonly bint is_over

    @cython.locals(kind=Kind)
    cdef int measure_units(self) except -1
    @cython.locals(kind=Kind, number=Int)
    cdef bint set_box(self, double box) except -1
    @cython.locals(kind=Kind, number=Int)
    cpdef bint restrict(self, Trail trail) except -1
    cdef bint holds(self, Int row) except -1 nogil
    cpdef double relaxed_cost(self) except? -1e300
    @cython.locals(is_spent=bint)
    cpdef int step(self, Int work, double tolerance) except -1
    cdef bint is_held_back(self) except -1
    @cython.locals(kind=Kind, number=Int)
    cdef int price(self) except -1
    cdef int offer(self, Int number, Kind kind) except -1
    cdef int resize(self, Int count) except -1 nogil
    cdef int admit(self, Int row) except -1 nogil
    cdef int forget_columns(self) except -1
    cpdef list dear_options(self, Int most)
