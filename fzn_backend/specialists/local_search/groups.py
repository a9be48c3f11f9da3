"""The decisions that a constraint treats alike: groups that it counts or adds up, and pairs that it keeps in order."""

from __future__ import annotations

from fzn_backend.model.integer_set import LIMIT
from fzn_backend.specialists.forward.functions import Quotient, Repeats
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Linear


def find_groups(model: ForwardModel) -> dict[tuple[int, ...], bool]:
    """Each lists places among the decisions, and has True if an equation counts them, so that trades keep that."""
    sole: dict[Node, int] = {node: place for place, node in enumerate(model.decisions)}  # the only decision it reads
    groups: dict[tuple[int, ...], bool] = {}
    for node in model.order:
        places = {sole.get(source, -1) for source in node.sources()}
        if len(places) == 1 and -1 not in places and node not in sole:
            sole[node] = places.pop()
        elif isinstance(node, Linear | Repeats) and node is not model.cost.node and len(places := places - {-1}) > 1:
            group = tuple(sorted(places))
            groups[group] = groups.get(group, False) or node.low == node.high
    return groups


def ordered_pairs(model: ForwardModel) -> list[tuple[int, int]]:
    """The places of two decisions, where the first, or its quotient, must be below or at most that of the second."""
    places: dict[Node, int] = {node: place for place, node in enumerate(model.decisions)}
    pairs = []
    for node in model.order:
        if isinstance(node, Quotient) and node.operands[0].node in places and node.operands[0].scale > 0:
            places[node] = places[node.operands[0].node]
        elif type(node) is Linear and len(node.operands) == 2 and node.low == 0 and node.high > LIMIT:
            lesser, greater = sorted(node.operands, key=lambda operand: operand.scale)
            is_order = (lesser.scale, greater.scale) == (-1, 1) and node.constant in (0, -1)
            if is_order and lesser.node in places and greater.node in places and lesser.node.high > lesser.node.low + 1:
                pairs.append((places[lesser.node], places[greater.node]))
    return pairs
