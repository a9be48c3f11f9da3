"""How large a relaxation would be, which is known long before it is worth building."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.posting.encoder import Encoder


def relaxation_size(encoder: Encoder) -> int:
    """Roughly how many terms it would have."""
    inequalities = encoder.inequalities
    size = sum(linear.length() for linear in inequalities.linears.values()) + sum(map(len, inequalities.groups))
    size += sum(len(choices) for choices, _, _ in encoder.lookups) + 3 * flow_edges(encoder)
    return size + encoder.engine.variable_count() + 2 * inequalities.differences.count + encoder.engine.nogoods.posted


def flow_edges(encoder: Encoder) -> int:
    """Of all the diagrams, or 0 if they are too many for flows."""
    count = sum(len(arcs) for diagram in encoder.diagrams for layer in diagram.layers for arcs in layer)
    return count if count <= tuning.FLOW_EDGES else 0
