"""Finds automorphisms of a coloured graph that swap two given nodes, and move few others.

Colour refinement says which nodes might be alike. The two get new colours, one way round and the other, and the
difference spreads as far as it must. Hashes only suggest the mapping, which is then checked edge by edge.

Source: Darga, Sakallah and Markov, "Faster symmetry discovery using sparsity of symmetries", DAC 2008.
There is no backtracking here, so some symmetries are missed.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector, random_natural, scramble, sort_pairs

from fzn_backend.engine.kernel.budget import spend

SYMMETRY_EDGE_WORK = 300  # This much work is charged for making each edge of the graph that it searches.
REFINEMENT_ROUNDS = 5  # The colours of the graph are refined this many times.
SWAP_ROUNDS = 16  # A swap of two nodes spreads over at most this many edges.


def mixed(first: int, second: int) -> int:
    """A hash of the two, below 2^62."""
    return random_natural(scramble(first) + second) >> 1


def with_edge(total: int, label: int, colour: int) -> int:
    """The hash of a multiset of coloured edges, with one more."""
    return (total + mixed(label, colour)) & (LARGEST - 1)


class ColouredGraph:
    colours: Vector[int]
    edges: Vector[Vector[Pair]]  # for each node: labels and neighbours
    classes: Vector[int]  # the refined colours
    orbits: Vector[int]  # for each node, one that is nearer to the root of its orbit
    images: Vector[int]  # under the swap in hand
    moved: Vector[int]  # the nodes that it moves
    is_moved: Vector[int]
    shades: Vector[Pair]  # of each moved node: its colours before and after the swap
    touched: Vector[int]  # the moved nodes and their neighbours
    totals: Vector[Pair]  # of each of those: the hashes of its edges to moved nodes, before and after; otherwise -1
    befores: Vector[Pair]  # scratch
    afters: Vector[Pair]  # scratch
    work: int

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}  # of colours and labels

    def number_of(self, name: Hashable) -> int:
        return self.numbers.setdefault(name, len(self.numbers))

    def add_node(self, colour: Hashable) -> int:
        spend()
        node = self.colours.size()
        self.colours.push_back(self.number_of(colour))
        self.edges.emplace_back()
        self.orbits.push_back(node)
        self.images.push_back(node)
        self.is_moved.push_back(0)
        self.shades.push_back((0, 0))
        self.totals.push_back((-1, -1))
        return node

    def add_edge(self, tail: int, head: int, label: Hashable) -> None:
        spend()
        number = 2 * self.number_of(label)
        self.edges[tail].push_back((number, head))
        self.edges[head].push_back((number + 1, tail))
        self.work += SYMMETRY_EDGE_WORK

    def swaps(self, candidates: Iterable[int]) -> Iterator[dict[int, int]]:
        """For each try, the images of the nodes that move. There are none if it has failed.

        A candidate is tried with the last one that looks alike, unless the swaps so far connect the two.
        """
        self.refine()
        previous: dict[int, int] = {}
        for node in candidates:
            other = previous.get(self.classes[node], node)
            previous[self.classes[node]] = node
            if self.orbit_of(other) != self.orbit_of(node):
                swap = self.swap(other, node)
                for first, second in swap.items():
                    self.orbits[self.orbit_of(first)] = self.orbit_of(second)
                yield swap

    def orbit_of(self, node: int) -> int:
        while self.orbits[node] != node:
            self.orbits[node] = self.orbits[self.orbits[node]]
            node = self.orbits[node]
        return node

    def refine(self) -> None:
        self.classes.copy_from(self.colours)
        for _ in range(REFINEMENT_ROUNDS):
            spend(1 + self.colours.size() // 32)
            for node in range(self.colours.size()):
                total = 0
                for edge in self.edges[node]:
                    total = with_edge(total, edge[0], self.classes[edge[1]])
                self.shades[node] = (mixed(self.classes[node], total), 0)
                self.work += 1 + self.edges[node].size()
            for node in range(self.colours.size()):
                self.classes[node] = self.shades[node][0]

    def swap(self, first: int, second: int) -> dict[int, int]:
        self.move(first, (0, 1))
        self.move(second, (1, 0))
        for _ in range(SWAP_ROUNDS):
            count = self.moved.size()
            self.spread()
            if self.moved.size() == count:
                break
        self.tell_apart()
        self.spread()
        self.spread()
        self.match()
        swap = {node: self.images[node] for node in self.moved} if self.is_automorphism() else {}
        for node in self.moved:
            self.is_moved[node], self.images[node] = 0, node
        self.moved.clear()
        return swap

    def move(self, node: int, shades: Pair) -> None:
        self.shades[node] = shades
        if not self.is_moved[node]:
            self.is_moved[node] = 1
            self.moved.push_back(node)

    def touch(self, node: int) -> None:
        if self.totals[node][0] < 0:
            self.totals[node] = (0, 0)
            self.touched.push_back(node)

    def spread(self) -> None:
        """A node whose moved neighbours look different after the swap must move too."""
        spend(1 + self.moved.size() // 32)
        for node in self.moved:
            self.touch(node)
            self.work += 2 + 2 * self.edges[node].size()
            before, after = self.shades[node]
            for edge in self.edges[node]:
                label, other = edge
                self.touch(other)
                totals = self.totals[other]
                self.totals[other] = (with_edge(totals[0], label, before), with_edge(totals[1], label, after))
        for node in self.touched:
            totals = self.totals[node]
            self.totals[node] = (-1, -1)
            if self.is_moved[node]:
                self.move(node, (mixed(self.shades[node][0], totals[0]), mixed(self.shades[node][1], totals[1])))
            elif totals[0] != totals[1]:
                self.move(node, (mixed(self.classes[node], totals[0]), mixed(self.classes[node], totals[1])))
        self.touched.clear()

    def tell_apart(self) -> None:
        """Colour the moved nodes by their neighbours that stay in place."""
        for node in self.moved:
            total = 0
            for edge in self.edges[node]:
                if not self.is_moved[edge[1]]:
                    total = with_edge(total, edge[0], edge[1])
            self.shades[node] = (mixed(self.shades[node][0], total), mixed(self.shades[node][1], total))

    def match(self) -> None:
        """Map each moved node to one that has its colour after the swap."""
        self.befores.clear()
        self.afters.clear()
        for node in self.moved:
            self.befores.push_back((self.shades[node][0], node))
            self.afters.push_back((self.shades[node][1], node))
        self.sort_scratch()
        for place in range(self.moved.size()):
            self.images[self.befores[place][1]] = self.afters[place][1]

    def sort_scratch(self) -> None:
        self.work += 10 * self.befores.size()
        sort_pairs(self.befores)
        sort_pairs(self.afters)

    def is_automorphism(self) -> bool:
        for node in self.moved:
            image = self.images[node]
            if self.colours[node] != self.colours[image] or self.edges[node].size() != self.edges[image].size():
                return False
            self.befores.clear()
            for edge in self.edges[node]:
                self.befores.push_back((edge[0], self.images[edge[1]]))
            self.afters.copy_from(self.edges[image])
            self.sort_scratch()
            for place in range(self.befores.size()):
                if self.befores[place][0] != self.afters[place][0] or self.befores[place][1] != self.afters[place][1]:
                    return False
        return True
