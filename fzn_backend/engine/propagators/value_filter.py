"""What the propagators share that rule out single values of domains too large to have a literal for each.

A bound skips a whole run of such values in one step, which each value's reason explains. The
values inside a domain are mostly left there until search is about to choose one of them.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Pair,
    Vector,
    bit_of,
    bound_of,
    index_of,
    negated,
    on_side,
    side_of,
    variable_of,
    with_bit,
    without_bit,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class ValueFilter(Propagator):
    """Tags are the indices of the terms. A payload is twice that, plus one for a hole."""

    terms: Vector[Pair]  # (variable, offset)

    def __init__(self, engine: Engine, terms: list[Pair], is_deferred: bool) -> None:
        super().__init__(engine, EARLY, 4)
        self.engine = engine
        self.equalities = self.engine.equalities
        self.terms = terms
        for index in range(self.terms.size()):
            self.watch_both(self.terms[index][0], index)
            if is_deferred:
                self.queue.defer(self.identifier, self.terms[index][0], index)

    def is_ruled_out(self, index: int, value: int) -> bool:
        raise NotImplementedError

    def explain_value(self, explanation: Explanation, index: int, value: int) -> None:
        """Add the premises that ruled out this value of the term."""
        raise NotImplementedError

    def first_allowed(self, index: int, side: int, bound: int, last: int) -> int:
        """The first value from the bound on that is allowed, or one past `last`. Side 1 negates all three."""
        while bound <= last and self.is_ruled_out(index, -bound if side else bound):
            bound += 1
            self.cost += 2
        return bound

    def least_value(self, index: int) -> int:
        return self.trail.lower[self.terms[index][0]] + self.terms[index][1]

    def flagged_value(self, index: int, flag: int) -> int:
        value = self.equalities.values[index_of(flag)]
        return self.terms[index][1] + (-value if side_of(self.terms[index][0]) else value)

    def skip_values(self, index: int) -> bool:
        for side in range(2):
            variable, offset = on_side(self.terms[index][0], side), self.terms[index][1] * (1 - 2 * side)
            low, high = self.trail.lower[variable] + offset, self.trail.upper(variable) + offset
            allowed = min(self.first_allowed(index, side, low, high), high + 1)
            if not self.infer((variable, allowed - offset), with_bit(index, 0)):
                return False
        return True

    def remove_value(self, index: int, value: int) -> bool:
        """Take a value that is ruled out from the term's domain, if there is room for the hole."""
        variable, hole = self.terms[index][0], value - self.terms[index][1]
        if not self.equalities.contains(variable, hole):
            return True
        if hole == self.trail.lower[variable] or hole == self.trail.upper(variable):
            return self.skip_values(index)
        if variable_of(self.equalities.find(variable, hole)) < 0:
            if not self.equalities.has_room(variable):
                return True
            self.engine.make_flag(variable, hole)
        return self.infer(negated(self.equalities.find(variable, hole)), with_bit(index, 1))

    def prune_chosen(self, tag: int, choice: Literal) -> bool:
        if index_of(variable_of(choice)) != index_of(self.terms[tag][0]):
            value = self.flagged_value(tag, variable_of(choice))
            if self.is_ruled_out(tag, value):
                return self.remove_value(tag, value)
        return self.skip_values(tag)

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        index = without_bit(payload)
        if bit_of(payload):
            self.explain_value(explanation, index, self.flagged_value(index, variable_of(literal)))
        else:
            start = explanation.lower(variable_of(literal))
            explanation.add((variable_of(literal), start))
            for skipped in range(start, bound_of(literal)):
                value = self.terms[index][1] + (skipped if variable_of(literal) == self.terms[index][0] else -skipped)
                self.explain_value(explanation, index, value)
