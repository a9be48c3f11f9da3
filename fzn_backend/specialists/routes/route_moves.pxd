cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.specialists.local_search.moves cimport Moves
from fzn_backend.specialists.local_search.records cimport *
from fzn_backend.specialists.routes.plan cimport Plan
from fzn_backend.specialists.routes.rebuilding cimport Rebuilding
from fzn_backend.specialists.routes.records cimport *
from fzn_backend.specialists.routes.summaries cimport Summaries
from fzn_backend.specialists.routes.sweep cimport Sweep

cdef double DOUBT_MEMORY, DOUBT_WEIGHT
cdef Int NEAR_PARTNERS

cdef class RouteMoves(Moves):
    cdef object model
    cdef Sweep sweep
    cdef Summaries summaries
    cdef readonly Plan plan
    cdef Rebuilding rebuilding
    cdef Vector[Int] buffer
    cdef Vector[Vector[Choice]] choices
    cdef Int nexts, stamp_cell, stamp, kept_stamp, stamps
    cdef readonly double doubt
    cdef bint shares_last, has_loops

    cdef Int member_of(self, Int tag) noexcept nogil
    cdef int write_all(self) except -1
    cdef int follow_graph(self) except -1 nogil
    @cython.locals(move=Int, outcome=int)
    cdef int propose(self, Int kind, Int member, double allowance) except -1 nogil
    @cython.locals(value=Int)
    cdef int choose(self, Int item) except -1 nogil
    @cython.locals(count=Int)
    cdef inline Int lateness(self) noexcept nogil
    cdef bint try_move(self, Int move, Int item) except -1 nogil
    cdef int trade(self, Int vehicle, Int start, Int end, Int second, Int other, Int other_end) except -1 nogil
    cdef int splice(self, Int vehicle, Int start, Int end, Int source, Int first, Int last) except -1 nogil
    cdef int turn(self, Int vehicle, Int first, Int last) except -1 nogil
    cdef bint keeps_ties(self, Int vehicle) noexcept nogil
    cdef bint write(self) except -1 nogil
    cdef int leave(self, Int vehicle, Int item) except -1 nogil
    cdef Int write_arcs(self, Int vehicle) except -1 nogil
    cdef int write_levels(self, Int vehicle, Int first) except -1 nogil
