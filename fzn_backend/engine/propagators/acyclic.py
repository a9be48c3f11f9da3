"""The chosen edges form no cycle, directed or undirected.

An edge is left out because a path of chosen edges leads from its head back to its tail.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import EARLY, LARGEST, Literal, Pair, Vector, negated, variable_of

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.propagators.subgraph import LiteralGraph, Subgraph


class Acyclic(Subgraph):
    """Tags and payloads are edges."""

    steps: Vector[Pair]  # for each node, the (node, edge) that the last search came from
    degrees: Vector[int]
    ahead: Vector[int]

    def __init__(self, engine: Engine, graph: LiteralGraph) -> None:
        super().__init__(engine, graph, EARLY)
        self.steps.resize(self.nodes.size())
        for edge in range(self.edges.size()):
            self.watch(variable_of(self.edges[edge]), edge)

    def propagate(self) -> bool:
        self.view.position = LARGEST
        self.cost = 4
        chosen = 0
        for edge in self.queue.changed[self.identifier]:
            chosen += self.trail.holds(self.edges[edge])
        if chosen > 64 and self.peels_away():  # a search from each of so many would take quadratic time
            return True
        for edge in self.queue.changed[self.identifier]:
            if self.trail.holds(self.edges[edge]) and not self.follow_edge(edge):
                return False
        return True

    def peels_away(self) -> bool:
        """Whether the chosen edges have no cycle, since taking off sources or leaves in turn leaves nothing."""
        self.cost += 2 * self.edges.size()
        most = 0 if self.is_directed else 1
        self.degrees.assign(self.nodes.size(), 0)
        self.members.clear()
        for node in range(self.nodes.size()):
            for arc in self.incoming[node]:
                self.degrees[node] += self.trail.holds(self.edges[arc[1]])
            if self.degrees[node] <= most:
                self.members.push_back(node)
        done = 0
        while done < self.members.size():
            for arc in self.outgoing[self.members[done]]:
                if self.trail.holds(self.edges[arc[1]]):
                    self.degrees[arc[0]] -= 1
                    if self.degrees[arc[0]] == most:
                        self.members.push_back(arc[0])
            done += 1
        return done == self.nodes.size()

    def follow_edge(self, edge: int) -> bool:
        tail, head = self.ends[edge]
        self.spread(self.outgoing, head, edge)
        if self.stamps[tail] == self.stamp:
            return self.infer(negated(self.edges[edge]), edge)
        self.ahead.copy_from(self.members)
        self.spread(self.incoming, tail, edge)
        for node in self.ahead:
            for arc in self.outgoing[node]:
                end, other = arc
                if other == edge or self.stamps[end] != self.stamp:
                    continue
                if not self.infer(negated(self.edges[other]), other):
                    return False
        return True

    def spread(self, arcs: Vector[Vector[Pair]], start: int, spared: int) -> None:
        """Search from a node over all the chosen edges but the spared one."""
        self.start_search(start)
        done = 0
        while done < self.members.size():
            node = self.members[done]
            self.cost += 2 * arcs[node].size()
            for arc in arcs[node]:
                if arc[1] != spared and self.stamps[arc[0]] != self.stamp and self.view.held(self.edges[arc[1]]):
                    self.steps[arc[0]] = (node, arc[1])
                    self.reach(arc[0])
            done += 1

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        node, head = self.ends[payload]
        self.spread(self.outgoing, head, payload)
        while node != head:
            node, edge = self.steps[node]
            explanation.add(self.edges[edge])
