"""Sets of integers as sorted ranges, so that their cost never follows their width."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

LIMIT = 2**62  # variables range over at most -LIMIT..LIMIT
UNBOUNDED = 2**63  # a bound that the model did not give


class IntegerSet:
    def __init__(self, ranges: Iterable[tuple[int, int]]) -> None:
        """The ranges must be ascending and disjoint; empty ones are dropped and neighbours joined."""
        joined: list[tuple[int, int]] = []
        for low, high in ranges:
            if low > high:
                continue
            if joined and joined[-1][1] + 1 >= low:
                joined[-1] = joined[-1][0], max(high, joined[-1][1])
            else:
                joined.append((low, high))
        self.ranges = tuple(joined)
        self.low, self.high = (joined[0][0], joined[-1][1]) if joined else (1, 0)

    @staticmethod
    def between(low: int, high: int) -> IntegerSet:
        return IntegerSet([(low, high)])

    @staticmethod
    def of(values: Iterable[int]) -> IntegerSet:
        return IntegerSet([(value, value) for value in sorted(set(values))])

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def __contains__(self, value: Any) -> bool:
        index = bisect_right(self.ranges, (value, inf))
        return index > 0 and value <= self.ranges[index - 1][1]

    def __iter__(self) -> Iterator[int]:
        for low, high in self.ranges:
            yield from range(low, high + 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntegerSet) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return hash(self.ranges)

    def __repr__(self) -> str:
        return " union ".join(f"{low}..{high}" for low, high in self.ranges) or "{}"

    def __and__(self, other: IntegerSet) -> IntegerSet:
        if self is other or (len(other.ranges) == 1 and other.low <= self.low and self.high <= other.high):
            return self
        common = []
        mine = theirs = 0
        while mine < len(self.ranges) and theirs < len(other.ranges):
            (low, high), (other_low, other_high) = self.ranges[mine], other.ranges[theirs]
            common.append((max(low, other_low), min(high, other_high)))
            mine += 1 if high <= other_high else 0
            theirs += 1 if other_high <= high else 0
        return IntegerSet(common)

    def size(self) -> int:
        return sum(high - low + 1 for low, high in self.ranges)

    def gaps(self) -> list[tuple[int, int]]:
        return [(left[1] + 1, right[0] - 1) for left, right in zip(self.ranges, self.ranges[1:], strict=False)]

    def complement(self, low: int, high: int) -> IntegerSet:
        outside = [(low, self.low - 1), *self.gaps(), (self.high + 1, high)] if self else [(low, high)]
        return IntegerSet(outside) & IntegerSet.between(low, high)

    def preimage(self, scale: int, offset: int) -> IntegerSet:
        """The x for which scale * x + offset is in the set."""
        if scale == 1 and offset == 0:
            return self
        if scale > 0:
            return IntegerSet((-((offset - low) // scale), (high - offset) // scale) for low, high in self.ranges)
        return IntegerSet((-((offset - high) // scale), (low - offset) // scale) for low, high in reversed(self.ranges))


BOOLEAN = IntegerSet.between(0, 1)
ALL_INTEGERS = IntegerSet.between(-UNBOUNDED, UNBOUNDED)
