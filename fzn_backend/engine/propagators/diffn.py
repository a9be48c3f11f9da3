"""No two solid boxes overlap, in any number of dimensions, with no literal for a pair.

Two boxes have two ways to lie apart in each dimension. When one way is left it pushes them both,
which is explained by the bounds that close the other ways.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LATE,
    Literal,
    Pair,
    Vector,
    bit_of,
    negated,
    variable_of,
    widen,
    without_bit,
)
from cython.cimports.fzn_backend.engine.propagators.tasks import (
    earliest_end,
    earliest_start,
    ends_from,
    latest_start,
    mirror,
    starts_from,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.tasks import Tasks


class Diffn(Tasks):
    """A box is a task in each dimension, one after another. Tags are boxes."""

    solids: Vector[Literal]
    longest: Vector[int]  # for each dimension
    stamps: Vector[int]
    stamp: int

    def __init__(self, engine: Engine, starts: list[Pair], sizes: list[int], solids: list[Literal]) -> None:
        super().__init__(engine, starts, sizes, LATE)
        self.solids = solids
        self.dimensions = self.count // self.solids.size()
        self.longest.resize(self.dimensions)
        self.stamps.resize(self.solids.size())
        for index in range(self.count):
            box, dimension = index // self.dimensions, index % self.dimensions
            self.longest[dimension] = max(self.longest[dimension], self.trail.upper(self.durations[index]))
            self.watch_task(2 * index, box)
        for box in range(self.solids.size()):
            self.watch(variable_of(self.solids[box]), box)

    def propagate(self) -> bool:
        self.stamp += 1
        self.cost = 4
        for box in self.queue.changed[self.identifier]:
            if self.stamps[box] != self.stamp and not self.is_loose(box):
                self.cost += 3 * self.solids.size()
                for other in range(self.solids.size()):
                    if other != box and not self.check_pair(box, other):
                        return False
            self.stamps[box] = self.stamp
        return True

    def is_loose(self, box: int) -> bool:
        """Whether a box has room to dodge any other in two dimensions, or is not solid."""
        ways = 0
        for dimension in range(self.dimensions):
            task = 2 * (box * self.dimensions + dimension)
            if widen(latest_start(self, task)) - earliest_end(self, task) >= self.longest[dimension]:
                ways += 1
        return ways > 1 or self.trail.is_false(self.solids[box])

    def way(self, box: int, other: int, number: int) -> Pair:
        """A way for two boxes to lie apart, as two tasks of which the first ends by the start of the second."""
        if bit_of(number):
            box, other = other, box
        return 2 * (box * self.dimensions + without_bit(number)), 2 * (other * self.dimensions + without_bit(number))

    def check_pair(self, box: int, other: int) -> bool:
        only = -1
        for number in range(2 * self.dimensions):
            first, second = self.way(box, other, number)
            if earliest_end(self, first) <= latest_start(self, second):
                if only >= 0:
                    return True
                only = number
        solid, other_solid = self.solids[box], self.solids[other]
        if not self.trail.holds(solid):
            solid, other_solid = other_solid, solid
        if only < 0 and self.trail.holds(solid):
            self.trail.because(solid)
            self.because_closed(box, other, -1)
            return self.trail.conclude(negated(other_solid))
        if only < 0 or not (self.trail.holds(solid) and self.trail.holds(other_solid)):
            return True
        first, second = self.way(box, other, only)
        for _ in range(2):
            time = earliest_end(self, first)
            if time > earliest_start(self, second):
                self.trail.carry(ends_from(self, first, time))
                self.trail.because(solid)
                self.trail.because(other_solid)
                self.because_closed(box, other, only)
                if not self.trail.conclude_carried(starts_from(self, second, time)):
                    return False
            first, second = mirror(second), mirror(first)
        return True

    def because_closed(self, box: int, other: int, spared: int) -> None:
        for number in range(2 * self.dimensions):
            if number != spared:
                first, second = self.way(box, other, number)
                self.because_cannot_precede(first, second)
