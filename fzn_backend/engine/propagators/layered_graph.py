"""The variables spell a path through a layered graph: an unrolled automaton or a decision diagram.

An element is a node, or a label: the literal for one value in one layer. It is false once
all its edges on one side have a false element. The extended language explains by those elements.
The basic one explains by a minimal set of false labels that cuts every path through the element.

Sources: Gange, Stuckey and Szymanek, "MDD propagators with explanation", Constraints 16(4), 2011; Chu and Stuckey,
"Structure based extended resolution for constraint programming".
Here the basic explanation always walks the whole graph; the incremental explanation of the first paper is left out.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Vector,
    bit_of,
    bound_of,
    negated,
    opposite,
    variable_of,
    without_bit,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class LayeredGraph(Propagator):
    """Group 2e has the edges that leave node e or carry label e; group 2e + 1 those that enter it.

    The first node is the source and the last one the sink. Edges are sorted by layer.
    """

    elements: Vector[Literal]  # the nodes, then the labels
    layers: Vector[int]  # for each element
    edges: Vector[int]  # three elements each: tail, head and label
    layer_ends: Vector[int]
    groups: Vector[Vector[int]]
    supports: Vector[int]  # for each group, a live edge
    stamps: Vector[int]  # scratch: the elements in the explanation
    stamp: int
    reaching: Vector[int]  # scratch: the nodes that reach the sink
    seen: Vector[int]  # scratch: the nodes that the source reaches

    def __init__(
        self,
        engine: Engine,
        node_layers: list[int],
        labels: list[tuple[int, Literal]],
        edges: list[int],
        extended: bool,
    ) -> None:
        super().__init__(engine, EARLY, 16)
        self.extended = extended
        self.edges = edges
        self.node_count = len(node_layers)
        self.layers = node_layers + [layer for layer, _ in labels]
        self.elements.assign(self.node_count, (0, 0))
        for node in range(1, self.node_count - 1):
            self.elements[node] = (engine.add_extension(self.identifier, 0, 1), 1)
        for _, literal in labels:
            self.elements.push_back(literal)
        self.groups.resize(2 * self.elements.size())
        self.supports.resize(2 * self.elements.size())
        self.layer_ends.resize(self.layers[self.node_count - 1])
        for edge in range(self.edges.size() // 3):
            self.layer_ends[self.layers[self.edges[3 * edge]]] = edge + 1
            for role in range(3):
                self.groups[self.group_of(edge, role)].push_back(edge)
                self.supports[self.group_of(edge, role)] = edge
        self.stamps.resize(self.elements.size())
        self.reaching.resize(self.node_count)
        self.seen.resize(self.node_count)
        self.explanation_cost = 12 if extended else self.edges.size()
        for element in range(self.elements.size()):
            self.watch(opposite(variable_of(self.elements[element])), element)

    def retire(self) -> None:
        """It stays as it is. Its node literals cost nothing extra, as propagation keeps its state in them."""

    def group_of(self, edge: int, role: int) -> int:
        return 2 * self.edges[3 * edge + role] + bit_of(role)

    def is_alive(self, edge: int) -> bool:
        return not (
            self.trail.is_false(self.elements[self.edges[3 * edge]])
            or self.trail.is_false(self.elements[self.edges[3 * edge + 1]])
            or self.trail.is_false(self.elements[self.edges[3 * edge + 2]])
        )

    def extension_name(self) -> str:
        return "regular or mdd (states)"

    def propagate(self) -> bool:
        self.cost = 4
        for element in self.queue.changed[self.identifier]:
            if not self.trail.is_false(self.elements[element]):
                continue
            for dead_group in range(2 * element, 2 * element + 2):
                self.cost += 2 * self.groups[dead_group].size()
                for edge in self.groups[dead_group]:
                    for role in range(3):
                        group = self.group_of(edge, role)
                        if self.supports[group] == edge and not self.find_support(group):
                            return False
        return True

    def find_support(self, group: int) -> bool:
        if self.trail.is_false(self.elements[without_bit(group)]):
            return True
        for edge in self.groups[group]:
            if self.is_alive(edge):
                self.supports[group] = edge
                return True
        return self.infer(negated(self.elements[without_bit(group)]), group)

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        self.stamp += 1
        if self.extended:
            self.explain_by_elements(explanation, payload)
        else:
            self.explain_by_cut(explanation, without_bit(payload))

    def explain_by_elements(self, explanation: Explanation, group: int) -> None:
        for edge in self.groups[group]:
            oldest, oldest_position = -1, explanation.position
            for role in range(3):
                element = self.edges[3 * edge + role]
                if self.stamps[element] == self.stamp:
                    oldest = -1
                    break
                if element != without_bit(group) and self.trail.is_false(self.elements[element]):
                    position = self.trail.position_of(negated(self.elements[element]))
                    if position < oldest_position:
                        oldest, oldest_position = element, position
            if oldest >= 0:
                self.stamps[oldest] = self.stamp
                explanation.add(negated(self.elements[oldest]))

    def explain_by_cut(self, explanation: Explanation, element: int) -> None:
        """Walk from the source, letting through each false label that opens no way to the sink."""
        self.reaching[self.node_count - 1] = self.seen[0] = self.stamp
        for edge in range(self.edges.size() // 3 - 1, -1, -1):
            tail, head, label = self.edges[3 * edge], self.edges[3 * edge + 1], self.edges[3 * edge + 2]
            if (
                self.reaching[head] == self.stamp
                and self.is_usable(edge, element)
                and (label == element or not explanation.held(negated(self.elements[label])))
            ):
                self.reaching[tail] = self.stamp
        start = 0
        for end in self.layer_ends:
            for edge in range(start, end):
                head, label = self.edges[3 * edge + 1], self.edges[3 * edge + 2]
                if self.is_crossed(edge, element) and self.reaching[head] == self.stamp:
                    self.stamps[label] = self.stamp
                    explanation.add(negated(self.elements[label]))
            for edge in range(start, end):
                if self.is_crossed(edge, element):
                    self.seen[self.edges[3 * edge + 1]] = self.stamp
            start = end

    def is_crossed(self, edge: int, element: int) -> bool:
        if self.seen[self.edges[3 * edge]] != self.stamp or self.stamps[self.edges[3 * edge + 2]] == self.stamp:
            return False
        return self.is_usable(edge, element)

    def is_usable(self, edge: int, element: int) -> bool:
        """Whether a path through the element could ever take this edge."""
        label = self.edges[3 * edge + 2]
        rival = label if element >= self.node_count else self.edges[3 * edge]
        if rival != element and self.layers[rival] == self.layers[element]:
            return False
        excluded = negated(self.elements[label])
        return self.trail.root[variable_of(excluded)] < bound_of(excluded)
