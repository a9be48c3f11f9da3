"""Chooses the sums of rows that are rounded: single rows, paths through their broad columns, and rows of the tableau.

A broad column that lies nearest to a variable upper bound is measured from that, so the roundings include flow covers.

Sources: that of rounding.py; Gomory, "An algorithm for the mixed integer problem", 1960.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, sort_pairs, truncate
from cython.cimports.libc.math import fabs, floor

from fzn_backend.base import tuning
from fzn_backend.lp.cuts.covers import Covers
from fzn_backend.lp.cuts.cut import Cut
from fzn_backend.lp.cuts.point import TOLERANCE, Point
from fzn_backend.lp.cuts.rounding import Rounding
from fzn_backend.lp.cuts.row_sum import RowSum

GOMORY_ROWS = 30  # A round of Gomory's cuts reads this many rows of the tableau.
AGGREGATED_ROWS = 6  # Mixed-integer rounding adds up at most this many rows.
GOMORY_SCALE = 720720 << 12  # with many divisors, so that most multipliers come out exact


def cover_cuts(point: Point) -> list[Cut]:
    return Aggregation(point).cover_rows()


def rounding_cuts(point: Point) -> list[Cut]:
    return Aggregation(point).round_paths()


def gomory_cuts(point: Point) -> list[Cut]:
    return Aggregation(point).round_tableau() if point.is_root else []


class Aggregation:
    ranking: Vector[Pair]

    def __init__(self, point: Point) -> None:
        self.point = point
        self.total, self.switched = RowSum(point), RowSum(point)
        self.rounding, self.covers = Rounding(point), Covers(point)
        self.longest = tuning.CUT_LENGTH

    def start_from(self, row: int) -> bool:
        """False unless it is a short row of the model."""
        self.total.clear()
        is_short = row < self.point.model_rows and self.point.program.rows[row].size() <= self.longest
        return is_short and self.total.add(1, row)

    def cover_rows(self) -> list[Cut]:
        for row in self.point.program.loaded:
            for sign in range(-1, 2, 2):
                if self.is_weighted(row) and self.point.excess(row, sign) > 0 and self.start_from(row):
                    self.covers.take(self.total, sign)
                    self.covers.separate()
        return self.covers.cuts

    def is_weighted(self, row: int) -> bool:
        for term in self.point.program.rows[row]:
            if abs(term[0]) > 1:
                return True
        return False

    def round_paths(self) -> list[Cut]:
        for row in self.point.program.loaded:
            if min(self.point.slack(row, 1), self.point.slack(row, -1)) < TOLERANCE and self.start_from(row):
                while not self.round_total() and self.total.multiples.size() < AGGREGATED_ROWS and self.extend():
                    pass
        return self.rounding.cuts

    def leeway(self, column: int) -> float:
        """Its distance from all its bounds, variable or not."""
        ceiling = self.point.ceilings[column]
        return min(self.point.distance(column), self.point.headroom(ceiling) if ceiling[1] else 1e300)

    def extend(self) -> bool:
        """Cancel the broad column that lies farthest from its bounds."""
        best, farthest, canceller = -1, TOLERANCE, (0, 0)
        for column in self.total.columns:
            if self.total.weights[column] and self.point.is_broad(column) and self.leeway(column) > farthest:
                coefficient, row = self.total.canceller(column)
                if row and self.total.columns.size() + self.point.program.rows[row].size() <= self.longest:
                    best, farthest, canceller = column, self.leeway(column), (coefficient, row)
        return best >= 0 and self.total.cancel(best, canceller[0], canceller[1])

    def round_total(self) -> bool:
        self.switched.clear()
        for multiple in self.total.multiples:
            self.switched.add(multiple[0], multiple[1])
        for column in self.total.columns:
            coefficient, row = self.point.ceilings[column]
            is_used = self.total.weights[column] and self.point.values[column] > self.point.spans[column][0] + TOLERANCE
            is_nearest = row and self.point.headroom((coefficient, row)) < self.point.distance(column) + TOLERANCE
            if is_used and is_nearest and not self.switched.has_row(row):
                self.switched.cancel(column, coefficient, row)
        count = len(self.rounding.cuts)
        for sign in range(-1, 2, 2):
            self.rounding.take(self.switched, sign)
            self.rounding.separate()
        return len(self.rounding.cuts) > count

    def round_tableau(self) -> list[Cut]:
        for column in range(self.point.values.size()):
            gap = fabs(self.point.values[column] - floor(self.point.values[column]) - 0.5)
            if gap < 0.49:
                self.ranking.push_back((truncate(1e6 * gap) + (0 if self.point.is_binary(column) else 10**6), column))
        sort_pairs(self.ranking)
        for place in range(min(self.ranking.size(), GOMORY_ROWS)):
            multiples = self.point.program.tableau_row(self.ranking[place][1])
            self.point.steps += self.point.program.loaded.size() >> 3
            if 0 < len(multiples) <= self.longest and self.add_up(multiples):
                self.rounding.take(self.total, 1)
                self.rounding.round_by(GOMORY_SCALE)
        return self.rounding.cuts

    def add_up(self, multiples: list[tuple[float, int]]) -> bool:
        self.total.clear()
        for multiplier, row in multiples:
            if not (fabs(multiplier) < 1e7 and self.total.add(truncate(floor(GOMORY_SCALE * multiplier + 0.5)), row)):
                return False
        return True
