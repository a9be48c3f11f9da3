"""condition -> target >= source + offset, for all such constraints of a model at once.

A bound is explained by the source's bound and the condition. A false condition is explained
by the two bounds that leave no room, weakened by their slack.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import FIRST, Edge, Literal, Vector, narrow, negated, widen

from fzn_backend.kernel.engine import Engine
from fzn_backend.kernel.explanation import Explanation
from fzn_backend.kernel.propagator import Propagator


class Differences(Propagator):
    edges: Vector[Vector[Edge]]  # by the variable whose rise they depend on
    count: int
    runs: int

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine.agenda, FIRST, 4)

    def add(self, source: int, target: int, offset: int, condition: Literal) -> None:
        forward = Edge(source, target, offset, condition[0], condition[1])
        backward = Edge(forward.target ^ 1, forward.source ^ 1, offset, condition[0], condition[1])
        self.edges.resize(self.trail.lower.size())
        self.count += 1
        self.attach(forward.source, forward)
        self.attach(backward.source, backward)
        if forward.condition_variable:
            self.attach(forward.condition_variable, forward)
            self.attach(forward.condition_variable, backward)

    def attach(self, variable: int, edge: Edge) -> None:
        if self.edges[variable].empty():
            self.watch(variable, variable)
        elif self.runs:  # the first run looks at all edges; later ones only at those that they are told of
            self.agenda.changed[self.identifier].push_back(variable)
            self.agenda.schedule(self.identifier)
        self.edges[variable].push_back(edge)

    def listed(self) -> list[tuple[list[tuple[int, int]], int, Literal]]:
        """Each as (terms, limit, condition)."""
        found = []
        for variable in range(self.edges.size()):
            for edge in self.edges[variable]:
                if edge.source == variable and edge.source < edge.target ^ 1:
                    terms = [(1, edge.source), (1, edge.target ^ 1)]
                    found.append((terms, -edge.offset, (edge.condition_variable, edge.condition_bound)))
        return found

    def propagate(self) -> bool:
        self.cost = 4
        self.runs += 1
        for variable in self.agenda.changed[self.identifier]:
            self.cost += self.edges[variable].size()
            for index in range(self.edges[variable].size()):
                edge = self.edges[variable][index]
                low = self.trail.lower[edge.source]
                if low + edge.offset <= self.trail.lower[edge.target]:
                    continue
                if self.trail.holds((edge.condition_variable, edge.condition_bound)):
                    self.trail.carry((edge.source, low))
                    self.trail.because((edge.condition_variable, edge.condition_bound))
                    if not self.trail.conclude_carried((edge.target, low + edge.offset)):
                        return False
                elif low + edge.offset > self.trail.upper(edge.target):
                    self.infer(negated((edge.condition_variable, edge.condition_bound)), index << 31 | variable)
        return True

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        edge = self.edges[payload & 0x7FFFFFFF][payload >> 31]
        excess = widen(explanation.offer(1, edge.source)) + explanation.offer(1, edge.target ^ 1) + edge.offset
        explanation.spend(narrow(excess - 1))
