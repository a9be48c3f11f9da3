"""Reified linear relations that say the same, or the opposite, come to share one Boolean.

The compiler misses those that are written differently, such as `x < y` and `y <= x`. Of two variables of one
all_different, `x < y` and `y < x` are opposites too.
"""

from __future__ import annotations

from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.presolve.linear_form import OPPOSITES, form_of
from fzn_backend.model.presolve.simplify import Simplified, complement

COMPARED = {f"int_{kind}_reif": f"int_{kind}" for kind in ("eq", "ne", "le", "lt", "lin_eq", "lin_ne", "lin_le")}


def merge_twins(simplified: Simplified) -> None:
    memberships = _memberships(simplified)
    controls: dict[tuple[object, ...], tuple[Variable, bool]] = {}
    kept = []
    for count, constraint in enumerate(simplified.constraints):
        if count & 1023 == 0:
            simplified.checkpoint()
        found = _normal_form(simplified, constraint, memberships) if constraint.name in COMPARED else None
        if found is not None:
            control, (key, is_negated) = constraint.arguments[-1], found
            twin, is_twin_negated = controls.setdefault(key, (control, is_negated))
            if twin is not control:
                other = simplified.resolve(twin.index)
                other = other if is_negated == is_twin_negated else complement(other)
                if simplified.unify(simplified.resolve(control.index), other):
                    simplified.applied["merged comparisons"] += 1
                    continue
        kept.append(constraint)
    simplified.constraints = kept
    simplified.flatten_aliases()


def _memberships(simplified: Simplified) -> dict[int, dict[int, int]]:
    """For each root, the all_differents that it is in, and its offset there."""
    memberships: dict[int, dict[int, int]] = {}
    for number, constraint in enumerate(simplified.constraints):
        if constraint.name == "sber_all_different":
            for term in constraint.arguments[0]:
                if isinstance(term, Variable):
                    scale, root, offset = simplified.resolve(term.index)
                    if scale == 1:
                        memberships.setdefault(root, {})[number] = offset
    return memberships


def _normal_form(
    simplified: Simplified, constraint: Constraint, memberships: dict[int, dict[int, int]]
) -> tuple[tuple[object, ...], bool] | None:
    """A key for the relation, and whether the constraint says the opposite of it. None for a mere literal."""
    name, control = COMPARED[constraint.name], constraint.arguments[-1]
    form = form_of(OPPOSITES.get(name, name), constraint.arguments[:-1])
    if form is None or not isinstance(control, Variable):
        return None
    if sum([isinstance(term, Variable) for term in form.terms]) < 2:
        return None
    weights, constant = simplified.over_roots(form)
    terms, is_negated = sorted(weights.items()), name in OPPOSITES
    if terms[0][1] < 0:
        terms = [(root, -weight) for root, weight in terms]
        constant, is_negated = (-constant, is_negated) if form.is_equation else (-constant - 1, True)
    if not form.is_equation and len(terms) == 2 and (terms[0][1], terms[1][1]) == (1, -1):
        first, second = memberships.get(terms[0][0], {}), memberships.get(terms[1][0], {})
        if any(second.get(number) == offset + constant for number, offset in first.items()):
            constant -= 1  # the difference never equals the constant
    return (form.is_equation, constant, *terms), is_negated
