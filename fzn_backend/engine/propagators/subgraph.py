"""What the graph propagators share: a graph whose nodes and edges each have a literal for being chosen."""

from __future__ import annotations

from typing import NamedTuple

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Pair, Vector

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class LiteralGraph(NamedTuple):
    """Posting makes a chosen edge imply its ends. A directed graph with a root has a source as its last node."""

    nodes: list[Literal]
    edges: list[Literal]
    ends: list[Pair]  # (tail, head), counting from zero
    is_directed: bool


class Subgraph(Propagator):
    nodes: Vector[Literal]
    edges: Vector[Literal]
    ends: Vector[Pair]
    outgoing: Vector[Vector[Pair]]  # (neighbour, edge); an undirected edge leads both ways
    incoming: Vector[Vector[Pair]]
    members: Vector[int]  # the nodes that a search has reached, which have its stamp
    stamps: Vector[int]
    stamp: int

    def __init__(self, engine: Engine, graph: LiteralGraph, priority: int) -> None:
        super().__init__(engine, priority, 8 * (len(graph.nodes) + len(graph.edges)))
        self.nodes, self.edges, self.ends, self.is_directed = graph
        self.outgoing.resize(self.nodes.size())
        self.incoming.resize(self.nodes.size())
        self.stamps.resize(self.nodes.size())
        for edge in range(self.edges.size()):
            tail, head = self.ends[edge]
            self.outgoing[tail].push_back((head, edge))
            self.incoming[head].push_back((tail, edge))
            if not self.is_directed:
                self.outgoing[head].push_back((tail, edge))
                self.incoming[tail].push_back((head, edge))

    def start_search(self, node: int) -> None:
        self.stamp += 1
        self.members.clear()
        self.reach(node)

    def reach(self, node: int) -> None:
        self.stamps[node] = self.stamp
        self.members.push_back(node)

    def required_node(self) -> int:
        """The last node that the view has as chosen and that the search has not reached, or -1."""
        node = self.nodes.size() - 1
        while node >= 0 and (self.stamps[node] == self.stamp or not self.view.held(self.nodes[node])):
            node -= 1
        return node
