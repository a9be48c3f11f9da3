"""The cost as a sum of kernel views, looking through the linear equations that define it."""

from __future__ import annotations

from fzn_backend.posting.encoder import Encoder, View
from fzn_backend.structure.orders import Structure


def cost_terms(encoder: Encoder, structure: Structure, cost: View) -> tuple[list[int], list[View], int]:
    """Coefficients and views whose sum, less the number, equals the cost. Only at the root."""
    if not structure.expansion:
        return [1], [cost], 0
    weights, constant = structure.expansion
    return list(weights.values()), [encoder.root_view(root) for root in weights], -constant
