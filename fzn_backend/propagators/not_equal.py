"""condition -> sum(weight * variable) != value, with positive weights and no overflow.

It acts when at most one variable is open, and explains by the values of the others.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import FIRST, UNTAGGED, WHEN_FIXED, Literal, Pair, Vector, negated

from fzn_backend.kernel.engine import Engine
from fzn_backend.kernel.propagator import Propagator


class NotEqual(Propagator):
    terms: Vector[Pair]  # (weight, variable)

    def __init__(self, engine: Engine, terms: list[Pair], value: int, condition: Literal) -> None:
        super().__init__(engine.agenda, FIRST, 2 + len(terms))
        self.engine = engine
        self.terms = terms
        self.value = value
        self.condition = condition
        for term in self.terms:
            self.watch_both(term[1], WHEN_FIXED)
        self.watch(self.condition[0], UNTAGGED)

    def propagate(self) -> bool:
        if self.trail.is_false(self.condition):
            return True
        rest, spared, spared_weight = self.value, -1, 0
        for term in self.terms:
            weight, variable = term
            if self.trail.is_fixed(variable):
                rest -= weight * self.trail.lower[variable]
            elif spared >= 0:
                return True
            else:
                spared, spared_weight = variable, weight
        if spared < 0:
            if rest != 0:
                return True
            self.because_others(spared)
            return self.trail.conclude(negated(self.condition))
        if spared_weight != 1:
            if rest % spared_weight != 0:
                return True
            rest //= spared_weight
        if not self.trail.holds(self.condition) or not self.engine.equalities.contains(spared, rest):
            return True
        self.because_others(spared)
        self.trail.because(self.condition)
        return self.engine.exclude(spared, rest)

    def because_others(self, spared: int) -> None:
        for term in self.terms:
            if term[1] != spared:
                self.engine.equalities.because_fixed(term[1])
