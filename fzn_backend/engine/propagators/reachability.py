"""Every chosen node can be reached over chosen edges: from the source, or in an undirected graph from any other.

A node that cannot be reached is left out. A node or an edge that lies on every way to a chosen node
(a dominator, by the semi-NCA algorithm) is chosen. Each step is explained by the cut around the
nodes that could still lead to the one in question.

Source: Georgiadis, Tarjan and Werneck, "Finding dominators in practice", JGAA 10(1), 2006.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    LATE,
    Literal,
    Pair,
    Vector,
    high_half,
    low_half,
    negated,
    opposite,
    packed,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.propagators.subgraph import LiteralGraph, Subgraph


class Reachability(Subgraph):
    """A payload has the node to be reached, and what it needs: 1 + a node, 1 + the count of nodes + an edge, or 0."""

    stack: Vector[Pair]  # (node, its next arc)
    numbers: Vector[int]  # of the nodes, in depth-first order; the vectors below are over these
    dominators: Vector[int]  # the parent, and then the immediate dominator
    ancestors: Vector[int]
    semis: Vector[int]
    labels: Vector[int]
    path: Vector[int]
    sizes: Vector[int]  # of the subtrees of the dominator tree
    firsts: Vector[int]  # their places in a preorder of that tree
    witnesses: Vector[int]  # a chosen node in each, or -1

    def __init__(self, engine: Engine, graph: LiteralGraph) -> None:
        super().__init__(engine, graph, LATE)
        self.numbers.resize(self.nodes.size())
        for literal in self.nodes:
            self.watch_both(variable_of(literal))
        for literal in self.edges:
            self.watch(opposite(variable_of(literal)))

    def propagate(self) -> bool:
        self.view.position = LARGEST
        self.stamp += 1
        source = self.required_node()
        if source < 0:
            return True
        self.number_nodes(source)
        for node in range(self.nodes.size()):
            if self.stamps[node] != self.stamp and not self.infer(negated(self.nodes[node]), packed(node, 0)):
                return False
        self.find_dominators()
        self.number_subtrees()
        return self.require_dominators()

    def number_nodes(self, source: int) -> None:
        self.start_search(source)
        self.numbers[source] = 0
        self.dominators.assign(1, 0)
        self.stack.assign(1, (source, 0))
        while not self.stack.empty():
            node, place = self.stack.back()
            self.stack.pop_back()
            while place < self.outgoing[node].size():
                head, edge = self.outgoing[node][place]
                place += 1
                if self.stamps[head] != self.stamp and self.is_usable((head, edge), 0):
                    self.numbers[head] = self.members.size()
                    self.reach(head)
                    self.dominators.push_back(self.numbers[node])
                    self.stack.push_back((node, place))
                    node, place = head, 0

    def find_dominators(self) -> None:
        count = self.members.size()
        self.ancestors.copy_from(self.dominators)
        self.semis.copy_from(self.dominators)
        self.labels.resize(count)
        for number in range(count - 1, 0, -1):
            semi = self.semis[number]
            for arc in self.incoming[self.members[number]]:
                if self.stamps[arc[0]] == self.stamp and not self.trail.is_false(self.edges[arc[1]]):
                    semi = min(semi, self.least_semidominator(self.numbers[arc[0]], number + 1))
            self.semis[number] = self.labels[number] = semi
        for number in range(1, count):
            while self.dominators[number] > self.semis[number]:
                self.dominators[number] = self.dominators[self.dominators[number]]

    def least_semidominator(self, number: int, linked: int) -> int:
        """The least on the way up from this node, through those numbered from `linked` on. The way is compressed."""
        if number < linked:
            return number
        self.path.clear()
        while self.ancestors[number] >= linked:
            self.path.push_back(number)
            number = self.ancestors[number]
        while not self.path.empty():
            below = self.path.back()
            self.path.pop_back()
            self.labels[below] = min(self.labels[below], self.labels[number])
            self.ancestors[below] = self.ancestors[number]
            number = below
        return self.labels[number]

    def number_subtrees(self) -> None:
        count = self.members.size()
        self.sizes.assign(count, 1)
        self.firsts.assign(count, 0)
        for number in range(count - 1, 0, -1):
            self.firsts[number] = self.sizes[self.dominators[number]]
            self.sizes[self.dominators[number]] += self.sizes[number]
        for number in range(1, count):
            self.firsts[number] += self.firsts[self.dominators[number]]

    def require_dominators(self) -> bool:
        self.witnesses.assign(self.members.size(), -1)
        for number in range(self.members.size() - 1, 0, -1):
            node = self.members[number]
            witness = node if self.trail.holds(self.nodes[node]) else self.witnesses[number]
            if witness < 0:
                continue
            self.witnesses[self.dominators[number]] = witness
            if not self.infer(self.nodes[node], packed(witness, 1 + node)):
                return False
            edge = self.only_way_in(number)
            if edge >= 0 and not self.infer(self.edges[edge], packed(node, 1 + self.nodes.size() + edge)):
                return False
        return True

    def only_way_in(self, number: int) -> int:
        """The one edge that enters the node from those that it does not dominate, or -1."""
        found = -1
        for arc in self.incoming[self.members[number]]:
            if self.stamps[arc[0]] != self.stamp or self.trail.is_false(self.edges[arc[1]]):
                continue
            if not 0 <= self.firsts[self.numbers[arc[0]]] - self.firsts[number] < self.sizes[number]:
                if found >= 0:
                    return -1
                found = arc[1]
        return found

    def is_usable(self, arc: Pair, removed: int) -> bool:
        if removed == 1 + arc[0] or removed == 1 + self.nodes.size() + arc[1]:
            return False
        return not self.view.held(negated(self.edges[arc[1]])) and not self.view.held(negated(self.nodes[arc[0]]))

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        removed = low_half(payload)
        self.start_search(high_half(payload))
        done = 0
        while done < self.members.size():
            for arc in self.incoming[self.members[done]]:
                if self.stamps[arc[0]] != self.stamp and self.is_usable(arc, removed):
                    self.reach(arc[0])
            done += 1
        for member in self.members:
            for arc in self.incoming[member]:
                tail, edge = arc
                if self.stamps[tail] != self.stamp and removed != 1 + tail and removed != 1 + self.nodes.size() + edge:
                    is_out = explanation.held(negated(self.nodes[tail]))
                    explanation.add(negated(self.nodes[tail] if is_out else self.edges[edge]))
        explanation.add(self.nodes[self.required_node()])
        if removed:
            explanation.add(self.nodes[high_half(payload)])
