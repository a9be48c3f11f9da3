"""Clauses over equality literals: membership of a set, and the channel between choices and values."""

from __future__ import annotations

from itertools import product
from math import prod

from fzn_backend.base import tuning
from fzn_backend.model.data import Term
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.posting.encoder import FALSE, TRUE, Encoder, Literal, View, negation

PAIRED_VALUES_IN_ALL = 60_000  # The equalities that pass on holes have at most this many values together.
SUPPORT_COMBINATIONS = 100_000  # An equation with `:: domain` is posted by supports up to this many combinations.


def post_member(encoder: Encoder, view: View, members: IntegerSet, when: Literal = TRUE) -> None:
    if encoder.engine.truth(when) is False:
        return
    members &= IntegerSet.between(*encoder.bounds(view))
    encoder.clause([negation(when), encoder.at_least(view, members.low)])
    encoder.clause([negation(when), encoder.at_most(view, members.high)])
    for low, high in members.gaps():
        encoder.clause([negation(when), encoder.at_most(view, low - 1), encoder.at_least(view, high + 1)])
    if not members:
        encoder.clause([negation(when)])
    elif len(members.ranges) > 1 and encoder.size(view) <= tuning.SMALL_DOMAIN:
        values = encoder.values(view)
        for value in values:
            if members.low < value < members.high and value not in members:
                encoder.clause([negation(when), negation(encoder.equals(view, value))])
        if when != TRUE:
            encoder.clause([negation(when), *[encoder.equals(view, value) for value in values if value in members]])


def confine(encoder: Encoder, view: View, values: set[int]) -> dict[int, Literal]:
    """Keep the view within the values, and return the literals of those that it can take."""
    post_member(encoder, view, IntegerSet.of(values))
    listed = sorted(values)
    literals = zip(listed, encoder.each_equals(view, listed), strict=True)
    return {value: literal for value, literal in literals if literal != FALSE}


def post_set_membership(encoder: Encoder, term: Term, members: IntegerSet, when: Literal, unless: Literal) -> None:
    view = encoder.view(term)
    post_member(encoder, view, members, when)
    post_member(encoder, view, members.complement(*encoder.bounds(view)), unless)


def post_lookup(encoder: Encoder, choices: list[Literal], entries: list[int], result: View) -> None:
    """The result is the entry of the one choice that is true, with domain consistency."""
    supports: dict[int, list[Literal]] = {}
    for choice, entry in zip(choices, entries, strict=True):
        if choice != FALSE:
            supports.setdefault(entry, []).append(choice)
    post_member(encoder, result, IntegerSet.of(supports))
    encoder.lookups.append((choices, [View(1, 0, entry) for entry in entries], result))
    listed = sorted(supports)
    for entry, taken in zip(listed, encoder.each_equals(result, listed), strict=True):
        encoder.clause([negation(taken), *supports[entry]])
        for choice in supports[entry]:
            encoder.clause([negation(choice), taken])


def post_domain_equation(encoder: Encoder, terms: list[tuple[int, int]], total: int) -> None:
    """Add domain consistency to a short equation in which one term decides the others, as an array index does."""
    *others, widest = sorted([View(*term) for term in terms], key=encoder.size)
    if prod(map(encoder.size, others)) > SUPPORT_COMBINATIONS:
        return
    rows: dict[int, tuple[int, ...]] = {}
    for row in product(*map(encoder.values, others)):
        if rows.setdefault(total - sum(row), row) is not row:
            return
    post_member(encoder, widest, IntegerSet.of(rows))
    values = sorted(rows)
    choices = encoder.each_equals(widest, values)
    for column, view in enumerate(others):
        post_lookup(encoder, choices, [rows[value][column] for value in values], view)


def post_same_values(encoder: Encoder, first: View, second: View, when: Literal, unless: Literal) -> bool:
    """State an equality or its opposite value by value, if the values are few. Returns whether they are."""
    count = max(encoder.size(first), encoder.size(second))
    if count > tuning.PAIRED_VALUES or encoder.paired_values + count > PAIRED_VALUES_IN_ALL:
        return False
    encoder.paired_values += count
    for value in sorted({*encoder.values(first), *encoder.values(second)}):
        one, other = encoder.equals(first, value), encoder.equals(second, value)
        if when != FALSE and count > 2:  # bounds say as much about two values
            encoder.clause([negation(when), negation(one), other])
            encoder.clause([negation(when), one, negation(other)])
        if unless != FALSE:
            encoder.clause([negation(unless), negation(one), negation(other)])
    return True


def pass_on_holes(encoder: Encoder) -> None:
    """State the noted equalities value by value, where some constraint speaks of single values of either side."""
    waiting = list(encoder.equalities)
    encoder.equalities.clear()
    for _ in range(3):  # what one of them passes on, the next may want
        others = []
        for first, second, when in waiting:
            if encoder.engine.has_marks(first.variable) or encoder.engine.has_marks(second.variable):
                post_same_values(encoder, first, second, when, FALSE)
            else:
                others.append((first, second, when))
        waiting = others[::-1]
