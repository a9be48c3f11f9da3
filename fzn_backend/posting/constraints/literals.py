"""Reified comparisons of one variable with a constant, which become plain literals and cost nothing."""

from __future__ import annotations

from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.integer_set import BOOLEAN
from fzn_backend.posting.encoder import Encoder, negation, transformed

COMPARISONS = frozenset(f"int_{kind}_reif" for kind in ("eq", "ne", "le", "lt", "lin_eq", "lin_ne", "lin_le"))


def bind_comparison(encoder: Encoder, constraint: Constraint) -> bool:
    """Make the control variable of one of the COMPARISONS a literal, if nothing has used it yet."""
    *operands, control = constraint.arguments
    if len(operands) == 3:
        if len(operands[1]) != 1:
            return False
        (coefficient,), (term,), value = operands
    elif isinstance(operands[0], Variable):
        coefficient, term, value = 1, operands[0], operands[1]
    else:
        coefficient, term, value = -1, operands[1], -operands[0]
    if isinstance(value, Variable) or not isinstance(control, Variable) or coefficient == 0:
        return False
    view = transformed(encoder.view(term), coefficient)
    scale, root, offset = encoder.aliases.get(control.index) or (1, control.index, 0)
    if encoder.variables[root] >= 0 or root in encoder.literals or encoder.simplified.domains[root] != BOOLEAN:
        return False
    relation = constraint.name[-7:-5]
    if relation in ("eq", "ne"):
        literal = encoder.equals(view, value)
    else:
        literal = encoder.at_most(view, value - 1 if relation == "lt" else value)
    # The root's domain is 0..1 and lies within the control's, so the control is the root or its complement.
    assert (scale, offset) in ((1, 0), (-1, 1))
    encoder.literals[root] = negation(literal) if (relation == "ne") != (scale < 0) else literal
    return True
