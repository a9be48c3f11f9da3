"""The groups of decisions that a constraint counts or adds up alike, so that a trade of values within one keeps it."""

from __future__ import annotations

from fzn_backend.specialists.forward.functions import Repeats
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Linear


def find_groups(model: ForwardModel) -> dict[tuple[int, ...], bool]:
    """Each group lists places among the decisions, and has True if an equation counts them, as in a cardinality."""
    sole: dict[Node, int] = {node: place for place, node in enumerate(model.decisions)}  # the only decision it reads
    groups: dict[tuple[int, ...], bool] = {}
    for node in model.graph.ordered:
        places = {sole.get(source, -1) for source in node.sources()}
        if len(places) == 1 and -1 not in places and node not in sole:
            sole[node] = places.pop()
        elif isinstance(node, Linear | Repeats) and node is not model.cost.node and len(places := places - {-1}) > 1:
            group = tuple(sorted(places))
            groups[group] = groups.get(group, False) or node.low == node.high
    return groups
