cimport cython
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.reals.relaxation.combination cimport Combination
from fzn_backend.reals.relaxation.envelopes cimport Envelopes
from fzn_backend.reals.relaxation.program cimport RealProgram
from fzn_backend.reals.arithmetic.records cimport *
from fzn_backend.reals.propagation.sums cimport RealSums

cdef Int MOST_SIMPLEX_WORK, ENVELOPE_ROUNDS
cdef Int ROOT_ENVELOPE_ROUNDS
cdef double ENVELOPE_PROGRESS, FINE_TOLERANCE, COARSEST_TOLERANCE, MOST_REACH, LEAST_MARGIN, VAST_UNITS

cdef class RealRelaxation(RealSums):
    cdef readonly RealProgram program
    cdef readonly Envelopes envelopes
    cdef Combination combination
    cdef public Vector[Span] ranges
    cdef Int top, patience
    cdef double floor, margin
    cdef bint is_floored, is_cancelling
    cdef Vector[Int] vast
    cdef public bint may_rest, is_insisted, is_paused

    @cython.locals(is_consistent=bint, is_fine=bint)
    cdef bint propagate(self) except -1 nogil
    cdef int load_bounds(self) except -1 nogil
    @cython.locals(is_fresh=bint)
    cdef int solve(self, Int end) except -1 nogil
    cdef bint is_progress(self, double last) except -1 nogil
    cdef bint loosen(self) except -1 nogil
    cdef bint enforce_sum(self) except -1 nogil
    cdef bint enforce_recorded(self) except -1 nogil
    @cython.locals(is_basic=bint, basic=Int)
    cdef bint must_cancel(self) except -1 nogil
    cdef bint is_vast(self, Int column) noexcept nogil
    cdef double size_of(self, Int column) noexcept nogil
    cdef Int record(self) except -1 nogil
    cdef double tied_limit(self, Int first_term, double limit) noexcept nogil
    @cython.locals(is_zero=bint)
    cdef double add_term(self, Int column) except? -1 nogil
