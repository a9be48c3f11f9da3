"""The weight of an undirected spanning tree, bounded by Kruskal's algorithm.

The reduced cost of an edge is its weight less the heaviest on the path between its ends in the
lightest tree. Chosen edges count as the lightest of all there, and so keep the rest of their weight.

Source: Régin, Rousseau, Rueher and van Hoeve, "The weighted spanning tree constraint revisited", CPAIOR 2010.
Unlike there, each run builds the tree anew, and no replacement costs are computed for its edges, so this bound rules
edges out but never forces one in.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector, negated, sort_pairs

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.subgraph import LiteralGraph
from fzn_backend.engine.propagators.weight_bound import WeightBound


class SpanningBound(WeightBound):
    order: Vector[Pair]  # (weight, edge), ascending
    parents: Vector[int]  # a union-find forest, by size and without path compression
    sizes: Vector[int]
    links: Vector[int]  # the weight at which each node got its parent

    def __init__(self, engine: Engine, graph: LiteralGraph, weights: list[int], total: int) -> None:
        super().__init__(engine, graph, weights, total)
        for edge in range(self.edges.size()):
            self.order.push_back((self.weights[edge], edge))
        sort_pairs(self.order)

    def solve_dual(self) -> bool:
        self.parents.assign(self.nodes.size(), -1)
        self.sizes.assign(self.nodes.size(), 1)
        self.links.assign(self.nodes.size(), LARGEST)
        self.constant = joined = 0
        for item in self.order:
            if self.view.held(self.edges[item[1]]):
                joined += self.join(item[1], self.order[0][0])
        for item in self.order:
            if not self.view.held(negated(self.edges[item[1]])):
                joined += self.join(item[1], item[0])
        if joined + 1 < self.nodes.size():
            return False
        for edge in range(self.edges.size()):
            self.reduced[edge] = self.weights[edge] - self.bottleneck(edge)
        return True

    def join(self, edge: int, weight: int) -> int:
        """Join the components of an edge's ends. Returns 1 if they were apart."""
        first, second = self.ends[edge]
        while self.parents[first] >= 0:
            first = self.parents[first]
        while self.parents[second] >= 0:
            second = self.parents[second]
        if first == second:
            return 0
        if self.sizes[first] > self.sizes[second]:
            first, second = second, first
        self.parents[first], self.links[first] = second, weight
        self.sizes[second] += self.sizes[first]
        self.constant += weight
        return 1

    def bottleneck(self, edge: int) -> int:
        """The weight at which the ends of an edge were joined."""
        first, second = self.ends[edge]
        heaviest = self.order[0][0]
        while first != second:
            if self.sizes[first] > self.sizes[second]:
                first, second = second, first
            heaviest, first = max(heaviest, self.links[first]), self.parents[first]
        return heaviest
