"""The Lagrangian bound, in exact integers. Any duals of the right signs give a true one, so they may be rounded.

Source: Geoffrion, "Lagrangean relaxation for integer programming", Mathematical Programming Study 2, 1974.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector, halved, single_bit, truncate
from cython.cimports.fzn_backend.specialists.blocks.records import NEVER
from cython.cimports.libc.math import fabs, log2

from fzn_backend.engine.kernel.trail import Trail
from fzn_backend.specialists.blocks.kinds import Kind

SUM_BITS = 56.0  # No sum has more bits than this.
MOST_SCALE_BITS = 30.0


class Lagrangian:
    """Each row says that its sum is at least its limit, or equal to it. So only an equation has a negative dual."""

    limits: Vector[int]
    demands: Vector[int]  # the limits, less what the settled blocks give
    settled_cost: int  # with the constant
    duals: Vector[int]  # times the scale
    total: int  # the bound without the settled cost, times the scale
    work: int

    def __init__(self, kinds: list[Kind], limits: list[int], constant: int) -> None:
        self.kinds, self.limits, self.constant = kinds, limits, constant
        self.duals.resize(self.limits.size())

    def restrict(self, trail: Trail) -> None:
        """To the options that the kernel still allows."""
        self.demands.copy_from(self.limits)
        self.settled_cost = self.constant
        for kind in self.kinds:
            kind.read_options(trail)
            self.work += 10 + kind.literals.size() * kind.costs.size()
            for option in kind.settled_options:
                self.settled_cost += kind.costs[option]
                for entry in kind.entries[option]:
                    self.demands[entry[0]] -= entry[1]

    def reach(self, kind: Kind, boxes: Vector[float]) -> float:
        """No part of a path has a greater reduced cost either way, while the duals stay within these."""
        largest = 0.0
        for option in range(kind.costs.size()):
            size = fabs(kind.costs[option])
            for entry in kind.entries[option]:
                size += boxes[entry[0]] * fabs(entry[1])
            largest = max(largest, size)
        return largest * kind.network.depth

    def choose_scale(self, boxes: Vector[float]) -> bool:
        """For duals within these. False if even their whole parts could overflow."""
        magnitude = 1.0
        for row in range(self.limits.size()):
            magnitude += (1 + boxes[row]) * (1 + fabs(self.limits[row]))
        for kind in self.kinds:
            magnitude += kind.copies * kind.literals.size() * self.reach(kind, boxes)
        if log2(magnitude) > SUM_BITS:
            return False
        self.scale = single_bit(truncate(min(SUM_BITS - log2(magnitude), MOST_SCALE_BITS)))
        return True

    def begin(self, duals: Vector[float]) -> None:
        """Then `add` each kind."""
        self.total = 0
        for row in range(self.limits.size()):
            self.duals[row] = truncate(duals[row] * self.scale)
            self.total += self.duals[row] * self.demands[row]

    def add(self, kind: Kind) -> bool:
        """False if it has no path to price. Its network keeps the costs until another kind uses it."""
        if not kind.count or self.total == NEVER:
            return False
        kind.price(self.duals, self.scale)
        self.work += 20 + 2 * kind.costs.size() + (kind.network.size() >> 3)
        self.total = NEVER if kind.least >= halved(NEVER) else self.total + kind.count * kind.least
        return self.total < NEVER

    def bound(self, extra: int) -> int:
        """On the cost, if the reduced costs are so much above their least."""
        if self.total == NEVER or extra >= halved(halved(NEVER)):
            return LARGEST
        return self.settled_cost - (-self.total - extra) // self.scale

    def dear_options(self, duals: Vector[float], most: int) -> list[Pair]:
        """The open ones that no solution within this cost has, as the number of a kind and an option."""
        extras: list[tuple[int, int, int]] = []
        self.begin(duals)
        for number, kind in enumerate(self.kinds):
            if self.add(kind):
                kind.network.find_throughs()
                self.work += kind.network.size() >> 2
                for option in range(kind.costs.size()):
                    if kind.is_open[option] and kind.network.throughs[option] > kind.least:
                        extras.append((number, option, kind.network.throughs[option] - kind.least))
        self.work += 10 * len(extras)
        return [(number, option) for number, option, extra in extras if self.bound(extra) > most]
