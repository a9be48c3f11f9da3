"""Puts the nodes that matter into an order of evaluation."""

from __future__ import annotations

from fzn_backend.specialists.forward.checks import Opaque
from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node


def graph_of(nodes: list[Node], cost: Node) -> Graph:
    """The nodes are in the order of their making, which only followers break. What depends on those comes last."""
    sources = {node: node.sources() for node in nodes}
    live = _needed(sources, cost)
    early: list[Node] = []
    late: dict[Node, list[Node]] = {}
    for node in nodes[1:]:
        if node in live and not isinstance(node, Opaque):
            if (isinstance(node, Input) and node.operands) or not late.keys().isdisjoint(sources[node]):
                late[node] = sources[node]
            else:
                early.append(node)
    return Graph(nodes, early + _postorder(late), [node for node in nodes if isinstance(node, Opaque)])


def _needed(sources: dict[Node, list[Node]], cost: Node) -> set[Node]:
    """The inputs, and whatever a constraint or the cost depends on."""
    queue = [node for node in sources if node is cost or node.can_fail() or isinstance(node, Input)]
    needed = set(queue)
    for node in queue:
        fresh = [source for source in sources[node] if source not in needed]
        needed.update(fresh)
        queue += fresh
    return needed


def _postorder(sources: dict[Node, list[Node]]) -> list[Node]:
    """Each of the keys comes after those of its sources that are keys too, except around a cycle."""
    order, unseen = [], set(sources)
    for first in sources:
        if first not in unseen:
            continue
        path = [(first, iter(sources[first]))]
        unseen.remove(first)
        while path:
            following = next((source for source in path[-1][1] if source in unseen), None)
            if following is None:
                order.append(path.pop()[0])
            else:
                unseen.remove(following)
                path.append((following, iter(sources[following])))
    return order
