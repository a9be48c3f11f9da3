"""How large a relaxation would be, which is known long before it is worth building."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import variable_of
from fzn_backend.posting.encoder import Encoder, Literal


def relaxation_size(encoder: Encoder) -> int:
    """Roughly how many terms it would have."""
    size = _full_size(encoder)
    left_out = encoder.unrelaxed | oversized_indices(encoder, size)
    values = sum(map(encoder.engine.count_values, left_out))
    lookups = sum(len(choices) for choices, _, _ in encoder.lookups if _index_of(encoder, choices) in left_out)
    return max(size - 2 * values - lookups, size // 10)


def oversized_indices(encoder: Encoder, size: int = 0) -> set[int]:
    """If the relaxation would be very large, it does without the longest lookups."""
    indices = {
        _index_of(encoder, choices) for choices, _, _ in encoder.lookups if len(choices) > tuning.SMALL_DOMAIN
    } - {0}
    return indices if indices and (size or _full_size(encoder)) > tuning.RELAXATION_TERMS // 2 else set()


def _index_of(encoder: Encoder, choices: list[Literal]) -> int:
    return encoder.engine.owner(variable_of(choices[len(choices) // 2])) if choices else 0


def _full_size(encoder: Encoder) -> int:
    inequalities = encoder.inequalities
    size = sum(linear.length() for linear in inequalities.linears.values()) + sum(map(len, inequalities.groups))
    size += sum(len(choices) for choices, _, _ in encoder.lookups) + 3 * flow_edges(encoder)
    # The clauses of a lookup in fixed entries, some four literals for each choice, give no rows.
    known = sum(4 * len(choices) for choices, entries, _ in encoder.lookups if entries and not entries[-1].variable)
    clauses = max(encoder.engine.nogoods.posted - known, 0)
    return size + encoder.engine.variable_count() + 2 * inequalities.differences.count + clauses


def flow_edges(encoder: Encoder) -> int:
    """Of all the diagrams, or 0 if they are too many for flows."""
    count = sum(len(arcs) for diagram in encoder.diagrams for layer in diagram.layers for arcs in layer)
    return count if count <= tuning.FLOW_EDGES else 0
