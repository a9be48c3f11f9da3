"""A greedy cover of a graph's edges by cliques."""

from __future__ import annotations

from collections.abc import Callable, Iterator

CLIQUE_STEPS = 500_000  # One search for cliques takes at most this many steps.


def covering_cliques(
    neighbours: dict[int, set[int]], least: int, weight: Callable[[int], float] | None = None
) -> Iterator[list[int]]:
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
