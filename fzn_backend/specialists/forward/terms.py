"""The sums that fusion writes out: multiples of nodes, and *amounts* that count while a node has a certain value."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, high_half, low_half, packed, sort_pairs

from fzn_backend.specialists.forward.node import Node

MOST_MAGNITUDE = 1 << 57  # Below this, a sum is far from overflow.


class Amounts:
    """A function of one node: what it is for most values, and how much more it is for the others."""

    extras: Vector[Pair]  # each with a key: the node's number, and the place of the value between its bounds

    def __init__(self, base: Node, usual: int, extras: dict[int, int]) -> None:
        self.base, self.usual, self.size, self.largest = base, usual, len(extras), 0.0
        for value, extra in extras.items():
            self.extras.push_back((packed(self.base.number, value - self.base.low), extra))
            self.largest = max(self.largest, abs(extra))


class Terms:
    amounts: Vector[Pair]  # with keys as those of `Amounts`
    magnitude: float  # Once it is too large, no more amounts are added.

    def __init__(self, constant: int) -> None:
        self.constant = constant
        self.slopes: dict[Node, int] = {}
        self.bases: dict[int, Node] = {}  # of the amounts, by the numbers in their keys

    def add_multiple(self, node: Node, weight: int) -> None:
        self.slopes[node] = self.slopes.get(node, 0) + weight
        self.magnitude += min(abs(weight), MOST_MAGNITUDE) * max(1.0 * node.high, -1.0 * node.low, 1.0)

    def add(self, table: Amounts, weight: int) -> None:
        if table.usual:
            self.constant += weight * table.usual
        size = min(abs(weight), MOST_MAGNITUDE)
        self.magnitude += size * table.largest
        if table.size and self.magnitude < MOST_MAGNITUDE:
            factor, self.bases[table.base.number] = weight, table.base
            for extra in table.extras:
                self.amounts.push_back((extra[0], factor * extra[1]))

    def merge(self) -> None:
        """Add up the amounts of each value. Those of one node then stand together."""
        sort_pairs(self.amounts)
        count = 0
        for amount in self.amounts:
            if count and self.amounts[count - 1][0] == amount[0]:
                self.amounts[count - 1] = (amount[0], self.amounts[count - 1][1] + amount[1])
            else:
                self.amounts[count] = amount
                count += 1
        self.amounts.resize(count)

    def is_small(self) -> bool:
        return self.magnitude < MOST_MAGNITUDE and abs(self.constant) < MOST_MAGNITUDE

    def totals(self, base: Node) -> list[int]:
        """For each value of the only node that it depends on."""
        slope = self.slopes.get(base, 0)
        totals = [self.constant + slope * value for value in range(base.low, base.high + 1)]
        for amount in self.amounts:
            totals[low_half(amount[0])] += amount[1]
        return totals

    def span(self) -> tuple[int, int]:
        """After `merge`."""
        least = most = lowest = highest = 0
        for place in range(self.amounts.size()):
            key, amount = self.amounts[place]
            lowest, highest = min(lowest, amount), max(highest, amount)
            if place + 1 == self.amounts.size() or high_half(self.amounts[place + 1][0]) != high_half(key):
                least, most, lowest, highest = least + lowest, most + highest, 0, 0
        for node, slope in self.slopes.items():
            least += min(slope * node.low, slope * node.high)
            most += max(slope * node.low, slope * node.high)
        return self.constant + least, self.constant + most

    def sources(self) -> list[Node]:
        return list(self.slopes | dict.fromkeys(self.bases.values()))
