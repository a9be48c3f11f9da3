"""Path inequalities for flows with fixed charges, such as the (l, S) inequalities of lot sizing.

A row is extended by one more row at a time. An amount that needs a switch is bounded by the limit of some sum that it
stands in. That holds for all of them together, by the last of those sums that has an amount switched on. Each sum that
is used lets its outflows count against the cut, as a backlog does, so a dynamic programme chooses the sums.

Source: Van Roy and Wolsey, "Valid inequalities and separation for uncapacitated fixed charge networks", Operations
Research Letters 4(3), 1985; Pochet and Wolsey, "Lot-size models with backlogging", Mathematical Programming 40, 1988.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector

from fzn_backend.lp.cuts.cut import Affine, Cut, at_most
from fzn_backend.lp.cuts.point import TOLERANCE, Point
from fzn_backend.lp.cuts.row_sum import RowSum

PATH_ROWS = 30  # A path inequality comes from at most this many rows,
PATH_TERMS = 40  # each of at most this many terms.


def path_cuts(point: Point) -> list[Cut]:
    return Paths(point).separate()


class Paths:
    """All columns are measured from their lower bounds."""

    switches: Vector[int]  # for each column, a Boolean that must leave a value for it to be positive, or -1
    offs: Vector[int]  # that value
    # For each sum along the path, after an empty one.
    weights: Vector[Vector[int]]  # of the columns so far, by their places
    limits: Vector[int]
    violations: Vector[float]  # roughly, of the best cut whose last sum it is
    earlier: Vector[int]  # the sum before it in that cut
    least: Vector[int]  # scratch: the weights of a cut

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
        return max(self.point.values[column] - self.point.spans[column][0], 0.0)

    def opening(self, column: int) -> float:
        """How far its switch is on."""
        return abs(self.point.values[self.switches[column]] - self.offs[column])

    def separate(self) -> list[Cut]:
        cuts = []
        for row in self.point.program.loaded:
            for sign in range(-1, 2, 2):
                if row < self.point.model_rows and self.point.slack(row, sign) < TOLERANCE and self.is_start(row, sign):
                    for way in range(2):
                        last = self.follow(row, sign, way)
                        if self.violations[last] > 0.01:
                            cuts.append(self.cut(last))
        return cuts

    def is_start(self, row: int, sign: int) -> bool:
        has_switch = False
        for term in self.point.program.rows[row]:
            has_switch = has_switch or (self.switches[term[1]] >= 0 and sign * term[0] > 0)
        return has_switch and 2 < self.point.program.rows[row].size() <= PATH_TERMS

    def follow(self, row: int, sign: int, way: int) -> int:
        """The path that leaves the row by its first or its second inflow. Returns the last sum of its best cut."""
        self.total.clear()
        self.weights.resize(1)
        self.limits.assign(1, 0)
        self.violations.assign(1, 0.0)
        self.earlier.assign(1, 0)
        best, goes_on = 0, self.total.add(sign, row)
        while goes_on:
            self.note_sum()
            if self.violations.back() > self.violations[best]:
                best = self.limits.size() - 1
            goes_on = self.limits.size() <= PATH_ROWS and self.extend(way if self.limits.size() == 2 else 0)
        return 0 if way and best == 1 else best

    def gain(self, last: int, place: int) -> float:
        """What a column adds to the violation, if that sum is the first in the cut to have it."""
        column, weight = self.total.columns[place], self.weights[last][place]
        if weight > 0 and self.switches[column] >= 0:
            return max(weight * self.amount(column) - self.limits[last] * self.opening(column), 0.0)
        return min(weight, 0) * self.amount(column)

    def note_sum(self) -> None:
        limit, last = 0, self.limits.size()
        for multiple in self.total.multiples:
            limit += multiple[0] * self.point.limit(multiple[1], multiple[0])
        self.weights.emplace_back()
        for column in self.total.columns:
            limit -= self.total.weights[column] * self.point.spans[column][0]
            self.weights[last].push_back(self.total.weights[column])
        self.limits.push_back(max(limit, 0))
        self.point.steps += 1 + (self.total.columns.size() >> 3)
        gains, best, most = 0.0, 0, -1e300
        for before in range(last - 1, -1, -1):
            for place in range(self.weights[before].size(), self.weights[before + 1].size()):
                gains += self.gain(last, place)
            if self.violations[before] + gains > most:
                best, most = before, self.violations[before] + gains
        self.violations.push_back(most)
        self.earlier.push_back(best)

    def extend(self, skipped: int) -> bool:
        """Cancel an inflow of the last row that has no switch, unless nothing flows through that row."""
        chosen, flow = -1, 0.0
        for place in range(self.weights[self.weights.size() - 2].size(), self.total.columns.size()):
            column = self.total.columns[place]
            if self.switches[column] < 0 and self.point.is_broad(column):
                flow += self.amount(column)
                if self.total.weights[column] > 0:
                    chosen = column if skipped == 0 else chosen
                    skipped -= 1
        if chosen < 0 or flow < TOLERANCE:
            return False
        coefficient, row = self.total.canceller(chosen)
        if not row or self.total.weights[chosen] % coefficient or self.point.slack(row, -coefficient) > TOLERANCE:
            return False
        is_short = self.point.program.rows[row].size() <= PATH_TERMS
        return is_short and self.total.add(-self.total.weights[chosen] // coefficient, row)

    def cut(self, last: int) -> Cut:
        """A column has its least weight in the sums that count for it. An amount is zero before its own."""
        members: list[tuple[int, Affine]] = []
        self.least.copy_from(self.weights[last])
        self.point.steps += self.least.size()
        while last:
            for place in range(self.weights[last].size()):
                self.least[place] = min(self.least[place], self.weights[last][place])
            for place in range(self.weights[self.earlier[last]].size(), self.weights[last].size()):
                column, is_charged = self.total.columns[place], self.gain(last, place) > 0
                weight = self.least[place] if is_charged else min(self.least[place], 0)
                if weight:
                    members.append((weight, (1, column, -self.point.spans[column][0])))
                if is_charged:
                    switch, off = self.switches[column], self.offs[column]
                    sign = 1 if off == self.point.spans[switch][0] else -1
                    members.append((-self.limits[last], (sign, switch, -sign * off)))
            last = self.earlier[last]
        return at_most(members, 0)
