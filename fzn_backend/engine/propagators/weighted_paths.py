"""total >= the weight of the path that the variables spell through a deterministic layered graph.

The shortest path bounds the total, and a label goes when every path through it is too heavy. Both
are explained by a minimal set of false labels that cuts all lighter paths.

Source: Gange, Stuckey and Van Hentenryck, "Explaining propagators for edge-valued decision diagrams", CP 2013.
Unlike there, nothing is incremental: each run and each explanation computes the distances over the whole graph, and a
large graph skips runs while they prune nothing.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    LATE,
    Literal,
    Vector,
    bound_of,
    negated,
    opposite,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.propagators.layered_graph import LayeredGraph

RESTING_PATH_EDGES = 5000  # The cost of a diagram with more edges than this may skip runs that prune nothing.


class WeightedPaths(Propagator):
    """A payload is the label that was ruled out, or -1. LARGEST is the distance where there is no path."""

    weights: Vector[int]  # of the graph's edges
    variables: Vector[int]  # of its layers
    ahead: Vector[int]  # for each node, the distance to the sink
    behind: Vector[int]  # for each node, the distance from the source
    through: Vector[int]  # for each label, the weight of its lightest path
    closed: Vector[int]  # for each label, whether paths may not use it
    first_open: int  # a cell: the variables before it are fixed
    last_limit: int

    def __init__(
        self, engine: Engine, graph: LayeredGraph, weights: list[int], variables: list[int], total: int
    ) -> None:
        super().__init__(engine, LATE, 3 * len(weights))
        self.graph = graph
        self.weights, self.variables, self.total = weights, variables, total
        self.closed.resize(self.graph.elements.size())
        self.first_open = self.trail.add_cell(0)
        self.watch(opposite(self.total))
        for label in range(self.graph.node_count, self.graph.elements.size()):
            self.watch(opposite(variable_of(self.graph.elements[label])))
        for variable in self.variables:
            self.watch_both(variable)

    def may_rest(self) -> bool:
        """A run takes the whole graph, so a large one skips runs while they prune nothing."""
        first = self.trail.cells[self.first_open]
        while first < self.variables.size() and self.trail.is_fixed(self.variables[first]):
            first += 1
        self.trail.store(self.first_open, first)
        if first == self.variables.size() or self.last_limit != self.trail.upper(self.total):
            return False
        return self.weights.size() > RESTING_PATH_EDGES and self.takes_rest()

    def propagate(self) -> bool:
        self.cost = 4
        if self.may_rest():
            return True
        self.cost, self.last_limit = 3 * self.weights.size(), self.trail.upper(self.total)
        self.view.position = self.trail.entries.size()
        self.measure_ahead(-1)
        if self.ahead[0] == LARGEST:  # the graph's own propagator will fail
            return True
        consistent = self.infer((self.total, self.ahead[0]), -1)
        before = self.trail.entries.size()
        consistent = consistent and self.prune()
        self.record_outcome(not consistent or self.trail.entries.size() > before)
        return consistent

    def prune(self) -> bool:
        self.through.assign(self.closed.size(), LARGEST)
        for edge in range(self.weights.size()):
            label = self.graph.edges[3 * edge + 2]
            if not self.closed[label]:
                self.through[label] = min(self.through[label], self.length_through(edge))
                self.cross(edge)
        for label in range(self.graph.node_count, self.closed.size()):
            literal = negated(self.graph.elements[label])
            if self.trail.upper(self.total) < self.through[label] < LARGEST and not self.infer(literal, label):
                return False
        return True

    def measure_ahead(self, chosen: int) -> None:
        """Find the distances to the sink over the labels that were not false. A chosen one is alone in its layer."""
        for label in range(self.graph.node_count, self.closed.size()):
            if chosen >= 0 and self.graph.layers[label] == self.graph.layers[chosen]:
                self.closed[label] = label != chosen
            else:
                self.closed[label] = self.view.held(negated(self.graph.elements[label]))
        self.ahead.assign(self.graph.node_count, LARGEST)
        self.behind.assign(self.graph.node_count, LARGEST)
        self.ahead[self.graph.node_count - 1] = self.behind[0] = 0
        edges = self.graph.edges.data()
        for edge in range(self.weights.size() - 1, -1, -1):
            tail, head = edges[3 * edge], edges[3 * edge + 1]
            if not self.closed[edges[3 * edge + 2]] and self.ahead[head] < LARGEST:
                self.ahead[tail] = min(self.ahead[tail], self.ahead[head] + self.weights[edge])

    def length_through(self, edge: int) -> int:
        behind, ahead = self.behind[self.graph.edges[3 * edge]], self.ahead[self.graph.edges[3 * edge + 1]]
        return LARGEST if max(behind, ahead) == LARGEST else behind + self.weights[edge] + ahead

    def cross(self, edge: int) -> None:
        tail, head = self.graph.edges[3 * edge], self.graph.edges[3 * edge + 1]
        if self.behind[tail] < LARGEST:
            self.behind[head] = min(self.behind[head], self.behind[tail] + self.weights[edge])

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        """Walk from the source, letting through each false label that opens no path below the threshold."""
        threshold = bound_of(literal)
        if payload >= 0:
            threshold = 1 - explanation.lower(opposite(self.total))
            explanation.add((opposite(self.total), 1 - threshold))
        self.measure_ahead(payload)
        self.through.assign(self.closed.size(), LARGEST)
        start = 0
        for layer in range(self.graph.layer_ends.size()):
            end = self.graph.layer_ends[layer]
            is_chosen = 1 if payload >= 0 and layer == self.graph.layers[payload] else 0
            if not is_chosen:
                for edge in range(start, end):
                    label = self.graph.edges[3 * edge + 2]
                    if self.closed[label] and self.through[label] >= threshold > self.length_through(edge):
                        self.through[label] = self.length_through(edge)
                        explanation.add(negated(self.graph.elements[label]))
            for edge in range(start, end):
                label = self.graph.edges[3 * edge + 2]
                if not self.closed[label] or (not is_chosen and self.through[label] >= threshold):
                    self.cross(edge)
            start = end
