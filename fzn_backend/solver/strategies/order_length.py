"""Whether a model is about an order, which is where local search and the search over states do best."""

from __future__ import annotations

from fzn_backend.solver.worker.interface import Search

PERMUTED_PART = 0.33  # A model is about a permutation if that has at least this part of its primary variables.


def order_length(search: Search) -> int:
    """Of the longest permutation or circuit, if that is much of what the model decides."""
    structures = search.encoder.structures
    lengths = [len(permutation.terms) for permutation in structures.permutations]
    longest = max(lengths + [route.size() for route in structures.routes], default=0)
    is_central = longest and (
        structures.routes or structures.tours or longest >= PERMUTED_PART * len(search.problem.skeleton.primary)
    )
    return longest if is_central else 0
