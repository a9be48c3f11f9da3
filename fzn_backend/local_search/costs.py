"""The terms that the cost adds up, and what they say of single inputs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fzn_backend.forward.model import ForwardModel
from fzn_backend.forward.node import Node
from fzn_backend.forward.sums import Conditional, Linear, Lookup, Table


def cost_terms(model: ForwardModel) -> dict[Node, int]:
    """The weights with which the cost adds up nodes that are not sums themselves."""
    weights = {model.cost.node: model.cost.scale}
    for node in reversed(model.graph.nodes):
        if node in weights and type(node) is Linear:
            weight = weights.pop(node)
            for scale, source, _ in node.operands:
                weights[source] = weights.get(source, 0) + weight * scale
    return {node: weight for node, weight in weights.items() if weight and node.low < node.high}


def entries_at(table: Table, start: int, stride: int, values: Sequence[int]) -> list[int]:
    """Zero for a value that lies outside the table."""
    entries = table.entries
    return [entries[place] if 0 <= (place := start + stride * value) < len(entries) else 0 for value in values]


def input_behind(node: Node, scale: int) -> tuple[Node, int, int]:
    """A domain that is narrower than its ordering's puts a node in between."""
    if type(node) is Linear and len(node.operands) == 1:
        return node.operands[0].node, scale * node.operands[0].scale, scale * node.constant
    return node, scale, 0


def value_costs(inputs: Iterable[Node], terms: dict[Node, int]) -> tuple[dict[Node, list[float]], int]:
    """What each value of each input costs, from its least on; and how many of the terms that accounts for."""
    rows = {node: [0.0] * (node.high - node.low + 1) for node in inputs}
    used = 0
    for node, weight in terms.items():
        if isinstance(node, Conditional) and node.is_indicator() and node.guard in rows:
            rows[node.guard][node.wanted - node.guard.low] += weight
            used += 1
        elif isinstance(node, Lookup) and len(node.operands) == 1:
            source, stride, shift = input_behind(node.operands[0].node, node.operands[0].scale)
            if source in rows:
                entries = entries_at(node.table, node.constant + shift, stride, range(source.low, source.high + 1))
                rows[source] = [cost + weight * entry for cost, entry in zip(rows[source], entries, strict=True)]
                used += 1
    return rows, used
