"""The arcs of a circuit that a point uses, without their directions, and the sets of nodes that few of them leave.

Source: Stoer and Wagner, "A simple min-cut algorithm", Journal of the ACM 44(4), 1997.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import pairwise

from fzn_backend.lp.cuts.cut import Affine
from fzn_backend.lp.cuts.point import Point

Successors = list[dict[int, Affine]]  # for each node, its arcs by their heads


class Support:
    def __init__(self, point: Point, successors: Successors) -> None:
        self.point = point
        self.edges: list[dict[int, float]] = [{} for _ in successors]
        for tail, arcs in enumerate(successors):
            point.steps += len(arcs) // 2
            for head, arc in arcs.items():
                if (value := point.value(arc)) > 1e-4:
                    self.edges[tail][head] = self.edges[head][tail] = self.edges[tail].get(head, 0) + value

    def thin_sets(self) -> Iterator[tuple[frozenset[int], float]]:
        """With the flow across their borders. One of them is a minimum cut, unless that is at least 2."""
        edges = {node: dict(neighbours) for node, neighbours in enumerate(self.edges)}
        members = {node: frozenset([node]) for node in edges}
        while len(edges) > 2:
            order = self._by_attachment(edges)
            # Beside the last two, any two that are attached by 2 or more lie on one side of every thinner cut.
            pairs = [(before, node) for (before, _), (node, weight) in pairwise(order) if weight > 1.99]
            for kept, merged in reversed(dict.fromkeys([*pairs, (order[-2][0], order[-1][0])])):
                if len(edges) > 2:
                    for other, weight in edges.pop(merged).items():
                        del edges[other][merged]
                        if other != kept:
                            edges[kept][other] = edges[other][kept] = edges[kept].get(other, 0) + weight
                    members[kept] |= members.pop(merged)
                    yield members[kept], sum(edges[kept].values())

    def _by_attachment(self, edges: dict[int, dict[int, float]]) -> list[tuple[int, float]]:
        """Each node in turn is the one most tightly attached to those before it."""
        order, attachments, heap = [], dict.fromkeys(edges, 0.0), [(0.0, node) for node in edges]
        while attachments:
            node = heappop(heap)[1]
            if node in attachments:
                order.append((node, attachments.pop(node)))
                self.point.steps += 2 + 2 * len(edges[node])
                for other, weight in edges[node].items():
                    if other in attachments:
                        attachments[other] += weight
                        heappush(heap, (-attachments[other], other))
        return order

    def growth(self, seed: int, allowed: set[int]) -> Iterator[tuple[int, float]]:
        """The most tightly attached node each time, and the flow within the set that it has then joined."""
        outside, attachments, inner = set(allowed), {seed: 0.0}, 0.0
        while attachments:
            node = max(attachments, key=attachments.__getitem__)
            inner += attachments.pop(node)
            outside.remove(node)
            self.point.steps += 4 + len(self.edges[node])
            for other, weight in self.edges[node].items():
                if other in outside:
                    attachments[other] = attachments.get(other, 0) + weight
            yield node, inner


def arcs_within(point: Point, successors: Successors, nodes: frozenset[int]) -> list[tuple[int, Affine]]:
    point.steps += len(nodes) ** 2 // 2
    return [(1, arc) for tail in nodes for head in nodes if (arc := successors[tail].get(head))]
