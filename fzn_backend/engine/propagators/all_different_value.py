"""No two variables share a value, except the listed ones. For domains too large to encode.

A value is taken out of a domain because another variable has it: at once, or among very many
variables only when search turns to that domain, which keeps a descent linear.

Source: Downing, Feydy and Stuckey, "Explaining alldifferent", ACSC 2012.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Map, Pair, Vector, halved

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.propagators.value_filter import ValueFilter


class AllDifferentValue(ValueFilter):
    exceptions: Vector[Pair]  # ranges
    takers: Map  # for a value, the term that was last fixed to it
    claims: Vector[int]  # for each term, the value that it was last fixed to
    runs: int  # cells: for each side, the start and the end of a long run of taken values that was skipped
    stamps: Vector[int]
    stamp: int

    def __init__(self, engine: Engine, terms: list[Pair], exceptions: list[Pair], is_deferred: bool) -> None:
        super().__init__(engine, terms, is_deferred)
        self.exceptions = exceptions
        self.is_deferred = is_deferred
        self.claims.resize(self.terms.size())
        self.stamps.resize(self.terms.size())
        self.runs = self.trail.cells.size()
        for _ in range(4):
            self.trail.add_cell(0)

    def propagate(self) -> bool:
        self.cost = 4
        self.stamp += 1
        for index in self.queue.changed[self.identifier]:
            if self.stamps[index] != self.stamp:
                self.stamps[index] = self.stamp
                if not self.skip_values(index) or (self.trail.is_fixed(self.terms[index][0]) and not self.claim(index)):
                    return False
        return True

    def claim(self, index: int) -> bool:
        value = self.least_value(index)
        if self.is_exception(value):
            return True
        if self.takers.count(self.claims[index]) and self.takers[self.claims[index]] == index:
            self.takers.erase(self.claims[index])
        self.claims[index] = value
        self.takers[value] = index
        if self.is_deferred:
            return True
        for other in range(self.terms.size()):
            self.cost += 2
            if other != index and not self.remove_value(other, value):
                return False
        return True

    def is_exception(self, value: int) -> bool:
        index = 0
        while index < self.exceptions.size() and self.exceptions[index][1] < value:
            index += 1
        return index < self.exceptions.size() and self.exceptions[index][0] <= value

    def is_ruled_out(self, index: int, value: int) -> bool:
        if not self.takers.count(value):
            return False
        taker = self.takers[value]
        return taker != index and self.trail.is_fixed(self.terms[taker][0]) and self.least_value(taker) == value

    def first_allowed(self, index: int, side: int, bound: int, last: int) -> int:
        cell, start = self.runs + 2 * side, bound
        if bound < last and self.trail.cells[cell] <= bound < self.trail.cells[cell + 1]:
            start, bound = self.trail.cells[cell], self.trail.cells[cell + 1]
        bound = ValueFilter.first_allowed(self, index, side, bound, last)
        if bound > start + max(8, halved(self.trail.cells[cell + 1] - self.trail.cells[cell])):
            self.trail.store(cell, start)
            self.trail.store(cell + 1, bound)
        return bound

    def explain_value(self, explanation: Explanation, index: int, value: int) -> None:
        explanation.add_fixed(self.terms[self.takers[value]][0])
