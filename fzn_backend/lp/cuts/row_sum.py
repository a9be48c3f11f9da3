"""A sum of multiples of rows, in exact integers."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.numeric import gcd

from fzn_backend.lp.cuts.cut import Cut
from fzn_backend.lp.cuts.point import TOLERANCE, Point

LARGEST_MAGNITUDE = 2.0**56  # it leaves room for measuring all terms from their bounds


class RowSum:
    """A method that returns False has changed nothing, because the numbers would be too large."""

    weights: Vector[int]  # for each column
    columns: Vector[int]  # those that may have one
    is_listed: Vector[int]
    multiples: Vector[Pair]  # (multiplier, row)
    magnitude: float

    def __init__(self, point: Point) -> None:
        self.point = point
        self.weights.resize(self.point.spans.size())
        self.is_listed.resize(self.point.spans.size())

    def clear(self) -> None:
        for column in self.columns:
            self.weights[column] = self.is_listed[column] = 0
        self.columns.clear()
        self.multiples.clear()
        self.magnitude = 0.0

    def add_term(self, weight: int, column: int) -> None:
        self.weights[column] += weight
        if not self.is_listed[column]:
            self.is_listed[column] = 1
            self.columns.push_back(column)

    def add(self, multiplier: int, row: int) -> bool:
        magnitude = self.magnitude + fabs(multiplier) * self.point.program.magnitudes[row]
        if magnitude > LARGEST_MAGNITUDE:
            return False
        self.magnitude = magnitude
        self.multiples.push_back((multiplier, row))
        self.point.steps += 1 + (self.point.program.rows[row].size() >> 4)
        for term in self.point.program.rows[row]:
            self.add_term(multiplier * term[0], term[1])
        return True

    def has_row(self, row: int) -> bool:
        for multiple in self.multiples:
            if multiple[1] == row:
                return True
        return False

    def canceller(self, column: int) -> Pair:
        """The column's coefficient in the shortest tight row that is not in the sum, and that row, or else row 0."""
        best = (0, 0)
        self.point.steps += self.point.users[column].size() >> 3
        for user in self.point.users[column]:
            row = user[1]
            is_tight = min(self.point.slack(row, 1), self.point.slack(row, -1)) < TOLERANCE
            is_shorter = not best[1] or self.point.program.rows[row].size() < self.point.program.rows[best[1]].size()
            is_plain = row < self.point.model_rows and row != self.point.ceilings[column][1]
            if is_tight and is_shorter and is_plain and not self.has_row(row):
                best = user
        return best

    def cancel(self, column: int, coefficient: int, row: int) -> bool:
        """Add the multiple of the row that takes the column out, after scaling the sum if that is needed."""
        weight = self.weights[column]
        divisor = gcd(weight, coefficient)
        factor, multiplier = abs(coefficient) // divisor, (-weight if coefficient > 0 else weight) // divisor
        if factor * self.magnitude + fabs(multiplier) * self.point.program.magnitudes[row] > LARGEST_MAGNITUDE / 2:
            return False
        self.magnitude *= factor
        for listed in self.columns:
            self.weights[listed] *= factor
        for place in range(self.multiples.size()):
            self.multiples[place] = (factor * self.multiples[place][0], self.multiples[place][1])
        return self.add(multiplier, row)

    def cut(self, limit: int) -> Cut:
        self.point.steps += self.columns.size()
        terms = [(self.weights[column], column) for column in self.columns if self.weights[column]]
        return Cut(tuple(terms), limit)
