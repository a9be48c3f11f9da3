"""Whether a model is about an order, which is where local search and the search over states do best."""

from __future__ import annotations

from fzn_backend.solver.worker.interface import Search

PERMUTED_PART = 0.33  # A model is about a permutation if that has at least this part of its primary variables.


def order_length(search: Search) -> int:
    """Of the longest permutation or circuit, if that is much of what the model decides."""
    lengths = [len(views) for views in search.encoder.permutations]
    longest = max(lengths + [len(loops) for _, loops in search.encoder.circuits], default=0)
    is_central = longest and (
        search.encoder.circuits or longest >= PERMUTED_PART * len(search.problem.skeleton.primary)
    )
    return longest if is_central else 0
