"""total >= the weight of the chosen edges, given that they form a tree. Another constraint adds them up.

A subclass finds a dual solution: on some conditions, the weight is at least a constant plus the
reduced costs of the chosen edges. That bounds the total and fixes edges as any linear would.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LAST,
    Literal,
    Vector,
    bound_of,
    halved,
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

RESTING_GRAPH_EDGES = 1000  # The weight of a graph with more edges than this may skip runs that prune nothing.


class WeightBound(Subgraph):
    """A payload is the trail position of a dual solution, and 1 + the edge that it fixed, or 0 for the total."""

    weights: Vector[int]
    position: int
    constant: int
    reduced: Vector[int]
    conditions: Vector[Literal]
    least: int  # the lower bound on the weight that the dual solution gives
    last_gap: int  # the gap between that and the total's upper bound, at the last run

    def __init__(self, engine: Engine, graph: LiteralGraph, weights: list[int], total: int) -> None:
        super().__init__(engine, graph, LAST)
        self.weights, self.total = weights, total
        self.reduced.resize(self.edges.size())
        self.watch(opposite(self.total))
        for literal in self.edges:
            self.watch_both(variable_of(literal))
        for literal in self.nodes:
            self.watch(variable_of(literal))

    def solve_dual(self) -> bool:
        """Set `constant`, `reduced` and `conditions` from the view alone. False if there is no tree."""
        raise NotImplementedError

    def dearer(self, edge: int) -> Literal:
        return self.edges[edge] if self.reduced[edge] > 0 else negated(self.edges[edge])

    def penalty(self, edge: int) -> int:
        """How much more the dearer choice for an edge costs than the other."""
        return max(self.reduced[edge], -self.reduced[edge])

    def survey(self, position: int) -> bool:
        self.position = self.view.position = position
        self.cost = 8 * self.edges.size()
        self.conditions.clear()
        if not self.solve_dual():
            return False
        self.least = self.constant
        for edge in range(self.edges.size()):
            self.least += min(self.reduced[edge], 0) + (self.penalty(edge) if self.view.held(self.dearer(edge)) else 0)
        return True

    def gap(self) -> int:
        return self.trail.upper(self.total) - self.least

    def propagate(self) -> bool:
        """A large graph skips runs while they prune nothing, until the gap has halved."""
        if self.edges.size() > RESTING_GRAPH_EDGES and self.gap() >= halved(self.last_gap) and self.takes_rest():
            self.cost = 4
            return True
        if not self.survey(self.trail.entries.size()):
            return True
        self.last_gap = self.gap()
        consistent = self.infer((self.total, self.least), packed(self.position, 0))
        before = self.trail.entries.size()
        if consistent:
            for edge in range(self.edges.size()):
                if self.penalty(edge) > self.gap() and self.trail.is_open(self.edges[edge]):
                    self.infer(negated(self.dearer(edge)), packed(self.position, 1 + edge))
        self.fruitless += 8  # each run is costly, so the rests begin at once
        self.record_outcome(not consistent or self.trail.entries.size() > before)
        return consistent

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        fixed, limit = low_half(payload) - 1, -explanation.lower(opposite(self.total))
        if self.position != high_half(payload):
            self.survey(high_half(payload))
        explanation.position = self.position
        slack = self.least - bound_of(literal) if fixed < 0 else self.least + self.penalty(fixed) - limit - 1
        for condition in self.conditions:
            explanation.add(condition)
        for edge in range(self.edges.size()):
            dearer = self.dearer(edge)
            if explanation.held(dearer) and self.trail.root[dearer[0]] < dearer[1]:
                if self.penalty(edge) <= slack:
                    slack -= self.penalty(edge)
                else:
                    explanation.add(dearer)
        if fixed >= 0:
            explanation.add((opposite(self.total), -limit - slack))
