"""No two variables share a value: bounds consistency, by Hall intervals.

An interval that holds as many variables as values is closed to the others. The explanation is
that those variables lie in it, and that the one which is pushed does not lie below it.

Source: Downing, Feydy and Stuckey, "Explaining alldifferent", ACSC 2012.
Here Hall intervals are found by counting, in quadratic time, and not by the O(n log n) algorithm with union-find.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LATE, Literal, Pair, Vector, on_side, sort_pairs

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class AllDifferentBounds(Propagator):
    """Side 1 is the same rule on the negated terms."""

    terms: Vector[Pair]  # (variable, offset)
    lows: Vector[int]
    by_low: Vector[Pair]  # (lower bound, index), ascending
    by_high: Vector[Pair]
    counts: Vector[int]  # for each place in by_low, the terms seen so far that start there or later

    def __init__(self, engine: Engine, terms: list[Pair], optional: bool) -> None:
        super().__init__(engine, LATE, len(terms) * (len(terms) + 30))
        self.terms = terms
        self.optional = optional
        self.lows.resize(self.terms.size())
        for term in self.terms:
            self.watch_both(term[0])

    def propagate(self) -> bool:
        return self.raise_lower_bounds(0) and self.raise_lower_bounds(1)

    def at_least(self, index: int, side: int, bound: int) -> Literal:
        variable, offset = self.terms[index]
        return on_side(variable, side), bound + offset if side else bound - offset

    def raise_lower_bounds(self, side: int) -> bool:
        count = self.terms.size()
        self.by_low.clear()
        self.by_high.clear()
        for index in range(count):
            variable, zero = self.at_least(index, side, 0)
            self.lows[index] = self.trail.lower[variable] - zero
            self.by_low.push_back((self.lows[index], index))
            self.by_high.push_back((self.trail.upper(variable) - zero, index))
        sort_pairs(self.by_low)
        sort_pairs(self.by_high)
        self.counts.assign(count, 0)
        first = 0  # intervals that start before this place are too long to fill
        for last in range(count):
            high, index = self.by_high[last]
            while first < count and self.by_low[first][0] + count <= high and self.by_low[first][0] < self.lows[index]:
                first += 1
            widest = -1
            for place in range(first, count):
                low = self.by_low[place][0]
                if low > self.lows[index]:
                    break
                self.counts[place] += 1
                if low + self.counts[place] > high + 1:
                    self.because_inside(side, last, low, high)
                    return self.trail.fail()
                if widest < 0 and low + self.counts[place] == high + 1:
                    widest = place
            if widest < 0:
                continue
            for later in range(last + 1, count):
                low, other = self.by_low[widest][0], self.by_high[later][1]
                if self.lows[other] >= low and not self.trail.holds(self.at_least(other, side, high + 1)):
                    self.because_inside(side, last, low, high)
                    self.trail.because(self.at_least(other, side, low))
                    if not self.trail.conclude(self.at_least(other, side, high + 1)):
                        return False
        return True

    def because_inside(self, side: int, last: int, low: int, high: int) -> None:
        for place in range(last + 1):
            index = self.by_high[place][1]
            if self.lows[index] >= low:
                self.trail.because(self.at_least(index, side, low))
                self.trail.because(self.at_least(index, 1 - side, -high))
