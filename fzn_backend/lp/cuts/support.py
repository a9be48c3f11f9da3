"""The arcs of a circuit that a point uses, without their directions, and the sets of nodes that few of them leave.

Source: Stoer and Wagner, "A simple min-cut algorithm", Journal of the ACM 44(4), 1997.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import pairwise

from fzn_backend.lp.cuts.cut import Affine
from fzn_backend.lp.cuts.point import Point

Successors = list[dict[int, Affine]]  # for each node, its arcs by their heads
Edges = dict[int, dict[int, float]]  # for each node, the flow between it and each neighbour


class Support:
    def __init__(self, point: Point, successors: Successors) -> None:
        self.point = point
        self.edges: Edges = {node: {} for node in range(len(successors))}
        for tail, arcs in enumerate(successors):
            point.steps += len(arcs) // 2
            for head, arc in arcs.items():
                if (value := point.value(arc)) > 1e-4:
                    self.edges[tail][head] = self.edges[head][tail] = self.edges[tail].get(head, 0) + value

    def thin_sets(self) -> Iterator[tuple[frozenset[int], float]]:
        """With the flow across their borders. One of them is a minimum cut, unless that is at least 2."""
        edges = {node: dict(neighbours) for node, neighbours in self.edges.items()}
        members = {node: frozenset([node]) for node in edges}
        while len(edges) > 2:
            order = list(self.by_attachment(edges, edges, edges))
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

    def by_attachment(self, edges: Edges, nodes: Iterable[int], seeds: Iterable[int]) -> Iterator[tuple[int, float]]:
        """Each node in turn is the one most tightly attached to those before it, by that flow, or else a seed."""
        attachments, heap = dict.fromkeys(nodes, 0.0), [(0.0, seed) for seed in seeds]
        while heap and attachments:
            node = heappop(heap)[1]
            if node in attachments:
                yield node, attachments.pop(node)
                self.point.steps += 2 + 2 * len(edges[node])
                for other, weight in edges[node].items():
                    if other in attachments:
                        attachments[other] += weight
                        heappush(heap, (-attachments[other], other))


def arcs_within(point: Point, successors: Successors, nodes: frozenset[int]) -> list[tuple[int, Affine]]:
    point.steps += len(nodes) ** 2 // 2
    return [(1, arc) for tail in nodes for head in nodes if (arc := successors[tail].get(head))]
