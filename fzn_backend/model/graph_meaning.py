"""What the graph constraints mean, on plain values. Nodes count from 1."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import compress

Values = Sequence[int]


def _arcs(tails: Values, heads: Values, edges: Values) -> list[tuple[int, int]]:
    return list(compress(zip(tails, heads, strict=True), edges))


def _chosen(nodes: Values) -> set[int]:
    return {node for node, is_chosen in enumerate(nodes, 1) if is_chosen}


def _is_subgraph(arcs: list[tuple[int, int]], nodes: Values) -> bool:
    return _chosen(nodes).issuperset(end for arc in arcs for end in arc)


def reachable(tails: Values, heads: Values, root: int, nodes: Values, edges: Values) -> bool:
    arcs, successors = _arcs(tails, heads, edges), defaultdict(list)
    for tail, head in arcs:
        successors[tail].append(head)
    reached = [root]
    for node in reached:
        reached += successors.pop(node, [])
    return _is_subgraph(arcs, nodes) and set(reached) == _chosen(nodes)


def connected(tails: Values, heads: Values, nodes: Values, edges: Values) -> bool:
    return reachable([*tails, *heads], [*heads, *tails], min(_chosen(nodes), default=0), nodes, [*edges, *edges])


def dag(tails: Values, heads: Values, nodes: Values, edges: Values) -> bool:
    arcs, sorter = _arcs(tails, heads, edges), TopologicalSorter[int]()
    for tail, head in arcs:
        sorter.add(head, tail)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return _is_subgraph(arcs, nodes)


def tree(tails: Values, heads: Values, weights: Values, nodes: Values, edges: Values, total: int) -> bool:
    is_tree = connected(tails, heads, nodes, edges) and sum(edges) == sum(nodes) - 1
    return is_tree and sum(compress(weights, edges)) == total


def arborescence(
    tails: Values, heads: Values, weights: Values, root: int, nodes: Values, edges: Values, total: int
) -> bool:
    return tree(tails, heads, weights, nodes, edges, total) and reachable(tails, heads, root, nodes, edges)


def path(
    tails: Values,
    heads: Values,
    weights: Values,
    source: int,
    sink: int,
    nodes: Values,
    edges: Values,
    total: int,
    is_directed: bool,
) -> bool:
    """A path is a tree that would become a ring if an edge joined its two terminals."""
    degrees = Counter([source, sink, *compress(tails, edges), *compress(heads, edges)])
    is_path = tree(tails, heads, weights, nodes, edges, total) and degrees == dict.fromkeys(_chosen(nodes), 2)
    return is_path and (not is_directed or reachable(tails, heads, source, nodes, edges))
