"""Evaluates parts of a graph for all the values of a few inputs."""

from __future__ import annotations

from itertools import product

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.states.layer import cells_for


class Tabulator:
    """A cone is the nodes between some inputs and some results, each after its sources."""

    evaluations: int

    def __init__(self, nodes: list[Node]) -> None:
        """It takes all the nodes of an algebra, which then cannot be in a graph as well."""
        self.cells = cells_for(nodes)

    def evaluate(self, node: Node) -> bool:
        """Work out a node, and return whether it keeps within its bounds."""
        self.evaluations += 1
        if self.evaluations & 1023 == 0:
            spend(32)  # each is much quicker than a step in Python
        node.reset()
        result = node.compute()
        self.cells.values[node.cell] = max(min(result, node.high), node.low)
        return node.low <= result <= node.high

    def value_of(self, node: Node) -> int:
        return self.cells.values[node.cell]

    def violated(self, inputs: dict[Node, int], cone: list[Node]) -> list[Node]:
        for node, value in inputs.items():
            self.cells.values[node.cell] = value
        return [node for node in cone if not self.evaluate(node)]

    def columns(self, source: Node, values: list[int], cone: list[Node]) -> list[list[int]]:
        """For each node of the cone, its value at each of these values of the source."""
        found: list[list[int]] = [[] for _ in cone]
        for value in values:
            self.cells.values[source.cell] = value
            for place, node in enumerate(cone):
                self.evaluate(node)
                found[place].append(self.value_of(node))
        return found

    def truth_table(self, inputs: list[Node], cone: list[Node]) -> list[bool]:
        """Whether the whole cone holds, for each assignment within the bounds. The last input changes fastest."""
        found: list[bool] = []
        for values in product(*[range(node.low, node.high + 1) for node in inputs]):
            for node, value in zip(inputs, values, strict=True):
                self.cells.values[node.cell] = value
            holds = True
            for node in cone:
                holds = holds and self.evaluate(node)
            found.append(holds)
        return found
