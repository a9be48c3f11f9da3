"""A sum of rows as one inequality over terms that start at zero, and the way back from such terms to a cut."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.libc.math import fabs

from fzn_backend.lp.cuts.cut import Cut
from fzn_backend.lp.cuts.point import MODEST_SUM, Point
from fzn_backend.lp.cuts.row_sum import RowSum


class Knapsack:
    """`sum(weight * term) <= limit`. A term is a column or a row's sum, measured from a bound: `sign * (it - base)`."""

    weights: Vector[int]
    distances: Vector[float]  # the values of the terms at the point
    reaches: Vector[int]
    keys: Vector[int]  # a column, or the complement of a row
    signs: Vector[int]
    bases: Vector[int]
    limit: int
    coefficients: Vector[int]  # of the cut in the making

    def __init__(self, point: Point) -> None:
        self.point = point
        self.result = RowSum(point)
        self.cuts: list[Cut] = []

    def take(self, total: RowSum, sign: int) -> None:
        """Each term is measured from its nearer bound."""
        self.weights.clear()
        self.distances.clear()
        self.reaches.clear()
        self.keys.clear()
        self.signs.clear()
        self.bases.clear()
        self.limit = 0
        self.point.steps += 2 + (total.columns.size() >> 3)
        for column in total.columns:
            low, high = self.point.spans[column]
            self.add(sign * total.weights[column], self.point.values[column], low, high, column)
        for multiple in total.multiples:
            low, high = self.point.program.ranges[multiple[1]]
            self.add(-sign * multiple[0], self.point.activities[multiple[1]], low, high, ~multiple[1])

    def add(self, weight: int, value: float, low: int, high: int, key: int) -> None:
        self.limit -= weight * low
        if weight and low < high:
            self.weights.push_back(weight)
            self.distances.push_back(value - low)
            self.reaches.push_back(high - low)
            self.keys.push_back(key)
            self.signs.push_back(1)
            self.bases.push_back(low)
            if high - value < value - low:
                self.complement(self.weights.size() - 1)

    def is_real(self, place: int) -> bool:
        """Whether the term may lie between two integers."""
        key = self.keys[place]
        return (self.point.program.is_real[key] if key >= 0 else self.point.has_reals[~key]) != 0

    def is_binary(self, place: int) -> bool:
        return self.reaches[place] == 1 and not self.is_real(place)

    def complement(self, place: int) -> None:
        """Measure the term from its other bound."""
        self.limit -= self.weights[place] * self.reaches[place]
        self.bases[place] += self.signs[place] * self.reaches[place]
        self.distances[place] = self.reaches[place] - self.distances[place]
        self.weights[place], self.signs[place] = -self.weights[place], -self.signs[place]

    def emit(self, limit: int) -> bool:
        """Keep `sum(coefficient * term) <= limit` if the point violates it and its numbers are modest."""
        size, total = fabs(limit), 0.0
        for place in range(self.keys.size()):
            key = self.keys[place]
            reach = self.point.reach(key) if key >= 0 else self.point.program.magnitudes[~key]
            size += fabs(self.coefficients[place]) * reach
            total += self.coefficients[place] * self.distances[place]
        if size > MODEST_SUM or total < limit + 0.01:
            return False
        self.result.clear()
        for place in range(self.keys.size()):
            key, weight = self.keys[place], self.coefficients[place] * self.signs[place]
            limit += weight * self.bases[place]
            if key >= 0:
                self.result.add_term(weight, key)
            elif weight and not self.result.add(weight, ~key):
                return False
        self.cuts.append(self.result.cut(limit))
        return True
