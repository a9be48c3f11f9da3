"""The cost as a sum of kernel variables, looking through the linear equations that define it."""

from __future__ import annotations

from fzn_backend.model.ordering.orders import Skeleton
from fzn_backend.posting.constraints.linears import Terms, gather
from fzn_backend.posting.encoder import Encoder, View


def cost_terms(encoder: Encoder, skeleton: Skeleton, cost: View) -> tuple[Terms, int]:
    """Terms whose sum, less the number, equals the cost. Only at the root."""
    if not skeleton.expansion:
        return gather(encoder, [1], [cost], 0)
    weights, constant = skeleton.expansion
    return gather(encoder, list(weights.values()), [encoder.root_view(root) for root in weights], -constant)
