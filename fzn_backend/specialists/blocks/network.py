"""The dynamic programme of a block as an acyclic graph, whose cheapest path is found under changing costs."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, bit_of, high_half, low_half, without_bit
from cython.cimports.fzn_backend.specialists.blocks.records import EITHER, NEVER


class Network:
    """Node 0 is the source, the last node is the sink, and every arc leads to a later node.

    An arc is its head packed with a *label*. The first labels are the options. Each later one stands for both of two
    earlier ones, or for either. A cost from half of NEVER on is infinite.
    """

    starts: Vector[int]  # where the arcs of each node begin, and where the last ones end
    arcs: Vector[int]
    parts: Vector[Pair]  # of each later label: the first with a bit for EITHER, and the second
    costs: Vector[int]  # by label
    behind: Vector[int]  # by node, the least cost up to the sink
    ahead: Vector[int]  # and from the source
    throughs: Vector[int]  # by label, the least cost of a path that has it
    path: Vector[int]  # its options
    pending: Vector[int]
    depth: int  # No path has more options than this.

    def __init__(self, options: int) -> None:
        self.options = options
        self.starts.push_back(0)

    def size(self) -> int:
        return self.arcs.size() + self.parts.size() + self.options

    def least_cost(self) -> int:
        """The costs of the options must have been set."""
        self.costs.resize(self.options)
        for part in self.parts:
            first, second = self.costs[without_bit(part[0])], self.costs[part[1]]
            cost = min(first, second) if bit_of(part[0]) == EITHER else min(first + second, NEVER)
            self.costs.push_back(cost)
        self.behind.resize(self.starts.size())
        self.behind[self.starts.size() - 1] = 0
        costs, behind, arcs, starts = self.costs.data(), self.behind.data(), self.arcs.data(), self.starts.data()
        for node in range(self.starts.size() - 2, -1, -1):
            least = NEVER
            for place in range(starts[node], starts[node + 1]):
                least = min(least, costs[low_half(arcs[place])] + behind[high_half(arcs[place])])
            behind[node] = least
        return behind[0]

    def cost_from(self, place: int) -> int:
        """Of the cheapest path from that arc on. This and what follows come after `least_cost`."""
        return self.costs[low_half(self.arcs[place])] + self.behind[high_half(self.arcs[place])]

    def trace(self, place: int) -> None:
        """Make that path, which must be finite, the `path`."""
        self.path.clear()
        while place >= 0:
            self.pending.push_back(low_half(self.arcs[place]))
            node, place = high_half(self.arcs[place]), -1
            if node + 1 < self.starts.size():
                place = self.starts[node]
                while self.cost_from(place) != self.behind[node]:
                    place += 1
        while not self.pending.empty():
            label = self.pending.back()
            self.pending.pop_back()
            if label < self.options:
                self.path.push_back(label)
                continue
            part = self.parts[label - self.options]
            is_both, is_first = bit_of(part[0]) != EITHER, self.costs[without_bit(part[0])] == self.costs[label]
            if is_both or is_first:
                self.pending.push_back(without_bit(part[0]))
            if is_both or not is_first:
                self.pending.push_back(part[1])

    def find_throughs(self) -> None:
        self.ahead.assign(self.starts.size(), NEVER)
        self.ahead[0] = 0
        self.throughs.assign(self.costs.size(), NEVER)
        for node in range(self.starts.size() - 1):
            for place in range(self.starts[node], self.starts[node + 1]):
                head, label = high_half(self.arcs[place]), low_half(self.arcs[place])
                cost = self.ahead[node] + self.costs[label]
                self.ahead[head] = min(self.ahead[head], cost)
                self.throughs[label] = min(self.throughs[label], cost + self.behind[head])
        for label in range(self.costs.size() - 1, self.options - 1, -1):
            part = self.parts[label - self.options]
            self.pass_on(label, without_bit(part[0]), bit_of(part[0]))
            self.pass_on(label, part[1], bit_of(part[0]))

    def pass_on(self, label: int, part: int, way: int) -> None:
        extra = self.costs[part] - self.costs[label] if way == EITHER else 0
        self.throughs[part] = min(self.throughs[part], self.throughs[label] + extra)
