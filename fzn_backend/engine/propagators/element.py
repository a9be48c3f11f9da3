"""result = entries[k] for the one choice k that is true, on bounds.

A choice is false because its entry and the result lie apart. The chosen entry follows the result.
The result's bound holds because each entry has that bound or is not chosen.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Vector,
    bound_of,
    negated,
    on_side,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class ElementBounds(Propagator):
    """A side is 0 for lower bounds and 1 for upper ones. Tags are choices; the next one is the result."""

    choices: Vector[Literal]
    entries: Vector[int]
    supports: Vector[int]  # for each side, the choice that last held the result's bound in place

    def __init__(self, engine: Engine, result: int, choices: list[Literal], entries: list[int]) -> None:
        super().__init__(engine, EARLY, len(entries))
        self.result = result
        self.choices = choices
        self.entries = entries
        self.supports.resize(2)
        self.watch_both(self.result, self.entries.size())
        for index in range(self.entries.size()):
            self.watch_both(self.entries[index], index)
            self.watch_both(variable_of(self.choices[index]), index)

    def propagate(self) -> bool:
        count = self.entries.size()
        self.cost = 4
        has_result_moved = False
        for index in self.queue.changed[self.identifier]:
            if index == count:
                has_result_moved = True
            elif not self.filter_choice(index):
                return False
        if has_result_moved:
            self.cost += count
            for index in range(count):
                if not self.filter_choice(index):
                    return False
        return self.bound_result(0) and self.bound_result(1)

    def filter_choice(self, index: int) -> bool:
        choice = self.choices[index]
        if self.trail.is_false(choice):
            return True
        for side in range(2):
            entry, result = on_side(self.entries[index], side), on_side(self.result, side)
            if self.trail.holds(choice):
                if not self.trail.keep_apart(entry, result, 0, choice):
                    return False
            elif self.trail.lower[entry] > self.trail.upper(result):
                self.trail.because_apart(entry, result, 1)
                return self.trail.conclude(negated(choice))
        return True

    def bound_result(self, side: int) -> bool:
        current = self.trail.lower[on_side(self.result, side)]
        support = self.supports[side]
        entry = on_side(self.entries[support], side)
        if not self.trail.is_false(self.choices[support]) and self.trail.lower[entry] <= current:
            return True
        lowest = self.trail.upper(on_side(self.result, side)) + 1
        self.cost += self.entries.size()
        for index in range(self.entries.size()):
            low = self.trail.lower[on_side(self.entries[index], side)]
            if low < lowest and not self.trail.is_false(self.choices[index]):
                lowest, self.supports[side] = low, index
                if lowest <= current:
                    return True
        literal = on_side(self.result, side), lowest
        return self.trail.is_creeping(literal) or self.infer(literal, side)

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        for index in range(self.entries.size()):
            entry = on_side(self.entries[index], payload)
            excluded = negated(self.choices[index])
            if self.trail.root[variable_of(excluded)] >= bound_of(excluded):
                continue
            if explanation.held((entry, bound_of(literal))):
                explanation.add((entry, bound_of(literal)))
            else:
                explanation.add(excluded)
