"""all_different, inverse and circuits."""

from __future__ import annotations

from collections import Counter
from itertools import combinations

from fzn_backend.base import tuning
from fzn_backend.engine.propagators.all_different_bounds import AllDifferentBounds
from fzn_backend.engine.propagators.all_different_domain import AllDifferentDomain
from fzn_backend.engine.propagators.all_different_value import AllDifferentValue
from fzn_backend.engine.propagators.circuit import Circuit
from fzn_backend.engine.propagators.inverse import LongInverse
from fzn_backend.engine.propagators.subtours import Subtours
from fzn_backend.model.data import Term
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.posting.constraints.linears import precedes, shifted_variable
from fzn_backend.posting.constraints.supports import post_member
from fzn_backend.posting.encoder import FALSE, Encoder, Literal, View, negation, transformed

HALL_VARIABLES = 1000  # An all_different of at most this many variables gets Hall intervals unasked.
NOTHING = IntegerSet([])


def is_encodable(encoder: Encoder, views: list[View], most_values: int) -> bool:
    return sum(map(encoder.size, views)) <= max(most_values, tuning.VALUES_EACH * len(views))


def post_all_different(encoder: Encoder, terms: list[Term], exceptions: IntegerSet = NOTHING) -> None:
    views = encoder.views(terms)
    for view, count in Counter(views).items():
        if count > 1:
            post_member(encoder, view, exceptions)
    total = sum(map(encoder.size, views))
    # A domain far wider than the number of variables loses few values, so its literals are made on demand.
    dense = encoder.strength == "domain" or total <= len(views) * (4 * len(views) + 32)
    if dense and is_encodable(encoder, views, tuning.DIFFERENT_VALUES):
        _post_encoded(encoder, views, exceptions)
    else:
        _post_unencoded(encoder, views, exceptions, len(views) > tuning.EAGER_DIFFERENT)
        encoder.offer_cases(views, lambda: _post_orders(encoder, views, exceptions))
    if not exceptions and (
        encoder.strength == "bounds" or (2 < len(views) <= HALL_VARIABLES and encoder.strength != "value")
    ):
        shifted = [shifted_variable(encoder, view) for view in views]
        encoder.engine.install(AllDifferentBounds(encoder.engine, shifted, encoder.strength != "bounds"))


def _post_unencoded(encoder: Encoder, views: list[View], exceptions: IntegerSet, is_deferred: bool) -> None:
    if not exceptions and IntegerSet(sorted(map(encoder.bounds, views))).size() < len(views):
        encoder.clause([])
    spans = list((exceptions & IntegerSet.between(-LIMIT, LIMIT)).ranges)
    terms = [shifted_variable(encoder, view) for view in views]
    encoder.engine.install(AllDifferentValue(encoder.engine, terms, spans, is_deferred))


def _post_orders(encoder: Encoder, views: list[View], exceptions: IntegerSet) -> None:
    excused = [encoder.new_boolean() if exceptions else FALSE for _ in views]
    for view, excuse in zip(views, excused, strict=True):
        post_member(encoder, view, exceptions, excuse)
    for (first, excuse), (second, _) in combinations(zip(views, excused, strict=True), 2):
        encoder.clause([excuse, precedes(encoder, first, second), precedes(encoder, second, first)])


def _post_encoded(encoder: Encoder, views: list[View], exceptions: IntegerSet) -> None:
    takers: dict[int, list[Literal]] = {}
    domains = []
    for view in views:
        encoder.checkpoint()
        values = encoder.values(view)
        domains.append(list(zip(values, encoder.each_equals(view, values), strict=True)))
        for value, literal in domains[-1]:
            takers.setdefault(value, []).append(literal)
    if not exceptions and len(takers) < len(views):
        encoder.clause([])
    for value, literals in takers.items():
        if value not in exceptions:
            encoder.inequalities.post_at_most_one(literals)
        if not exceptions and len(takers) == len(views):
            encoder.clause(literals)
    if encoder.strength == "domain":
        # An excepted value counts as a different one for each variable.
        numbers: dict[tuple[int, int], int] = {}
        options = [
            [
                (numbers.setdefault((value, index if value in exceptions else -1), len(numbers)), literal)
                for value, literal in domain
            ]
            for index, domain in enumerate(domains)
        ]
        encoder.engine.install(AllDifferentDomain(encoder.engine, options, len(numbers)))


def post_inverse(encoder: Encoder, forward: list[Term], first: int, backward: list[Term], second: int) -> None:
    if len(forward) != len(backward):
        encoder.clause([])
    sides = (encoder.views(forward), first), (encoder.views(backward), second)
    for (views, _), (others, start) in (sides, sides[::-1]):
        for view in views:
            post_member(encoder, view, IntegerSet.between(start, start + len(others) - 1))
    if encoder.engine.trail.refuted:
        return
    if not is_encodable(encoder, sides[0][0] + sides[1][0], 2 * tuning.PERMUTATION_VALUES):
        for views, _ in sides:
            _post_unencoded(encoder, views, NOTHING, True)
        terms = _from_zero(encoder, sides[0][0], second), _from_zero(encoder, sides[1][0], first)
        encoder.engine.install(LongInverse(encoder.engine, *terms))
        return
    for (views, first_index), (others, start) in (sides, sides[::-1]):
        for index, view in enumerate(views, first_index):
            encoder.checkpoint()
            for value in encoder.values(view):
                encoder.clause([negation(encoder.equals(view, value)), encoder.equals(others[value - start], index)])
    if encoder.strength == "domain":
        _post_encoded(encoder, sides[0][0], NOTHING)


def _from_zero(encoder: Encoder, views: list[View], first: int) -> list[tuple[int, int]]:
    return [shifted_variable(encoder, transformed(view, 1, -first)) for view in views]


def post_circuit(encoder: Encoder, terms: list[Term], first: int, visits_all: bool = True) -> None:
    post_successors(encoder, encoder.views(terms), first, visits_all)


def post_successors(encoder: Encoder, views: list[View], first: int, visits_all: bool) -> None:
    for place, view in enumerate(views, first):
        if visits_all:
            encoder.clause([negation(encoder.equals(view, place))])
        post_member(encoder, view, IntegerSet.between(first, first + len(views) - 1))
    if encoder.engine.trail.refuted or not views:
        return
    if not is_encodable(encoder, views, tuning.PERMUTATION_VALUES):
        _post_unencoded(encoder, views, NOTHING, True)
        encoder.engine.install(Subtours(encoder.engine, _from_zero(encoder, views, first), visits_all))
        return
    _post_encoded(encoder, views, NOTHING)
    encoder.engine.install(Circuit(encoder.engine, *arcs_and_loops(encoder, views, first)))


def arcs_and_loops(
    encoder: Encoder, views: list[View], first: int
) -> tuple[list[tuple[int, int, Literal]], list[Literal]]:
    """Each arc as its tail, its head and its literal; and for each place, the literal that leaves it out."""
    arcs = [
        (tail, value - first, literal)
        for tail, view in enumerate(views)
        for value in encoder.values(view)
        if value - first != tail and (literal := encoder.equals(view, value)) != FALSE
    ]
    return arcs, [encoder.equals(view, node) for node, view in enumerate(views, first)]
