"""Cuts from what a Boolean implies: implied bounds, and rows that are tighter while it has one of its values.

The second kind also shrinks a big M to what propagation shows to be enough.

Source: Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems", ORSA Journal on
Computing 6(4), 1994.
Here the kernel does the probing, and only for Booleans that are fractional.
"""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import (
    Pair,
    Vector,
    bit_of,
    sort_pairs,
    truncate,
    with_bit,
    without_bit,
)

from fzn_backend.lp.cuts.cut import Cut, at_most
from fzn_backend.lp.cuts.point import MODEST_SUM, Point

IMPLICATION_STEPS = 30_000  # A round of cuts from probing takes about this many steps at most.

# From a side and a bound on it to those that follow. A side is twice a column, plus one for minus that column.
Probe = Callable[[int, int], list[tuple[int, int]]]


class Implications:
    implied: Vector[Vector[Pair]]  # for each side of a Boolean, by its being at its greatest
    is_probed: Vector[int]
    ranking: Vector[Pair]
    drops: Vector[int]  # for each side of a row: how far the implied bounds lower its greatest sum
    dropped: Vector[int]
    excesses: Vector[int]  # for each side of a row, or -1 if not yet known

    def __init__(self, probe: Probe, columns: int) -> None:
        """It probes the first so many columns."""
        self.probe = probe
        self.implied.resize(2 * columns)
        self.is_probed.resize(2 * columns)
        self.cuts: list[Cut] = []

    def __call__(self, point: Point) -> list[Cut]:
        self.point, self.cuts = point, []
        self.drops.assign(2 * self.point.model_rows, 0)
        self.excesses.assign(2 * self.point.model_rows, -1)
        self.ranking.clear()
        for column in range(self.implied.size() >> 1):
            if self.point.is_binary(column) and self.point.distance(column) > 0.01:
                self.ranking.push_back((-truncate(1e6 * self.point.distance(column)), column))
        sort_pairs(self.ranking)
        end = self.point.steps + IMPLICATION_STEPS
        for item in self.ranking:
            if self.point.steps < end:
                self.separate(with_bit(item[1], 0))
                self.separate(with_bit(item[1], 1))
        return self.cuts

    def least(self, side: int) -> int:
        return -self.point.spans[without_bit(side)][1] if bit_of(side) else self.point.spans[without_bit(side)][0]

    def rise(self, side: int) -> float:
        """Of the point, above the least value."""
        return self.point.values[without_bit(side)] * (1 - 2 * bit_of(side)) - self.least(side)

    def separate(self, switch: int) -> None:
        if not self.is_probed[switch]:
            for side, bound in self.probe(switch, self.least(switch) + 1):
                self.implied[switch].push_back((side, self.point.program.in_grains(without_bit(side), bound)))
            self.is_probed[switch] = 1
            self.point.steps += 10 + 2 * self.implied[switch].size()
        truth = self.rise(switch)
        for implication in self.implied[switch]:
            side, gain = implication[0], implication[1] - self.least(implication[0])
            if gain > 0 and self.point.reach(without_bit(side)) < MODEST_SUM:
                if gain * truth > self.rise(side) + 0.01:
                    self.add_cut([(2 * bit_of(side) - 1, without_bit(side))], -self.least(side), gain, switch)
                self.lower_rows(side, gain)
        for side in self.dropped:
            row, sign = without_bit(side), 1 - 2 * bit_of(side)
            if self.excesses[side] < 0:
                self.excesses[side] = max(self.point.excess(row, sign), 0)
            spare = self.drops[side] - self.excesses[side]
            if self.excesses[side] and spare * truth > max(self.point.slack(row, sign), 0.0) + 0.01:
                terms = [(sign * term[0], term[1]) for term in self.point.program.rows[row]]
                self.add_cut(terms, sign * self.point.limit(row, sign), spare, switch)
            self.drops[side] = 0
        self.dropped.clear()

    def lower_rows(self, side: int, gain: int) -> None:
        self.point.steps += 1 + (self.point.users[without_bit(side)].size() >> 3)
        for user in self.point.users[without_bit(side)]:
            if user[1] < self.point.model_rows and self.point.program.magnitudes[user[1]] < MODEST_SUM:
                lowered = with_bit(user[1], 0 if (user[0] > 0) == (bit_of(side) == 1) else 1)
                if not self.drops[lowered]:
                    self.dropped.push_back(lowered)
                self.drops[lowered] += abs(user[0]) * gain

    def add_cut(self, terms: list[Pair], limit: int, spare: int, switch: int) -> None:
        """The terms stay that much below the limit while the switch is at its greatest."""
        members = [(weight, (1, column, 0)) for weight, column in terms]
        members.append((spare, (1 - 2 * bit_of(switch), without_bit(switch), -self.least(switch))))
        self.point.steps += len(members)
        self.cuts.append(at_most(members, limit))
