"""The weight of a tree that joins the chosen nodes to a root, bounded by Wong's dual ascent.

Around each chosen node in turn, cuts are grown against the direction of the arcs and paid for out of their
weights, until they meet the root or a node whose turn is yet to come. Every cut must be crossed.
The bound is exact for a shortest path and for a spanning arborescence, unless the graph is so large that
the ascent is cut short.

Source: Wong, "A dual ascent approach for Steiner tree problems on a directed graph", Mathematical Programming 28, 1984.
Here each chosen node has one turn, in which a single run of Dijkstra's algorithm raises all its cuts. Only the bound
and the reduced costs are used, and no tree is built.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector, negated, pop_least_pair, push_pair

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.subgraph import LiteralGraph
from fzn_backend.engine.propagators.weight_bound import WeightBound

DUAL_ASCENT_WORK = 1_000_000  # A run of dual ascent gets this much work, and more in a large graph.


class DualAscent(WeightBound):
    loads: Vector[int]  # for each edge and each way, what the cuts have taken of its weight
    distances: Vector[int]
    waiting: Vector[int]  # for each node, whether it is chosen and has not had its turn
    heap: Vector[Pair]

    def __init__(self, engine: Engine, graph: LiteralGraph, weights: list[int], total: int, entry_fee: int) -> None:
        """The fee is the weight of the edges from a source, of which exactly one is chosen. It is not in the total."""
        super().__init__(engine, graph, weights, total)
        self.entry_fee = entry_fee
        self.distances.assign(self.nodes.size(), LARGEST)
        self.waiting.resize(self.nodes.size())

    def arc_of(self, edge: int, head: int) -> int:
        return 2 * edge if self.ends[edge][1] == head else 2 * edge + 1

    def solve_dual(self) -> bool:
        self.stamp += 1
        root = self.required_node()
        if root < 0:
            return False
        self.conditions.push_back(self.nodes[root])
        self.constant = -self.entry_fee
        self.loads.assign(2 * self.edges.size(), 0)
        for node in range(self.nodes.size()):
            self.waiting[node] = self.view.held(self.nodes[node])
        for terminal in range(root):
            if self.waiting[terminal] and self.cost < DUAL_ASCENT_WORK + 40 * self.edges.size():
                self.waiting[terminal] = False
                radius = self.grow(terminal)
                self.load_cuts(max(radius, 0))
                if radius < 0:
                    return False
                if radius > 0:
                    self.conditions.push_back(self.nodes[terminal])
                    self.constant += radius
        for edge in range(self.edges.size()):
            self.reduced[edge] = self.weights[edge] - max(self.loads[2 * edge], self.loads[2 * edge + 1])
        return True

    def grow(self, terminal: int) -> int:
        """The distance from a waiting node, or -1, by Dijkstra's algorithm over what is left of the weights."""
        self.start_search(terminal)
        self.distances[terminal] = 0
        self.heap.assign(1, (0, terminal))
        while not self.heap.empty():
            distance, node = pop_least_pair(self.heap)
            if self.waiting[node]:
                return distance
            if distance != self.distances[node]:
                continue
            for arc in self.incoming[node]:
                tail, edge = arc
                self.cost += 6
                load = self.loads[self.arc_of(edge, node)]
                rest = 0 if self.view.held(self.edges[edge]) else self.weights[edge] - load
                if distance + max(rest, 0) < self.distances[tail] and not self.view.held(negated(self.edges[edge])):
                    if self.stamps[tail] != self.stamp:
                        self.reach(tail)
                    self.distances[tail] = distance + max(rest, 0)
                    push_pair(self.heap, (self.distances[tail], tail))
        return -1

    def load_cuts(self, radius: int) -> None:
        for node in self.members:
            for arc in self.incoming[node]:
                crossed = min(self.distances[arc[0]], radius) - self.distances[node]
                self.loads[self.arc_of(arc[1], node)] += max(crossed, 0)
        for node in self.members:
            self.distances[node] = LARGEST
