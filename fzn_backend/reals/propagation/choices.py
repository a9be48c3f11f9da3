"""A real is at most each entry that is selected, and some entry is.

Elements, maxima and absolute values are made of this. It only copies bounds, so it works on the codes as they are.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    LARGEST,
    Literal,
    Pair,
    Vector,
    bound_of,
    negated,
    opposite,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class RealChoice(Propagator):
    """Only the bound on the result is explained lazily."""

    selectors: Vector[Literal]
    entries: Vector[Pair]  # a real and 0, or variable 0 and the code of a constant

    def __init__(self, engine: Engine, result: int, selectors: list[Literal], entries: list[Pair]) -> None:
        """A clause must demand one of the selectors."""
        super().__init__(engine, EARLY, 2 * len(entries))
        self.result, self.selectors, self.entries = result, selectors, entries
        self.watch(self.result)
        for place in range(self.entries.size()):
            self.watch(opposite(self.entries[place][0]))
            self.watch_both(variable_of(self.selectors[place]))

    def propagate(self) -> bool:
        least, most = self.trail.lower[self.result], -LARGEST
        for place in range(self.entries.size()):
            selector = self.selectors[place]
            if self.trail.is_false(selector):
                continue
            variable, offset = self.entries[place]
            high = self.trail.upper(variable)
            if high + offset < least:
                self.trail.because((self.result, high + offset + 1))
                self.trail.because((opposite(variable), -high))
                if not self.trail.conclude(negated(selector)):
                    return False
                continue
            most = max(most, high + offset)
            if variable and self.trail.holds(selector) and self.trail.lower[variable] < least:
                self.trail.because((self.result, least))
                self.trail.because(selector)
                self.trail.conclude((variable, least))
        return self.infer((opposite(self.result), -most), 0)

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        for place in range(self.entries.size()):
            variable, offset = self.entries[place]
            if variable and explanation.held((opposite(variable), bound_of(literal))):
                explanation.add((opposite(variable), bound_of(literal)))
            elif variable or offset > -bound_of(literal):
                explanation.add(negated(self.selectors[place]))
