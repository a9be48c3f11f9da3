"""The variables take `count` different values, on bounds.

They take at least as many as there are witnesses: variables whose ranges lie apart, chosen greedily.
If no more are allowed, every variable lies in the range of a witness. They take at most as many as
there are variables, less the repeats among the fixed ones. If no fewer are allowed, no value repeats again.

Source: Bessiere, Hebrard, Hnich, Kiziltan and Walsh, "Filtering algorithms for the NValue constraint", Constraints
11(4), 2006.
Of the paper's lower bounds only the one from intervals is here, so holes in domains are ignored. The upper bound uses
no matching, and is weaker for it.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LATE,
    Literal,
    Pair,
    Vector,
    bound_of,
    halved,
    high_half,
    low_half,
    on_side,
    opposite,
    packed,
    sort_pairs,
    variable_of,
)
from cython.cimports.fzn_backend.engine.propagators.nvalue import AT_LEAST, AT_MOST, INTO_WITNESS, PAST_TAKEN, RULES

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class NValue(Propagator):
    """A payload has the position on the trail of the survey, the term and the rule. Side 1 negates all values."""

    terms: Vector[Pair]  # (variable, offset)
    position: int  # the position on the trail of the last survey, whose results follow
    lows: Vector[int]  # at 2 * index + side
    order: Vector[Pair]
    witnesses: Vector[int]  # ascending
    taken: Vector[Pair]  # (value, index), ascending
    repeats: Vector[Pair]  # pairs of indices of terms that are fixed to one value

    def __init__(self, engine: Engine, terms: list[Pair], count: int, is_deferred: bool) -> None:
        super().__init__(engine, LATE, 20 * len(terms))
        self.terms, self.count, self.is_deferred = terms, count, is_deferred
        self.lows.resize(2 * self.terms.size())
        self.watch_both(self.count)
        for index in range(self.terms.size()):
            self.order.push_back((0, index))
            self.watch_both(self.terms[index][0])
            if is_deferred:
                self.queue.defer(self.identifier, self.terms[index][0], index)

    def at_least(self, index: int, side: int, value: int) -> Literal:
        return on_side(self.terms[index][0], side), value - self.terms[index][1] * (1 - 2 * side)

    def survey(self, position: int) -> None:
        """Find the witnesses and the repeats, from the bounds as they stood before this entry."""
        self.position = self.view.position = position
        count = self.terms.size()
        for index in range(count):
            for side in range(2):
                variable, zero = self.at_least(index, side, 0)
                self.lows[2 * index + side] = self.view.lower(variable) - zero
            high = -self.lows[2 * index + 1]
            self.order[index] = (high, index if self.lows[2 * index] == high else count + index)  # fixed ones first
        sort_pairs(self.order)
        self.witnesses.clear()
        self.taken.clear()
        self.repeats.clear()
        for item in self.order:
            high, index = item[0], item[1] if item[1] < count else item[1] - count
            if self.witnesses.empty() or self.lows[2 * index] > -self.lows[2 * self.witnesses.back() + 1]:
                self.witnesses.push_back(index)
            if item[1] < count and not self.taken.empty() and self.taken.back()[0] == high:
                self.repeats.push_back((self.taken.back()[1], index))
            elif item[1] < count:
                self.taken.push_back((high, index))

    def propagate(self) -> bool:
        self.survey(self.trail.entries.size())
        if not self.infer((self.count, self.witnesses.size()), packed(self.position, AT_LEAST)):
            return False
        most = self.terms.size() - self.repeats.size()
        if not self.infer((opposite(self.count), -most), packed(self.position, AT_MOST)):
            return False
        if self.is_deferred:
            return True
        for index in range(self.terms.size()):
            if not self.prune(index):
                return False
        return True

    def prune_chosen(self, tag: int, choice: Literal) -> bool:
        self.survey(self.trail.entries.size())
        return self.prune(tag)

    def prune(self, index: int) -> bool:
        if self.lows[2 * index] >= -self.lows[2 * index + 1]:
            return True
        payload = packed(self.position, RULES * index)
        for side in range(2):
            value = self.lows[2 * index + side]
            if self.witnesses.size() >= self.trail.upper(self.count):
                start = self.lows[2 * self.witness(side, self.witness_reaching(side, value)) + side]
                if not self.infer(self.at_least(index, side, start), payload | INTO_WITNESS):
                    return False
            if self.terms.size() - self.repeats.size() <= self.trail.lower[self.count]:
                while value <= -self.lows[2 * index + 1 - side] and self.taker(value * (1 - 2 * side)) >= 0:
                    value += 1
                if not self.infer(self.at_least(index, side, value), payload | PAST_TAKEN):
                    return False
        return True

    def witness(self, side: int, rank: int) -> int:
        return self.witnesses[self.witnesses.size() - 1 - rank if side else rank]

    def witness_reaching(self, side: int, value: int) -> int:
        """The rank of the first witness that ends at or above a bound. Every range meets some witness."""
        low, high = 0, self.witnesses.size() - 1
        while low < high:
            middle = halved(low + high)
            if -self.lows[2 * self.witness(side, middle) + 1 - side] < value:
                low = middle + 1
            else:
                high = middle
        return low

    def taker(self, value: int) -> int:
        """A term that is fixed to the value, or -1."""
        low, high = 0, self.taken.size()
        while low < high:
            middle = halved(low + high)
            if self.taken[middle][0] < value:
                low = middle + 1
            else:
                high = middle
        return self.taken[low][1] if low < self.taken.size() and self.taken[low][0] == value else -1

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        if self.position != high_half(payload):
            self.survey(high_half(payload))
        index, rule = low_half(payload) // RULES, low_half(payload) % RULES
        side = 0 if variable_of(literal) == self.terms[index][0] else 1
        if rule == AT_LEAST:
            self.add_witnesses(explanation, bound_of(literal))
        elif rule == AT_MOST:
            self.add_repeats(explanation, self.terms.size() + bound_of(literal))
        elif rule == INTO_WITNESS:
            self.add_witnesses(explanation, self.witnesses.size())
            explanation.add((opposite(self.count), -self.witnesses.size()))
            rank = self.witness_reaching(side, self.lows[2 * index + side])
            if rank:
                explanation.add(self.at_least(index, side, 1 - self.lows[2 * self.witness(side, rank - 1) + 1 - side]))
        else:
            self.add_repeats(explanation, self.repeats.size())
            explanation.add((self.count, self.terms.size() - self.repeats.size()))
            explanation.add(self.at_least(index, side, self.lows[2 * index + side]))
            for value in range(self.lows[2 * index + side], bound_of(literal) - self.at_least(index, side, 0)[1]):
                self.add_bounds(explanation, self.taker(value * (1 - 2 * side)))

    def add_bounds(self, explanation: Explanation, index: int) -> None:
        for side in range(2):
            explanation.add(self.at_least(index, side, self.lows[2 * index + side]))

    def add_witnesses(self, explanation: Explanation, number: int) -> None:
        for rank in range(number):
            self.add_bounds(explanation, self.witnesses[rank])

    def add_repeats(self, explanation: Explanation, number: int) -> None:
        for rank in range(number):
            self.add_bounds(explanation, self.repeats[rank][0])
            self.add_bounds(explanation, self.repeats[rank][1])
