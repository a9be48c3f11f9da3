"""The nodes that are functions of a weighted sum: linears, comparisons and gates, lookups, and conditional sums."""

from __future__ import annotations

from typing import NamedTuple

from cython.cimports.fzn_backend.engine.kernel.native import Vector, narrow, widen
from cython.cimports.fzn_backend.specialists.forward.records import AWAKE, TOTAL, Addend, Listener

from fzn_backend.base import tuning
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.specialists.forward.node import Node, Operand

RECOMPUTED_TERMS = 3  # A sum of at most this many terms is added up afresh, instead of being kept up to date.


class UnknownFormError(Exception):
    """The nodes cannot state a constraint: its numbers are too large, say, or its array is empty."""


class Sum(NamedTuple):
    weights: dict[Node, int]
    constant: int = 0

    def scaled(self, scale: int, offset: int = 0) -> Sum:
        return Sum({node: scale * weight for node, weight in self.weights.items()}, scale * self.constant + offset)

    def without(self, *nodes: Node) -> Sum:
        return Sum({node: weight for node, weight in self.weights.items() if node not in nodes}, self.constant)

    def span(self) -> tuple[int, int]:
        least = most = self.constant
        for node, weight in self.weights.items():
            least += weight * (node.low if weight > 0 else node.high)
            most += weight * (node.high if weight > 0 else node.low)
        return least, most

    def magnitude(self) -> int:
        """A bound on the size of its partial sums. It is an error if a node cannot add them up."""
        magnitude = largest = abs(self.constant)
        for node, weight in self.weights.items():
            magnitude += abs(weight) * max(node.high, -node.low)
            largest = max(largest, abs(weight))
        if magnitude.bit_length() > 126 or largest.bit_length() > 63:
            raise UnknownFormError
        return magnitude


class Linear(Node):
    """A long sum is kept up to date by its operands, unless it might overflow. Others are added up in 128 bits."""

    is_monotone = True
    count: int  # of its terms

    def __init__(self, total: Sum, span: tuple[int, int] | None = None) -> None:
        weights, constant = total
        self.may_overflow = total.magnitude() >= LIMIT // 2
        least, most = span or total.span()
        super().__init__([Operand(weight, node, 0) for node, weight in weights.items()], least, most)
        self.constant, self.count = constant, len(weights)
        self.unit = sum(map(abs, weights.values())) / len(weights) if weights else 1.0

    def as_sum(self) -> Sum:
        return Sum({node: scale for scale, node, _ in self.operands}, self.constant)

    def subscribe(self) -> None:
        self.is_incremental = self.count > RECOMPUTED_TERMS and not self.may_overflow
        for operand in self.operands:
            source: Node = operand[1]
            if self.is_incremental:
                self.effort = 2
                source.sums.push_back(Addend(self.cell + TOTAL, self.rank, operand[0]))
            else:
                source.readers.push_back(Listener(self.rank, 0, 0))

    def reset(self) -> None:
        if self.is_incremental:
            self.cells.values[self.cell + TOTAL] = self.add_up() + AWAKE

    def add_up(self) -> int:
        total, values = widen(self.constant), self.cells.values.data()
        for place in range(self.count):
            total += widen(self.reads[place].scale) * values[self.reads[place].cell]
        return narrow(total)

    def total(self) -> int:
        return self.cells.values[self.cell + TOTAL] - AWAKE if self.is_incremental else self.add_up()

    def compute(self) -> int:
        return self.total()

    def culprit(self, direction: int, chance: int) -> int:
        return (chance >> 2) % (1 + (self.count - 1 >> 2 * (chance & 3)) if self.is_priced else self.count)


class Threshold(Linear):
    """Whether the sum is at least zero. That covers the gates too."""

    def __init__(self, total: Sum) -> None:
        super().__init__(total, (0, 1))
        self.unit = 1.0

    def compute(self) -> int:
        return 1 if self.total() >= 0 else 0


class Equality(Linear):
    """Whether the sum is zero."""

    is_monotone = False

    def __init__(self, total: Sum) -> None:
        super().__init__(total, (0, 1))
        self.unit = 1.0

    def compute(self) -> int:
        return 1 if self.total() == 0 else 0


class Ceiling(Linear):
    """The sum over a positive divisor, rounded up."""

    def __init__(self, total: Sum, divisor: int) -> None:
        least, most = total.span()
        if max(-least, most, divisor) > LIMIT:
            raise UnknownFormError
        super().__init__(total, (-(-least // divisor), -(-most // divisor)))
        self.divisor = divisor

    def compute(self) -> int:
        return -(-self.total() // self.divisor)


class Table:
    """Constants, which many lookups may share."""

    numbers: Vector[int]

    def __init__(self, entries: list[int]) -> None:
        least, most = min(entries), max(entries)
        if max(-least, most) > LIMIT:
            raise UnknownFormError
        self.entries, self.least, self.most = entries, least, most
        self.numbers = entries


class Lookup(Linear):
    """The entry at the sum, counted from zero. The sum is the subscript of an array of any dimension."""

    is_monotone = False

    def __init__(self, subscript: Sum, table: Table) -> None:
        super().__init__(subscript, (table.least, table.most))
        self.table, self.unit = table, 1.0

    def compute(self) -> int:
        return self.table.numbers[self.total()]


class Conditional(Linear):
    """The sum while the guard has the wanted value, and otherwise a constant. It sleeps while it is that."""

    def __init__(self, guard: Node, wanted: int, total: Sum, otherwise: int) -> None:
        least, most = total.span()
        super().__init__(total, (min(least, otherwise), max(most, otherwise)))
        self.guard, self.wanted, self.otherwise = guard, wanted, otherwise
        self.held = [guard]

    def is_indicator(self) -> bool:
        """Whether it is just the truth of its guard."""
        return not self.operands and (self.constant, self.otherwise, self.low, self.high) == (1, 0, 0, 1)

    def subscribe(self) -> None:
        for operand in self.operands:
            source: Node = operand[1]
            source.readers.push_back(Listener(self.rank, self.guard.cell, self.wanted))
        source = self.guard
        if source.high > source.low + tuning.INDEXED_VALUES:
            source.readers.push_back(Listener(self.rank, 0, 0))
        elif source.low <= self.wanted <= source.high:
            source.value_readers.resize(source.high - source.low + 1)
            source.value_readers[self.wanted - source.low].push_back(self.rank)

    def compute(self) -> int:
        return self.add_up() if self.cells.values[self.guard.cell] == self.wanted else self.otherwise

    def culprit(self, direction: int, chance: int) -> int:
        return chance % (self.count + 1) if self.cells.values[self.guard.cell] == self.wanted else self.count

    def distance_for(self, place: int, distance: int) -> int:
        if place < self.count:
            return Node.distance_for(self, place, distance)
        return narrow(widen(self.wanted) - self.cells.values[self.guard.cell])
