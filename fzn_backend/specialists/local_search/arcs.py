"""The costs of the arcs of an ordering, read from the lookups on its inputs, and the near neighbours that they give."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.sums import Lookup, Table
from fzn_backend.specialists.local_search.costs import entries_at, subscript_of, value_costs

MOST_ARC_ITEMS = 1500  # Only an order of at most this many items gets a matrix of arc costs.
NEAR_NEIGHBOURS = 30  # An item has this many near neighbours, of which the nearest are tried most.
Matrix = list[list[float]]


class ArcCosts(NamedTuple):
    costs: Matrix
    neighbours: list[list[int]]
    forbidden: float  # more than any move can gain; an arc that the domains rule out costs twice that
    is_symmetric: bool
    is_whole_cost: bool  # whether the cost is the sum of the arcs, apart from those at the ends of a path


def find_arcs(model: ForwardModel, ordering: Ordering, terms: dict[Node, int]) -> ArcCosts | None:
    """If the cost has no term for the arcs, any table over them still serves to find near neighbours."""
    if not 3 < ordering.size() <= MOST_ARC_ITEMS:
        return None
    spend((ordering.size() ** 2 + len(terms) + len(model.graph.nodes)) // 8)
    find = _circuit_costs if ordering.is_cyclic else _path_costs
    costs, is_whole_cost = find(ordering, terms)
    if costs is None:
        lookups = [node for node in model.graph.nodes if isinstance(node, Lookup)]
        costs, is_whole_cost = find(ordering, dict.fromkeys(lookups, 1))[0], False
    if costs is None:
        return None
    forbidden = 8.0 * len(costs) * max(1, *(max(max(row), -min(row)) for row in costs))
    for item, node in enumerate(ordering.successors):
        domain = model.domain_of(node)
        for low, high in domain.complement(ordering.labels[0], ordering.labels[-1]).ranges:
            costs[item][low - ordering.labels[0] : high - ordering.labels[0] + 1] = [2 * forbidden] * (high - low + 1)
    if ordering.has_loops:
        costs = [[*row, forbidden] for row in [*costs, [0.0] * len(costs)]]
    items = list(range(len(costs)))
    neighbours = []
    for item, row in enumerate(costs):
        items.append(items.pop(0))  # so that equally near items share the places in the lists
        nearest = sorted(items, key=row.__getitem__)[: NEAR_NEIGHBOURS + 1]
        neighbours.append([other for other in nearest if other != item][: min(NEAR_NEIGHBOURS, len(costs) - 1)])
    is_symmetric = all(row == list(column) for row, column in zip(costs, zip(*costs, strict=True), strict=True))
    return ArcCosts(costs, neighbours, forbidden, is_symmetric, is_whole_cost)


def _circuit_costs(ordering: Ordering, terms: dict[Node, int]) -> tuple[Matrix | None, bool]:
    rows, used = value_costs(ordering.successors + ordering.predecessors, terms)
    if 2 * used < len(ordering.labels):
        return None, False
    costs = [rows[node] for node in ordering.successors]
    for head, node in enumerate(ordering.predecessors):
        for tail, cost in enumerate(rows[node]):
            costs[tail][head] += cost
    return costs, used == len(terms)


def _path_costs(ordering: Ordering, terms: dict[Node, int]) -> tuple[Matrix | None, bool]:
    """The costs of a path's arcs, read from the lookup that most pairs of adjacent positions have."""
    positions: dict[Node, int] = {node: position for position, node in enumerate(ordering.slots)}
    ends = {0, len(ordering.labels) - 1}
    shapes: Counter[tuple[Table, int, int, int, int]] = Counter()
    at_ends = 0
    for node, weight in terms.items():
        if isinstance(node, Lookup):
            weights, start = subscript_of(node)
            strides = sorted((positions.get(source, -2), stride) for source, stride in weights.items())
            if len(strides) == 2 and strides[0][0] + 1 == strides[1][0]:
                shapes[node.table, start, strides[0][1], strides[1][1], weight] += 1
            elif all(position in ends for position, _ in strides):
                at_ends += 1
    if not shapes or 2 * max(shapes.values()) < len(positions):
        return None, False
    (table, start, tail_stride, head_stride, weight), count = shapes.most_common(1)[0]
    labels = ordering.labels
    costs = [
        [1.0 * weight * entry for entry in entries_at(table, start + tail_stride * tail, head_stride, labels)]
        for tail in labels
    ]
    return costs, count == len(labels) - 1 and count + at_ends == len(terms)
