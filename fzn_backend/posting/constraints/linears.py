"""Linear relations over views, brought to inequalities and disequalities over kernel variables.

A poster that can be reified takes two literals: `when` implies the relation, `unless` its opposite.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from cython.cimports.fzn_backend.engine.kernel.native import opposite, plus_side, side_of

from fzn_backend.engine.propagators.not_equal import NotEqual
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.model.presolve.linear_form import form_of
from fzn_backend.posting.constraints.inequalities import NARROW
from fzn_backend.posting.constraints.supports import post_domain_equation, post_same_values
from fzn_backend.posting.encoder import FALSE, TRUE, Encoder, Literal, View, negation

Terms = list[tuple[int, int]]  # (positive weight, signed variable), each variable once


def gather(encoder: Encoder, coefficients: list[int], views: list[View], total: int) -> tuple[Terms, int]:
    """Merge the terms, and move whatever is fixed to the total."""
    weights: dict[int, int] = {}
    for coefficient, (scale, variable, offset) in zip(coefficients, views, strict=True):
        total -= coefficient * offset
        weights[plus_side(variable)] = (
            weights.get(plus_side(variable), 0) + (-scale if side_of(variable) else scale) * coefficient
        )
    terms = []
    for variable, weight in weights.items():
        low, high = encoder.engine.bounds(variable)
        if low == high:
            total -= weight * low
        elif weight:
            terms.append((weight, variable) if weight > 0 else (-weight, opposite(variable)))
    return terms, total


def negated_terms(terms: Terms) -> Terms:
    return [(weight, opposite(variable)) for weight, variable in terms]


def post_at_most(
    encoder: Encoder,
    coefficients: list[int],
    views: list[View],
    limit: int,
    when: Literal = TRUE,
    unless: Literal = FALSE,
) -> None:
    _post_either(encoder, *gather(encoder, coefficients, views, limit), when, unless)


def _post_either(encoder: Encoder, terms: Terms, limit: int, when: Literal, unless: Literal) -> None:
    encoder.inequalities.post(terms, limit, when)
    if unless != FALSE:
        encoder.inequalities.post(negated_terms(terms), -limit - 1, unless)


def post_equal(
    encoder: Encoder,
    coefficients: list[int],
    views: list[View],
    total: int,
    when: Literal = TRUE,
    unless: Literal = FALSE,
) -> None:
    terms, total = gather(encoder, coefficients, views, total)
    if len(terms) <= 1 or total % math.gcd(*[weight for weight, _ in terms]):
        holds = encoder.equals(View(*terms[0]), total) if len(terms) == 1 else TRUE if total == 0 else FALSE
        encoder.clause([negation(when), holds])
        encoder.clause([negation(unless), negation(holds)])
        return
    if len(terms) == 2:
        first, second = View(*terms[0]), View(*negated_terms(terms)[1], total)
        if (
            unless == negation(when)
            and first.scale == second.scale
            and total == 0
            and side_of(first.variable) == side_of(second.variable)
        ):
            encoder.sameness.append((plus_side(first.variable), plus_side(second.variable), when))
        if unless != FALSE:
            encoder.differing.append((first, second, unless))
        if unless == FALSE:
            encoder.equalities.append((first, second, when))
        elif post_same_values(encoder, first, second, when, unless):
            unless = FALSE
    if when != FALSE:
        encoder.inequalities.post(terms, total, when)
        encoder.inequalities.post(negated_terms(terms), -total, when)
    if when == TRUE and encoder.strength == "domain" and len(terms) <= 3:
        post_domain_equation(encoder, terms, total)
    if encoder.engine.truth(unless) is not False:
        _post_not_equal(encoder, terms, total, unless)


def _post_not_equal(encoder: Encoder, terms: Terms, value: int, condition: Literal) -> None:
    spans = [encoder.engine.bounds(variable) for _, variable in terms]
    counting = len(terms) > 2 and all(high - low <= 1 for low, high in spans)
    vast = len([term for term in terms if encoder.is_vast(View(*term))]) > 1
    if counting or vast or max(max(terms)[0], abs(value)) >= NARROW or encoder.inequalities.magnitude(terms) >= NARROW:
        # The sum lies below the value or above it. For counts and vast domains, bounds say more than a hole.
        _post_either_side(encoder, terms, value, condition)
    else:
        encoder.engine.install(NotEqual(encoder.engine, terms, value, condition))
        encoder.offer_cases(
            [View(*term) for term in terms], lambda: _post_either_side(encoder, terms, value, condition)
        )


def _post_either_side(encoder: Encoder, terms: Terms, value: int, condition: Literal) -> None:
    below, above = reified_inequality(encoder, terms, value - 1), reified_inequality(encoder, terms, value)
    encoder.clause([negation(below), above])
    encoder.clause([negation(condition), below, negation(above)])


def reified_inequality(encoder: Encoder, terms: Terms, limit: int) -> Literal:
    least, most = encoder.span(terms)
    if not least <= limit < most:
        return TRUE if most <= limit else FALSE
    literals, key = encoder.derived.inequalities, (limit, *terms)
    if key not in literals:
        literal = literals[key] = encoder.new_boolean()
        _post_either(encoder, terms, limit, literal, negation(literal))
    return literals[key]


def precedes(encoder: Encoder, first: View, second: View, gap: int = 1) -> Literal:
    """The literal for `first + gap <= second`."""
    return reified_inequality(encoder, *gather(encoder, [1, -1], [first, second], -gap))


def plain_variable(encoder: Encoder, view: View) -> int:
    """A signed variable that equals the view, for propagators that take no scale and offset."""
    if view.scale == 1 and view.offset == 0:
        return view.variable
    variables = encoder.derived.plain_variables
    if view not in variables:
        low, high = encoder.bounds(view)
        variables[view] = encoder.new_variable(IntegerSet.between(low, high))
        post_equal(encoder, [1, -1], [view, View(1, variables[view])], 0)
    return variables[view]


def shifted_variable(encoder: Encoder, view: View) -> tuple[int, int]:
    """The same for propagators that take an offset."""
    if view.scale == 1 and abs(view.offset) < LIMIT >> 4:
        return view.variable, view.offset
    return plain_variable(encoder, view), 0


def poster_of(name: str) -> Callable[..., None]:
    """The poster of a linear builtin, which it reads as presolve does."""

    def post(encoder: Encoder, *arguments: Any, when: Literal = TRUE, unless: Literal = FALSE) -> None:
        form = form_of(name, arguments)
        assert form
        post_sum = post_equal if form.is_equation else post_at_most
        post_sum(encoder, form.coefficients, encoder.views(form.terms), form.constant, when, unless)

    return post
