"""condition -> sum(weight * variable) != value, with positive weights and no overflow.

It acts when at most one variable is open, and explains by the values of the others.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    FIRST,
    WHEN_FIXED,
    Literal,
    Pair,
    Vector,
    negated,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class NotEqual(Propagator):
    terms: Vector[Pair]  # (weight, variable)
    last_open: int  # where the search for open terms resumes

    def __init__(self, engine: Engine, terms: list[Pair], value: int, condition: Literal) -> None:
        super().__init__(engine, FIRST, 2 + len(terms))
        self.engine = engine
        self.equalities = self.engine.equalities
        self.terms = terms
        self.value = value
        self.condition = condition
        for term in self.terms:
            self.watch_both(term[1], WHEN_FIXED)
        self.watch(variable_of(self.condition))

    def propagate(self) -> bool:
        if self.trail.is_false(self.condition) or (self.terms.size() > 8 and self.has_two_open()):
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
        if not self.trail.holds(self.condition) or not self.equalities.contains(spared, rest):
            return True
        self.because_others(spared)
        self.trail.because(self.condition)
        return self.engine.exclude(spared, rest)

    def has_two_open(self) -> bool:
        """Whether two terms are open. Those that it finds move to the front, where the next run looks first."""
        self.cost = 4
        for front in range(2):
            for _ in range(self.terms.size()):
                if not self.trail.is_fixed(self.terms[front][1]):
                    break
                self.cost += 1
                self.last_open = self.last_open + 1 if 1 < self.last_open + 1 < self.terms.size() else 2
                if not self.trail.is_fixed(self.terms[self.last_open][1]):
                    self.terms[front], self.terms[self.last_open] = self.terms[self.last_open], self.terms[front]
            if self.trail.is_fixed(self.terms[front][1]):
                return False
        return True

    def because_others(self, spared: int) -> None:
        for term in self.terms:
            if term[1] != spared:
                self.equalities.because_fixed(term[1])
