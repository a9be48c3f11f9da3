"""An algebra whose decisions come in layers, and whose long sums are added up one layer at a time.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming". Its partial sums are
variables that nogoods speak of. Here they are parts of the state.
"""

from __future__ import annotations

from collections.abc import Iterable

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.specialists.forward.algebra import Algebra
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Linear, Sum, UnknownFormError
from fzn_backend.specialists.states.nodes import Saturated

MOST_PROGRAMME_NODES = 100_000  # A dynamic programme has at most this many nodes.
MOST_BRANCHES = 1024  # A decision of a dynamic programme has at most this many values.
WIDEST = LIMIT >> 2  # no node goes beyond this, so that none fails just for want of bits


class HopelessError(UnknownFormError):
    """There is no dynamic programme worth having. The message says why."""


class LayeredAlgebra(Algebra):
    """Every node is worked out as soon as its decisions are made, and must keep within its bounds."""

    def __init__(self) -> None:
        self.steps: list[int] = []  # for each node, the last decision that it depends on, or -1
        self.decisions: list[Input] = []
        self.layers: list[int] = []  # of each decision
        self.values: list[list[int]] = []  # the values that each decision may take
        self.descriptions: dict[Node, str] = {}
        self.partial_sums: dict[tuple[object, ...], Operand] = {}
        super().__init__()

    def add(self, node: Node) -> Operand:
        if node.least < -WIDEST or node.most > WIDEST:
            raise HopelessError("its numbers are too large")
        if len(self.nodes) > MOST_PROGRAMME_NODES:
            raise HopelessError("it would have too many nodes")
        self.steps.append(max([self.steps[source.number] for source in node.sources()], default=-1))
        return super().add(node)

    def decide(self, values: Iterable[int], low: int, high: int, opens_layer: bool = True) -> Input:
        if high - low >= MOST_BRANCHES:
            raise HopelessError("a decision has too many values")
        node = self.new_input(low, high)
        self.steps[-1] = len(self.decisions)
        self.layers.append(self.layers[-1] + opens_layer if self.layers else 0)
        self.decisions.append(node)
        self.values.append(list(values))
        return node

    def layer_of(self, node: Node) -> int:
        return self.layers[max(self.steps[node.number], 0)]

    def last_decision(self, node: Node) -> Input | None:
        return self.decisions[step] if (step := self.steps[node.number]) >= 0 else None

    def in_layers(self, nodes: Iterable[Node]) -> list[list[Node]]:
        """For each layer, those of the nodes that belong to it."""
        groups: list[list[Node]] = [[] for _ in range(self.layers[-1] + 1)]
        for node in nodes:
            groups[self.layer_of(node)].append(node)
        return groups

    def by_layer(self, total: Sum) -> dict[int, dict[Node, int]]:
        """The terms of a sum, grouped by layer in ascending order."""
        spend(len(total.weights))
        groups: dict[int, dict[Node, int]] = {}
        for node, weight in total.weights.items():
            groups.setdefault(self.layer_of(node), {})[node] = weight
        return dict(sorted(groups.items()))

    def gathered(
        self, total: Sum, telling: tuple[int, int] = (-LIMIT, LIMIT), allowed: tuple[int, int] = (-LIMIT, LIMIT)
    ) -> Sum:
        """The same sum, with one term for all but its last layer.

        Values beyond the telling range are as good as its ends. The sum must lie in the allowed one.
        """
        *groups, last = [*self.by_layer(total).values()] or [{}]
        (least, most), partial = total.span(), dict[Node, int]()
        for group in groups:
            group_least, group_most = Sum(group).span()
            least, most, partial = least - group_least, most - group_most, partial | group  # of the terms still to come
            if len(partial) > 1:
                operand = self._partial_sum(Sum(partial), telling[0] - most, telling[1] - least)
                partial = {self.within(operand, allowed[0] - most, allowed[1] - least).node: 1}
        return Sum(partial | last, total.constant)

    def _partial_sum(self, total: Sum, floor: int, ceiling: int) -> Operand:
        least, most = total.span()
        floor, ceiling = min(max(floor, least), most), max(min(ceiling, most), least)
        key = (*total.weights.items(), floor, ceiling)
        if key not in self.partial_sums:
            node = Linear(total) if (floor, ceiling) == (least, most) else Saturated(total, floor, ceiling)
            self.partial_sums[key], self.descriptions[node] = self.add(node), "a partial sum"
        return self.partial_sums[key]

    def value_of(self, total: Sum) -> Operand:
        return self.linear(self.gathered(total))

    def check(self, total: Sum, low: int, high: int) -> None:
        """Require a sum to lie in a range. Nothing else may read its value, as its partial sums may saturate."""
        least, most = total.span()
        if least < low or most > high:
            telling = (-LIMIT, low) if most <= high else (high, LIMIT) if least >= low else (-LIMIT, LIMIT)
            self.within(self.linear(self.gathered(total, telling, (low, high))), low, high)

    def running_maximum(self, operands: list[Operand]) -> Operand:
        groups: dict[int, list[Operand]] = {}
        for operand in operands:
            groups.setdefault(self.layer_of(operand.node), []).append(operand)
        partial: list[Operand] = []
        for _, group in sorted(groups.items()):
            partial = [self.maximum(partial + group)]
        return partial[0]
