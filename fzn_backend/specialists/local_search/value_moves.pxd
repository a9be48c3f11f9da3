cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.decisions cimport *
from fzn_backend.specialists.local_search.records cimport *

cdef Int PARTNER_TRIES, SAVING_TRIES, HOLDER_TRIES, TRANSFER_REACH

cdef class ValueMoves(DecisionMoves):
    cdef Vector[Vector[Int]] cheapest
    cdef Vector[double] slopes
    cdef Vector[Vector[double]] costs
    cdef bint has_estimate

    cdef inline Int step_size(self, Int member) noexcept nogil
    @cython.locals(span=Pair)
    cdef inline Int partner(self, Int member, bint is_counted) noexcept nogil
    cdef inline int move_one(self, Int member, Int value, double allowance) except -1 nogil
    cdef inline int move_two(self, Int member, Int value, Int other, Int other_value, double allowance) except -1 nogil
    cdef inline double surplus(self, Int member) noexcept nogil
    @cython.locals(best=Int)
    cdef int save(self, Int member, bint trades) except -1 nogil
    cdef inline bint has_few_values(self, Int member) noexcept nogil
    cdef inline double estimate(self, Int member, Int value) noexcept nogil
