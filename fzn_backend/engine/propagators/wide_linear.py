"""condition -> sum(weight * variable) <= limit, for sums that need more than 64 bits.

A step is explained by the other terms' lower bounds, each weakened in turn by the slack left.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Pair,
    Vector,
    bound_of,
    narrow,
    negated,
    opposite,
    variable_of,
    widen,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class WideLinear(Propagator):
    """The payload is the index of the term that was bounded, or -1 for the condition."""

    terms: Vector[Pair]  # (weight, variable)

    def __init__(self, engine: Engine, terms: list[Pair], limit: int, condition: Literal) -> None:
        super().__init__(engine, EARLY, 4 * len(terms))
        self.terms = terms
        self.limit = limit
        self.condition = condition
        for term in self.terms:
            self.watch(term[1])
        self.watch(variable_of(self.condition))

    def propagate(self) -> bool:
        slack = self.limit
        for term in self.terms:
            slack -= widen(term[0]) * self.trail.lower[term[1]]
        if slack < 0:
            return self.infer(negated(self.condition), -1)
        if not self.trail.holds(self.condition):
            return True
        for index in range(self.terms.size()):
            weight, variable = self.terms[index]
            low = widen(self.trail.lower[variable])
            if weight * (self.trail.upper(variable) - low) > slack:
                self.infer((opposite(variable), -narrow(low + slack // weight)), index)
        return True

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        if payload >= 0:
            explanation.add(self.condition)
        slack = -self.limit - 1
        for index in range(self.terms.size()):
            weight, variable = self.terms[index]
            slack += widen(weight) * (1 - bound_of(literal) if index == payload else explanation.lower(variable))
        for index in range(self.terms.size()):
            weight, variable = self.terms[index]
            if index != payload:
                low = widen(explanation.lower(variable))
                bound = max(narrow(low - slack // weight), self.trail.root[variable])
                slack -= weight * (low - bound)
                explanation.add((variable, bound))

    def inequality(self, payload: int = 0) -> tuple[list[tuple[int, int]], int, Literal]:
        return list(self.terms), self.limit, self.condition
