from fzn_backend.specialists.forward.records cimport *
from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.local_search.moves cimport Moves
from fzn_backend.specialists.local_search.records cimport *

cdef Int PARTNER_TRIES, BLOCK_LENGTH, RECREATING_VALUES

cdef class ValueMoves(Moves):
    cdef Vector[Int] numbers, lows, highs
    cdef Vector[Vector[Int]] options, groups, groups_of, counted_groups_of
    cdef Vector[double] slopes
    cdef Vector[Vector[double]] costs
    cdef bint has_estimate

    cdef inline Int value_of(self, Int member) noexcept nogil
    cdef inline bint allows(self, Int member, Int value) noexcept nogil
    cdef inline Int any_value(self, Int member) noexcept nogil
    cdef inline Int step_size(self, Int member) noexcept nogil
    cdef inline Int partner(self, Int member, bint is_counted) noexcept nogil
    cdef inline int move_one(self, Int member, Int value, double allowance) except -1 nogil
    cdef inline int move_two(self, Int member, Int value, Int other, Int other_value, double allowance) except -1 nogil
    cdef inline int trade_blocks(self, Int member, Int other, double allowance) except -1 nogil
    cdef inline bint has_few_values(self, Int member) noexcept nogil
    cdef inline double estimate(self, Int member, Int value) noexcept nogil
    cdef inline bint can_trade(self, Int member, Int other) noexcept nogil
