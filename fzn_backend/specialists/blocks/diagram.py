"""The decision diagram of a block, which is intersected with one row after another.

A row splits the nodes of the layers that it spans by its partial sum, and nodes with the same completions merge again.
So the states of the block's dynamic programme need not be known beforehand, and a row that needs too many is refused.

Source: Bergman, Cire, van Hoeve and Hooker, "Decision Diagrams for Optimization", 2016, on refinement and reduction.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector, high_half, low_half, packed

from fzn_backend.specialists.blocks.numbering import Numbering

NODE_BITS = 24  # A layer has fewer nodes than this many bits can count.
VALUE_BITS = 10  # Likewise for the values of a variable.


class Diagram:
    """An arc is its head, in the next layer, packed with the rank of its value. The last layer has one node."""

    starts: Vector[Vector[int]]  # by layer, where the arcs of each node begin, and where the last ones end
    arcs: Vector[Vector[int]]
    new_starts: Vector[Vector[int]]  # the same, while a row is being added
    new_arcs: Vector[Vector[int]]
    sizes: Vector[int]  # by layer, the number of values
    weights: Vector[Vector[int]]  # of the row in hand, by layer and value; none is negative
    completions: Vector[Vector[Pair]]  # by layer and node, the least and the most that the row can still add
    accepted: Vector[Pair]
    states: Vector[int]  # of a layer: a node, and above that its partial sum plus one, or zero if the row is entailed
    numbers: Vector[int]  # for each state, its node once those are merged, or -1
    later_numbers: Vector[int]
    nodes: Vector[int]
    count: int  # of the arcs
    work: int

    def __init__(self, sizes: list[int]) -> None:
        self.sizes, self.count, self.numbering = sizes, sum(sizes), Numbering()
        self.starts = [[0, size] for size in sizes] + [[0, 0]]
        self.arcs = [list(range(size)) for size in sizes]
        self.new_starts.resize(self.sizes.size())
        self.new_arcs.resize(self.sizes.size())
        self.weights.resize(self.sizes.size())
        self.completions.resize(self.sizes.size() + 1)

    def intersect(self, terms: list[tuple[int, tuple[int, ...]]], accepted: tuple[Pair, ...], most: int) -> bool:
        """The terms are by ascending layer. False, and nothing changes, if it would have more than so many arcs."""
        first, end, least = terms[0][0], terms[-1][0] + 1, 0
        for layer in range(first, end):
            self.weights[layer].assign(self.sizes[layer], 0)
        for layer, table in terms:
            low = min(table)
            least += low
            for rank in range(self.sizes[layer]):
                self.weights[layer][rank] = table[rank] - low
        self.accepted = accepted
        for place in range(self.accepted.size()):
            self.accepted[place] = (self.accepted[place][0] - least, self.accepted[place][1] - least)
        self.find_completions(first, end)
        if not self.split(first, end, most):
            return False
        self.merge(first, end)
        return True

    def reduce(self) -> None:
        """A row merges and drops nodes only in its own layers."""
        self.intersect([(layer, (0,) * self.sizes[layer]) for layer in range(self.sizes.size())], ((0, 0),), LARGEST)

    def find_completions(self, first: int, end: int) -> None:
        self.completions[end].assign(self.starts[end].size() - 1, (0, 0))
        for layer in range(end - 1, first - 1, -1):
            self.completions[layer].clear()
            for node in range(self.starts[layer].size() - 1):
                least, most = LARGEST, -LARGEST
                for place in range(self.starts[layer][node], self.starts[layer][node + 1]):
                    arc = self.arcs[layer][place]
                    weight, rest = self.weights[layer][low_half(arc)], self.completions[layer + 1][high_half(arc)]
                    if rest[0] <= rest[1]:
                        least, most = min(least, weight + rest[0]), max(most, weight + rest[1])
                self.completions[layer].push_back((least, most))

    def code_after(self, code: int, weight: int, rest: Pair) -> int:
        """The partial sum plus one, or 0 if every completion is accepted, or -1 if none is."""
        if rest[0] > rest[1]:
            return -1
        if not code:
            return 0
        least, most = code - 1 + weight + rest[0], code - 1 + weight + rest[1]
        low, high = 0, self.accepted.size()
        while low < high:
            middle = (low + high) >> 1
            if self.accepted[middle][1] < least:
                low = middle + 1
            else:
                high = middle
        if low == self.accepted.size() or self.accepted[low][0] > most:
            return -1
        return 0 if self.accepted[low][0] <= least and most <= self.accepted[low][1] else code + weight

    def split(self, first: int, end: int, most: int) -> bool:
        count, mask = self.count, (1 << NODE_BITS) - 1
        self.states.clear()
        for node in range(self.starts[first].size() - 1):
            self.states.push_back(1 << NODE_BITS | node)
        for layer in range(first, end):
            self.numbering.clear()
            self.new_starts[layer].assign(1, 0)
            self.new_arcs[layer].clear()
            for state in self.states:
                for place in range(self.starts[layer][state & mask], self.starts[layer][(state & mask) + 1]):
                    head, rank = high_half(self.arcs[layer][place]), low_half(self.arcs[layer][place])
                    code = self.code_after(
                        state >> NODE_BITS, self.weights[layer][rank], self.completions[layer + 1][head]
                    )
                    if code >= 0:
                        if layer + 1 < end:
                            head = self.numbering.number(code << NODE_BITS | head)
                        self.new_arcs[layer].push_back(packed(head, rank))
                self.new_starts[layer].push_back(self.new_arcs[layer].size())
            self.states.swap(self.numbering.keys)
            self.work += 10 + 2 * self.new_arcs[layer].size() + self.arcs[layer].size()
            count += self.new_arcs[layer].size() - self.arcs[layer].size()
            if count > most or self.states.size() > mask:
                return False
        return True

    def merge(self, first: int, end: int) -> None:
        """Backwards. The arcs of a node are numbered one after another, so equal nodes end with the same number."""
        self.later_numbers.clear()
        for node in range(self.starts[end].size() - 1):
            self.later_numbers.push_back(node)
        for layer in range(end - 1, first - 1, -1):
            self.count -= self.arcs[layer].size()
            self.starts[layer].assign(1, 0)
            self.arcs[layer].clear()
            self.numbering.clear()
            self.numbers.clear()
            self.nodes.assign(self.new_arcs[layer].size() + 1, -1)
            for state in range(self.new_starts[layer].size() - 1):
                path = 0
                for place in range(self.new_starts[layer][state], self.new_starts[layer][state + 1]):
                    arc = self.new_arcs[layer][place]
                    head = self.later_numbers[high_half(arc)]
                    if head >= 0:
                        self.arcs[layer].push_back(packed(head, low_half(arc)))
                        path = 1 + self.numbering.number((path << NODE_BITS | head) << VALUE_BITS | low_half(arc))
                if layer == first or (path and self.nodes[path] < 0):
                    self.nodes[path] = self.starts[layer].size() - 1
                    self.starts[layer].push_back(self.arcs[layer].size())
                else:
                    self.arcs[layer].resize(self.starts[layer].back())
                self.numbers.push_back(self.nodes[path])
            self.later_numbers.swap(self.numbers)
            self.count += self.arcs[layer].size()
            self.work += 2 * self.new_arcs[layer].size()
