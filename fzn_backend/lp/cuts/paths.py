"""Path inequalities for flows with fixed charges, such as the (l, S) inequalities of lot sizing.

A row is extended by one more row at a time. An amount that needs a switch is bounded by the limit of the first sum
that it stands in. That holds for all of them together, by the sum of the last amount that is switched on.

Source: Van Roy and Wolsey, "Valid inequalities and separation for uncapacitated fixed charge networks", Operations
Research Letters 4(3), 1985.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector

from fzn_backend.lp.cuts.cut import Affine, Cut, at_most
from fzn_backend.lp.cuts.point import TOLERANCE, Point
from fzn_backend.lp.cuts.row_sum import RowSum

PATH_ROWS = 30  # A path inequality comes from at most this many rows.


def path_cuts(point: Point) -> list[Cut]:
    return Paths(point).separate()


class Paths:
    """All columns are measured from their lower bounds."""

    switches: Vector[int]  # for each column, a Boolean that must leave a value for it to be positive, or -1
    offs: Vector[int]  # that value
    weights: Vector[int]  # for each column of the sum, by its place: its least weight so far
    charges: Vector[int]  # and the limit that its switch is multiplied by

    def __init__(self, point: Point) -> None:
        self.point, self.total = point, RowSum(point)
        self.switches.assign(self.point.spans.size(), -1)
        self.offs.resize(self.point.spans.size())
        for column in range(self.point.spans.size()):
            if self.point.ceilings[column][1]:
                self.find_switch(column)

    def find_switch(self, column: int) -> None:
        coefficient, row = self.point.ceilings[column]
        weight, switch = self.point.program.rows[row][1 if self.point.program.rows[row][0][1] == column else 0]
        off = self.point.spans[switch][0] + (1 if (weight > 0) == (coefficient > 0) else 0)
        room = self.point.limit(row, coefficient) - weight * off - coefficient * self.point.spans[column][0]
        if (room if coefficient > 0 else -room) < (1 if self.point.program.is_real[column] else abs(coefficient)):
            self.switches[column], self.offs[column] = switch, off

    def amount(self, column: int) -> float:
        return self.point.values[column] - self.point.spans[column][0]

    def opening(self, column: int) -> float:
        """How far its switch is on."""
        return abs(self.point.values[self.switches[column]] - self.offs[column])

    def separate(self) -> list[Cut]:
        cuts = []
        for row in self.point.program.loaded:
            for sign in range(-1, 2, 2):
                if row < self.point.model_rows and self.point.slack(row, sign) < TOLERANCE and self.begin(row, sign):
                    while self.total.multiples.size() < PATH_ROWS and self.extend():
                        self.note_sum()
                    if self.violation() > 0.01:
                        cuts.append(self.cut())
        return cuts

    def begin(self, row: int, sign: int) -> bool:
        has_switch = False
        for term in self.point.program.rows[row]:
            has_switch = has_switch or (self.switches[term[1]] >= 0 and sign * term[0] > 0)
        self.total.clear()
        self.weights.clear()
        self.charges.clear()
        if not (has_switch and self.point.program.rows[row].size() > 2 and self.total.add(sign, row)):
            return False
        self.note_sum()
        return True

    def note_sum(self) -> None:
        limit = 0
        for multiple in self.total.multiples:
            limit += multiple[0] * self.point.limit(multiple[1], multiple[0])
        for column in self.total.columns:
            limit -= self.total.weights[column] * self.point.spans[column][0]
        self.point.steps += 1 + (self.total.columns.size() >> 3)
        for place in range(self.total.columns.size()):
            column = self.total.columns[place]
            weight = self.total.weights[column]
            if place < self.weights.size():
                self.weights[place] = min(self.weights[place], weight)
            elif self.switches[column] >= 0 and weight * self.amount(column) > max(limit, 0) * self.opening(column):
                self.weights.push_back(weight)
                self.charges.push_back(max(limit, 0))
            else:
                self.weights.push_back(min(weight, 0))
                self.charges.push_back(0)

    def extend(self) -> bool:
        """Cancel the largest inflow that has no switch."""
        best, largest = -1, TOLERANCE
        for column in self.total.columns:
            flow = self.total.weights[column] * self.amount(column)
            if self.switches[column] < 0 and self.point.is_broad(column) and flow > largest:
                best, largest = column, flow
        if best < 0:
            return False
        coefficient, row = self.total.canceller(best)
        if not row or self.total.weights[best] % coefficient or self.point.slack(row, -coefficient) > TOLERANCE:
            return False
        return self.total.add(-self.total.weights[best] // coefficient, row)

    def violation(self) -> float:
        excess = 0.0
        for place in range(self.weights.size()):
            column = self.total.columns[place]
            excess += self.weights[place] * self.amount(column)
            excess -= self.charges[place] * self.opening(column) if self.charges[place] else 0.0
        return excess

    def cut(self) -> Cut:
        members: list[tuple[int, Affine]] = []
        self.point.steps += 2 * self.weights.size()
        for place in range(self.weights.size()):
            column = self.total.columns[place]
            members.append((self.weights[place], (1, column, -self.point.spans[column][0])))
            if self.charges[place]:
                switch, off = self.switches[column], self.offs[column]
                sign = 1 if off == self.point.spans[switch][0] else -1
                members.append((-self.charges[place], (sign, switch, -sign * off)))
        return at_most(members, 0)
