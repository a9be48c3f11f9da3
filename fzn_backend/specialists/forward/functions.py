"""The nodes that are not sums: maxima, elements, products, quotients and counts of repeats."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, narrow, widen
from cython.cimports.fzn_backend.specialists.forward.records import TOTAL, Listener

from fzn_backend.specialists.forward.cells import Cells
from fzn_backend.specialists.forward.node import Node, Operand


class Maximum(Node):
    is_monotone = True

    def __init__(self, operands: list[Operand]) -> None:
        lows, highs = zip(*map(Operand.bounds, operands), strict=True)
        super().__init__(operands, max(lows), max(highs))

    def compute(self) -> int:
        most, values = -LARGEST, self.cells.values.data()
        for read in self.reads:
            most = max(most, read.scale * values[read.cell] + read.offset)
        return most

    def culprit(self, direction: int, chance: int) -> int:
        count = self.reads.size()
        place, most = chance % count, self.compute()
        while direction < 0 and self.read(place) < most:
            place = (place + 1) % count
        return place


class Element(Node):
    """The operand that the index selects. The index has the value `first` for the first, and selects one always."""

    is_monotone = True

    def __init__(self, index: Node, first: int, entries: list[Operand]) -> None:
        lows, highs = zip(*map(Operand.bounds, entries), strict=True)
        super().__init__(entries, min(lows), max(highs))
        self.index, self.first = index, first
        self.held = [index]

    def subscribe(self) -> None:
        self.effort = 2
        self.index.readers.push_back(Listener(self.rank, 0, 0))
        for value, operand in enumerate(self.operands, self.first):
            source: Node = operand[1]
            source.readers.push_back(Listener(self.rank, self.index.cell, value))

    def compute(self) -> int:
        return self.read(self.cells.values[self.index.cell] - self.first)

    def culprit(self, direction: int, chance: int) -> int:
        return self.reads.size() - 1 if chance & 1 else self.cells.values[self.index.cell] - self.first

    def distance_for(self, place: int, distance: int) -> int:
        return Node.distance_for(self, place, distance) if place < self.reads.size() - 1 else 0


class Product(Node):
    def __init__(self, first: Operand, second: Operand) -> None:
        corners = [one * other for one in first.bounds() for other in second.bounds()]
        super().__init__([first, second], min(corners), max(corners))

    def compute(self) -> int:
        return narrow(widen(self.read(0)) * self.read(1))


class Quotient(Node):
    """Rounded towards zero. It is zero if the divisor is."""

    def __init__(self, dividend: Operand, divisor: Operand) -> None:
        low, high = dividend.bounds()
        most = max(high, -low)
        super().__init__([dividend, divisor], 0 if min(low, divisor.bounds()[0]) >= 0 else -most, most)

    def compute(self) -> int:
        dividend, divisor = self.read(0), self.read(1)
        size = max(dividend, -dividend) // max(divisor, -divisor) if divisor else 0
        return size if (dividend < 0) == (divisor < 0) else -size


class Repeats(Node):
    """How many operands repeat the value of an earlier one, apart from the exceptions. It counts each value's uses."""

    def __init__(self, operands: list[Operand], low: int, high: int, exceptions: list[int]) -> None:
        """All the operands and the exceptions lie within `low..high`."""
        super().__init__(operands, 0, len(operands) - 1)
        self.first_value, self.value_count, self.exceptions = low, high - low + 1, exceptions

    def attach(self, cells: Cells) -> None:
        Node.attach(self, cells)
        self.first_count = 0

    def subscribe(self) -> None:
        self.first_count, self.effort = self.cells.allocate(self.value_count), 2
        for scale, node, offset in self.operands:
            source: Node = node
            source.tallies.push_back(Listener(self.rank, self.first_count - self.first_value + offset, scale))

    def reset(self) -> None:
        if not self.first_count:  # nothing reads it
            self.first_count = self.cells.allocate(self.value_count)
        for cell in range(self.first_count, self.first_count + self.value_count):
            self.cells.values[cell] = 0
        for value in self.exceptions:  # so that their counts never reach one
            self.cells.values[self.first_count - self.first_value + value] = -self.reads.size()
        self.cells.values[self.cell + TOTAL] = 0
        for place in range(self.reads.size()):
            cell = self.first_count - self.first_value + self.read(place)
            self.cells.values[self.cell + TOTAL] += 1 if self.cells.values[cell] > 0 else 0
            self.cells.values[cell] += 1

    def compute(self) -> int:
        return self.cells.values[self.cell + TOTAL]

    def culprit(self, direction: int, chance: int) -> int:
        count = self.reads.size()
        for step in range(count):
            place = (chance + step) % count
            if self.cells.values[self.first_count - self.first_value + self.read(place)] > 1:
                return place
        return chance % count
