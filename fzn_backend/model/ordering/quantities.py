"""Whether a model is nearly linear: a mixed-integer programme, whose relaxation should lead the search."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.model.data import Variable
from fzn_backend.model.ordering.orders import Skeleton

QUANTITY_PART = 0.2  # A nearly linear model has at least this part of quantities among its decisions,
NONLINEAR_PART = 0.05  # and at most this part of them in the constraints that rows cannot state.
NONLINEAR = "sber_", "array_var_", "int_div", "int_mod", "int_pow", "int_ne", "int_lin_ne"


def is_nearly_linear(skeleton: Skeleton) -> bool:
    """A *quantity* is a decision with many values that a constraint adds to others. A time is only compared."""
    simplified, decisions = skeleton.simplified, skeleton.primary
    domains = simplified.domains
    wide = {root for root in decisions if domains[root].high - domains[root].low >= tuning.QUANTITY_VALUES}
    if not wide or len(wide) < QUANTITY_PART * len(decisions):
        return False
    quantities: set[int] = set()
    nonlinear = 0
    for constraint in simplified.constraints:
        if constraint.name.startswith(NONLINEAR):
            nonlinear += max(len(item) if isinstance(item, list) else 1 for item in constraint.arguments)
        elif constraint.name in ("int_lin_eq", "int_lin_le") and len(constraint.arguments[1]) > 2:
            roots = {simplified.root_of(term) for term in constraint.arguments[1] if isinstance(term, Variable)}
            if skeleton.objective not in roots and len(members := roots & wide) > 2:
                quantities |= members
    return len(quantities) >= QUANTITY_PART * len(decisions) and nonlinear <= NONLINEAR_PART * len(decisions)
