"""What the terms of the cost say of single inputs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Conditional, Linear, Lookup, Sum, Table


def entries_at(table: Table, start: int, stride: int, values: Sequence[int]) -> list[int]:
    """The entries at `start + stride * value`, with zero for a place outside the table."""
    entries = table.entries
    return [entries[place] if 0 <= (place := start + stride * value) < len(entries) else 0 for value in values]


def subscript_of(lookup: Lookup) -> Sum:
    """The subscript as a sum. If that sum has a node to itself, to check its bounds, its terms are returned."""
    if len(lookup.operands) == 1 and type(inner := lookup.operands[0].node) is Linear:
        return inner.as_sum().scaled(lookup.operands[0].scale, lookup.constant)
    return lookup.as_sum()


def value_costs(inputs: Iterable[Node], terms: dict[Node, int]) -> tuple[dict[Node, list[float]], int]:
    """For each input, the cost of each value from its least on. Also how many of the terms that accounts for."""
    rows = {node: [0.0] * (node.high - node.low + 1) for node in inputs}
    used = 0
    for node, weight in terms.items():
        if isinstance(node, Conditional) and node.is_indicator() and node.guard in rows:
            rows[node.guard][node.wanted - node.guard.low] += weight
            used += 1
        elif isinstance(node, Lookup) and len((subscript := subscript_of(node)).weights) == 1:
            ((source, stride),) = subscript.weights.items()
            if source in rows:
                entries = entries_at(node.table, subscript.constant, stride, range(source.low, source.high + 1))
                rows[source] = [cost + weight * entry for cost, entry in zip(rows[source], entries, strict=True)]
                used += 1
    return rows, used
