"""Finds the pairs of slack variables, such as `over` and `under`, or a stock and a backlog.

Apart from the cost, the model speaks only of their difference. So one of the two is best left at zero, and an equation
that gives the difference gives both. It is a guess, since the cost may also reward them.
"""

from __future__ import annotations

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.model.presolve.simplify import Simplified


def slack_pairs(simplified: Simplified, scopes: dict[Constraint, set[int]]) -> dict[int, int]:
    """The roots of the first of each pair, with those of the second."""
    domains = simplified.domains
    columns: dict[int, list[tuple[int, int]]] = {
        root: [] for root, domain in enumerate(domains) if domain.low == 0 and domain.high > 1
    }
    costly = _cost_rows(simplified, scopes)
    for number, (constraint, scope) in enumerate(scopes.items()):
        if constraint not in costly and (roots := [root for root in scope if root in columns]):
            spend(len(scope))
            form = linear_form(constraint)
            weights = simplified.over_roots(form)[0] if form else {}
            for root in roots:
                if abs(weights.get(root, 0)) == 1:
                    columns[root].append((number, weights[root]))
                else:
                    del columns[root]
    pairs, single = {}, dict[tuple[tuple[int, int], ...], int]()
    for root, column in columns.items():
        opposite = tuple([(number, -weight) for number, weight in column])
        if opposite in single:
            pairs[single.pop(opposite)] = root
        elif column:
            single[tuple(column)] = root
    return pairs


def _cost_rows(simplified: Simplified, scopes: dict[Constraint, set[int]]) -> set[Constraint]:
    """The equations on the objective, and those that are marked as the definitions of their terms."""
    objective = simplified.root_of(simplified.model.objective)
    equations = [constraint for constraint in scopes if constraint.name == "int_lin_eq"]
    definitions = {simplified.root_of(item.defines): item for item in equations if item.defines}
    rows = [item for item in equations if objective in scopes[item]]
    for row in rows:
        rows += [definitions.pop(root) for root in scopes[row] if root in definitions and _is_total(definitions[root])]
    return set(rows)


def _is_total(equation: Constraint) -> bool:
    """Whether all its terms but one have the same sign."""
    positive = sum([weight > 0 for weight in equation.arguments[0]])
    return min(positive, len(equation.arguments[0]) - positive) == 1 and len(equation.arguments[0]) > 4
