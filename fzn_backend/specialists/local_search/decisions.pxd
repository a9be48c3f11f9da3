cimport cython

from fzn_backend.engine.kernel.native cimport *
from fzn_backend.specialists.forward.records cimport *
from fzn_backend.specialists.local_search.blame cimport Blame
from fzn_backend.specialists.local_search.moves cimport Moves
from fzn_backend.specialists.local_search.records cimport *

cdef Int RECREATING_VALUES, CULPRIT_TRIES

@cython.final
cdef class Decisions:
    cdef readonly list nodes
    cdef readonly dict groups
    cdef Vector[Decision] records
    cdef Vector[Int] members, options, grouped
    cdef Vector[Pair] spans
    cdef Vector[int8_t] is_allowed

cdef class DecisionMoves(Moves):
    cdef Decisions decisions
    cdef Blame blame

    cdef int place(self, Int member, Int option) except -1 nogil
    cdef Int any_value(self, Int member) noexcept nogil
    cdef Int value_count(self, Int member) noexcept nogil
    cdef Int culprit(self) noexcept nogil
    cdef bint is_disturbed(self, Int member) noexcept nogil

cdef inline Int value_of(DecisionMoves moves, Int member) noexcept nogil:
    return moves.cells.values[NODE_CELLS * moves.decisions.records[member].number]

cdef inline bint allows(DecisionMoves moves, Int member, Int value) noexcept nogil:
    cdef Decision record = moves.decisions.records[member]
    if value < record.low or value > record.high:
        return False
    return record.count == 0 or moves.decisions.is_allowed[record.mask + value - record.low]

cdef inline int assign(DecisionMoves moves, Int member, Int value) except -1 nogil:
    return moves.graph.assign(moves.decisions.records[member].number, value)

cdef inline bint can_trade(DecisionMoves moves, Int member, Int other) noexcept nogil:
    """Either may be -1, for a place that holds no decision."""
    if member < 0 or other < 0 or value_of(moves, member) == value_of(moves, other):
        return False
    return allows(moves, member, value_of(moves, other)) and allows(moves, other, value_of(moves, member))

cdef inline int trade(DecisionMoves moves, Int member, Int other) except -1 nogil:
    """Returns whether they could."""
    if not can_trade(moves, member, other):
        return False
    cdef Int value = value_of(moves, member)
    assign(moves, member, value_of(moves, other))
    assign(moves, other, value)
    return True

cdef inline Int mate(DecisionMoves moves, Int member) noexcept nogil:
    """A random member of one of its groups, or of all."""
    cdef Decision record = moves.decisions.records[member]
    cdef Int group = record.first_group + moves.dice.below(record.group_count) if record.group_count else 0
    cdef Pair span = moves.decisions.spans[group]
    return moves.decisions.grouped[span[0] + moves.dice.below(span[1])]
