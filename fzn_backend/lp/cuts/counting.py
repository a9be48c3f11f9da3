"""Counting arguments: the capacities of all the choices of an item are added up, and every item takes one choice.

What is left of the sum says that the open bins or warehouses hold the whole demand, and it is rounded.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector

from fzn_backend.lp.cuts.cut import Cut
from fzn_backend.lp.cuts.point import Point
from fzn_backend.lp.cuts.rounding import Rounding
from fzn_backend.lp.cuts.row_sum import RowSum


def counting_cuts(point: Point) -> list[Cut]:
    return Counting(point).separate()


class Counting:
    items: Vector[Pair]  # the rows of which exactly one literal is true, each after the sign that makes those positive
    is_counted: Vector[int]

    def __init__(self, point: Point) -> None:
        self.point, self.total, self.rounding = point, RowSum(point), Rounding(point)
        for row in range(1, self.point.model_rows):
            for sign in range(-1, 2, 2):
                if self.is_choice(row) and self.point.excess(row, -sign) == 1:
                    self.items.push_back((sign, row))
        self.is_counted.resize(self.items.size())

    def is_choice(self, row: int) -> bool:
        if self.point.limit(row, 1) != self.point.limit(row, -1) or self.point.program.rows[row].size() < 3:
            return False
        for term in self.point.program.rows[row]:
            if abs(term[0]) != 1 or self.point.is_broad(term[1]):
                return False
        return True

    def separate(self) -> list[Cut]:
        """The first few items that are in no sum yet each start one."""
        starts = 0
        for place in range(self.items.size()):
            if not self.is_counted[place] and starts < 4:
                starts += 1
                if self.add_capacities(self.items[place]):
                    self.count_items()
                    self.rounding.take(self.total, 1)
                    self.rounding.separate()
        return self.rounding.cuts

    def add_capacities(self, item: Pair) -> bool:
        """The item must weigh the same in all of them."""
        self.total.clear()
        weight = 0
        for term in self.point.program.rows[item[1]]:
            if self.point.is_binary(term[1]):
                coefficient, row = self.capacity_of(term[1], item[0] * term[0], weight, item[1])
                weight = abs(coefficient)
                sign = 1 if coefficient * item[0] * term[0] > 0 else -1
                if not row or self.total.has_row(row) or not self.total.add(sign, row):
                    return False
        return weight > 0

    def capacity_of(self, column: int, sign: int, weight: int, choice_row: int) -> Pair:
        """Its coefficient in the longest row that limits the literal, and that row, or else row 0."""
        best, length = (0, 0), 2
        for user in self.point.users[column]:
            coefficient, row = user
            is_alike = row != choice_row and (not weight or abs(coefficient) == weight)
            self.point.steps += 1
            if is_alike and self.point.program.rows[row].size() > length:
                self.point.steps += self.point.program.rows[row].size() >> 4
                if self.point.excess(row, sign * coefficient) > 0:
                    best, length = user, self.point.program.rows[row].size()
        return best

    def count_items(self) -> None:
        for place in range(self.items.size()):
            sign, row = self.items[place]
            least = LARGEST
            self.point.steps += 1 + (self.point.program.rows[row].size() >> 4)
            for term in self.point.program.rows[row]:
                if self.point.is_binary(term[1]):
                    least = min(least, sign * term[0] * self.total.weights[term[1]])
            if 0 < least < LARGEST and self.total.add(-sign * least, row):
                self.is_counted[place] = 1
