"""The items that are confined to a range of bins must fit into those bins together.

It looks at the ranges that start at the first bin in use, or end at the last. An item that would not fit beside those
of a range leaves it. A step is explained by the bounds that confine the items, without the lightest that can be spared.

Source: Shaw, "A constraint for bin packing", CP 2004.
Here the bound on the bins comes from weights that a dual feasible function has changed, and it is explained.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LATE,
    Literal,
    Pair,
    Vector,
    high_half,
    index_of,
    low_half,
    on_side,
    opposite,
    packed,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class BinRanges(Propagator):
    """Places count the bins from zero. A payload is the first and the last place of a range."""

    items: Vector[Pair]  # (weight, variable), the lightest first
    rooms: Vector[int]  # the total capacity before each place
    slacks: Vector[int]  # scratch: of the range that ends at each place, counted from one end

    def __init__(self, engine: Engine, items: list[Pair], first: int, capacities: list[int]) -> None:
        """No variable may stand twice, or have a value outside the bins."""
        super().__init__(engine, LATE, 2 * len(items) + len(capacities))
        self.items, self.first, self.count = sorted(items), first, len(capacities)
        self.rooms.push_back(0)
        for capacity in capacities:
            self.rooms.push_back(self.rooms.back() + capacity)
        for item in self.items:
            self.watch_both(item[1])

    def propagate(self) -> bool:
        return self.sweep(0) and self.sweep(1)

    def sweep(self, side: int) -> bool:
        """Check the ranges that start at the first bin in use. Side 1 sees the bins in reverse."""
        start = self.trail.lower[on_side(self.items[0][1], side)]
        for item in self.items:
            start = min(start, self.trail.lower[on_side(item[1], side)])
        self.slacks.assign(self.count, 0)
        last = 0
        for item in self.items:
            offset = self.trail.upper(on_side(item[1], side)) - start
            self.slacks[offset] += item[0]
            last = max(last, offset)
        load, tightest = 0, self.items.back()[0]
        for offset in range(last + 1):
            load += self.slacks[offset]
            self.slacks[offset] = self.room(self.range_of(side, start, offset)) - load
            if self.slacks[offset] < 0:
                return self.infer((1, 1), self.range_of(side, start, offset))
            tightest = min(tightest, self.slacks[offset] if offset < last else tightest)
        for item in self.items:
            if item[0] > tightest and not self.push(on_side(item[1], side), item[0], side, start):
                return False
        return True

    def push(self, variable: int, weight: int, side: int, start: int) -> bool:
        """Move an item past the longest range that it could leave and has no room in."""
        for offset in range(self.trail.upper(variable) - start - 1, self.trail.lower[variable] - start - 1, -1):
            if weight > self.slacks[offset]:
                return self.infer((variable, start + offset + 1), self.range_of(side, start, offset))
        return True

    def range_of(self, side: int, start: int, offset: int) -> int:
        place = -start - offset - self.first if side else start - self.first
        return packed(place, place + offset)

    def room(self, payload: int) -> int:
        return self.rooms[low_half(payload) + 1] - self.rooms[high_half(payload)]

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        low, high = self.first + high_half(payload), self.first + low_half(payload)
        pushed, spare = variable_of(literal), -self.room(payload) - 1
        for item in self.items:
            weight, variable = item
            if index_of(variable) == index_of(pushed):
                spare += weight
                explanation.add((variable, low) if variable == pushed else (opposite(variable), -high))
            elif explanation.held((variable, low)) and explanation.held((opposite(variable), -high)):
                spare += weight
        for item in self.items:
            weight, variable = item
            is_confined = explanation.held((variable, low)) and explanation.held((opposite(variable), -high))
            if is_confined and index_of(variable) != index_of(pushed):
                if weight <= spare:
                    spare -= weight
                else:
                    explanation.add((variable, low))
                    explanation.add((opposite(variable), -high))
