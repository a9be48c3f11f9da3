"""The connected components of a graph, and a greedy cover of its edges by cliques."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

CLIQUE_STEPS = 500_000  # One search for cliques takes at most this many steps.
Vertex = TypeVar("Vertex", bound=Hashable)


def neighbours_of(edges: Iterable[Iterable[Vertex]]) -> dict[Vertex, set[Vertex]]:
    neighbours: dict[Vertex, set[Vertex]] = {}
    for first, second in edges:
        if first != second:
            neighbours.setdefault(first, set()).add(second)
            neighbours.setdefault(second, set()).add(first)
    return neighbours


def components(groups: Mapping[Vertex, Iterable[Hashable]]) -> Iterator[list[Vertex]]:
    """The keys of the groups that shared members connect, breadth first."""
    users: dict[Hashable, list[Vertex]] = {}
    for key, members in groups.items():
        for member in members:
            users.setdefault(member, []).append(key)
    reached: set[Vertex] = set()
    for first in groups:
        if first not in reached:
            found = [first]
            reached.add(first)
            for key in found:
                fresh = {user: None for member in groups[key] for user in users.pop(member, ()) if user not in reached}
                reached.update(fresh)
                found += fresh
            yield found


def covering_cliques(
    neighbours: dict[Vertex, set[Vertex]], least: int, weight: Callable[[Vertex], float] | None = None
) -> Iterator[list[Vertex]]:
    """Maximal cliques of at least that size. Each grows from an edge that no earlier one has, heavy nodes first."""
    ranked = sorted(neighbours, key=weight or (lambda node: len(neighbours[node])), reverse=True)
    rank = {node: place for place, node in enumerate(ranked)}.__getitem__
    uncovered = {node: set(neighbours[node]) for node in ranked}
    steps = CLIQUE_STEPS
    for node in ranked:
        while uncovered[node] and len(neighbours[node]) >= least - 1 and steps > 0:
            clique, candidates = [node], neighbours[node]
            while candidates:
                steps -= 4 + len(candidates)
                clique.append(min(candidates & uncovered[node] or candidates, key=rank))
                candidates = candidates & neighbours[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            if len(clique) >= least:
                yield clique
