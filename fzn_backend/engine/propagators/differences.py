"""condition -> target >= source + offset, for all such constraints of a model, as one graph.

Bounds are longest paths, found by the Bellman-Ford method with Tarjan's subtree disassembly: when
a variable rises again, those that it has raised rest until its new bound reaches them. A chain
thus takes linear time in any order, and a cycle that cannot hold fails on its first round.

A bound is explained by the source's bound and the condition. A false condition is explained
by the two bounds that leave no room, weakened by their slack. A cycle is explained by its conditions alone.

Source: Feydy, Schutt and Stuckey, "Global difference constraint propagation for finite domain solvers", PPDP 2008.
Unlike there, no potential function is kept for Dijkstra's algorithm. A condition is falsified only by the bounds of its
own two variables, never by a path of other differences.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    FIRST,
    Edge,
    Literal,
    TreeNode,
    Vector,
    bit_of,
    bound_of,
    high_half,
    low_half,
    narrow,
    negated,
    opposite,
    packed,
    variable_of,
    widen,
    with_bit,
    without_bit,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class Differences(Propagator):
    """A payload is the place of an edge, twice, plus one if the edge falsified its condition."""

    edges: Vector[Vector[Edge]]  # by the variable whose rise they depend on
    nodes: Vector[TreeNode]  # who raised whom in this run: trees, each a list in preorder
    frontier: Vector[int]
    count: int
    runs: int

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine, FIRST, 4)
        self.queue.slots[self.identifier].idempotent = True

    def add(self, source: int, target: int, offset: int, condition: Literal) -> None:
        forward = Edge(source, target, offset, condition)
        backward = Edge(opposite(target), opposite(source), offset, condition)
        self.edges.resize(self.trail.lower.size())
        self.nodes.resize(self.trail.lower.size())
        self.count += 1
        self.attach(forward.source, forward)
        self.attach(backward.source, backward)
        if variable_of(condition):
            self.attach(variable_of(condition), forward)
            self.attach(variable_of(condition), backward)

    def clear(self) -> None:
        """Remove all the differences. Only at the root, after propagation."""
        for variable in range(self.edges.size()):
            if not self.edges[variable].empty():
                self.edges[variable].clear()
                self.queue.unsubscribe(self.identifier, variable)
        self.count = 0

    def attach(self, variable: int, edge: Edge) -> None:
        if self.edges[variable].empty():
            self.watch(variable, variable)
        elif self.runs:  # the first run looks at all edges; later ones only at those that they are told of
            self.queue.changed[self.identifier].push_back(variable)
            self.queue.schedule(self.identifier)
        self.edges[variable].push_back(edge)

    def listed(self) -> list[tuple[list[tuple[int, int]], int, Literal]]:
        """All the differences, each as (terms, limit, condition)."""
        found = []
        for variable in range(self.edges.size()):
            for edge in self.edges[variable]:
                if edge.source == variable and edge.source < opposite(edge.target):
                    terms = [(1, edge.source), (1, opposite(edge.target))]
                    found.append((terms, -edge.offset, edge.condition))
        return found

    def edge_of(self, payload: int) -> Edge:
        return self.edges[without_bit(low_half(payload))][high_half(payload)]

    def visit(self, variable: int) -> None:
        if self.nodes[variable].stamp != self.runs:
            self.nodes[variable] = TreeNode(self.runs, -1, -1, -1, 0, False, False)

    def enqueue(self, variable: int) -> None:
        if not self.nodes[variable].queued and not self.edges[variable].empty():
            self.nodes[variable].queued = True
            self.frontier.push_back(variable)

    def propagate(self) -> bool:
        self.cost = 4
        self.runs += 1
        self.frontier.clear()
        for variable in self.queue.changed[self.identifier]:
            self.visit(variable)
            self.enqueue(variable)
        done = 0
        while done < self.frontier.size():
            variable = self.frontier[done]
            done += 1
            self.nodes[variable].queued = False
            if not self.nodes[variable].dormant and not self.scan(variable):
                return False
        return True

    def scan(self, variable: int) -> bool:
        self.cost += self.edges[variable].size()
        for index in range(self.edges[variable].size()):
            edge = self.edges[variable][index]
            bound = self.trail.lower[edge.source] + edge.offset
            if bound <= self.trail.lower[edge.target]:
                continue
            condition, payload = edge.condition, packed(index, with_bit(variable, 0))
            if self.trail.holds(condition):
                if not self.relax(edge, payload):
                    return False
            elif bound > self.trail.upper(edge.target) and not self.trail.is_false(condition):
                self.infer(negated(condition), payload + 1)
                self.cut_subtree(opposite(variable_of(condition)), -1)
                self.enqueue(opposite(variable_of(condition)))
        return True

    def relax(self, edge: Edge, payload: int) -> bool:
        nodes = self.nodes.data()
        source, target = edge.source, edge.target
        self.visit(source)
        if nodes[source].dormant:
            return True
        if not self.cut_subtree(target, source):
            return self.refute_cycle(edge)
        following = nodes[source].following
        nodes[target].edge, nodes[target].depth = payload, nodes[source].depth + 1
        nodes[target].previous, nodes[target].following = source, following
        nodes[source].following = target
        if following >= 0:
            nodes[following].previous = target
        self.enqueue(target)
        return self.infer((target, self.trail.lower[source] + edge.offset), payload)

    def cut_subtree(self, variable: int, sought: int) -> bool:
        """Make the variable a tree of its own, and its descendants dormant. False if the sought one is among them."""
        nodes = self.nodes.data()
        self.visit(variable)
        if not nodes[variable].dormant:
            previous, following = nodes[variable].previous, nodes[variable].following
            while following >= 0 and nodes[following].depth > nodes[variable].depth:
                if following == sought:
                    return False
                nodes[following].dormant = True
                following = nodes[following].following
            if previous >= 0:
                nodes[previous].following = following
            if following >= 0:
                nodes[following].previous = previous
        nodes[variable] = TreeNode(self.runs, -1, -1, -1, 0, nodes[variable].queued, False)
        return True

    def refute_cycle(self, edge: Edge) -> bool:
        last = edge.target
        self.trail.because(edge.condition)
        while edge.source != last:
            edge = self.edge_of(self.nodes[edge.source].edge)
            self.trail.because(edge.condition)
        return self.trail.fail()

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        edge = self.edge_of(payload)
        if bit_of(payload):
            least = widen(explanation.offer(1, edge.source)) + explanation.offer(1, opposite(edge.target))
            explanation.spend(narrow(least + edge.offset - 1))
        else:
            explanation.add((edge.source, bound_of(literal) - edge.offset))
            explanation.add(edge.condition)

    def inequality(self, payload: int) -> tuple[list[tuple[int, int]], int, Literal]:
        edge = self.edge_of(payload)
        return [(1, edge.source), (1, opposite(edge.target))], -edge.offset, edge.condition
