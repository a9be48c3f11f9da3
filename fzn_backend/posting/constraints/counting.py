"""nvalue: a propagator on bounds. Where values are few, a literal for each one in use bounds the count from above."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.propagators.nvalue import NValue
from fzn_backend.model.data import Term
from fzn_backend.posting.constraints.booleans import conjunction
from fzn_backend.posting.constraints.linears import plain_variable, post_at_most, post_equal, precedes, shifted_variable
from fzn_backend.posting.encoder import Encoder, Literal, View, negation


def post_nvalue(encoder: Encoder, count_term: Term, terms: list[Term]) -> None:
    count, views = encoder.view(count_term), list(dict.fromkeys(encoder.views(terms)))
    encoder.clause([encoder.at_least(count, min(len(views), 1))])
    encoder.clause([encoder.at_most(count, len(views))])
    if encoder.engine.trail.refuted or not views:
        return
    encoder.offer_cases(views, lambda: _post_by_pairs(encoder, count, views))
    wants_few = encoder.simplified.model.goal == "minimize"  # nearly always; the literals would then be dead weight
    if sum(map(encoder.size, views)) <= tuning.COUNTED_VALUES:
        if wants_few:
            encoder.value_counts.append((count, views))
        else:
            _post_by_values(encoder, count, views)
    shifted = [shifted_variable(encoder, view) for view in views]
    is_deferred = len(views) > tuning.EAGER_COUNTED
    encoder.engine.install(NValue(encoder.engine, shifted, plain_variable(encoder, count), is_deferred))


def _post_by_values(encoder: Encoder, count: View, views: list[View]) -> None:
    """The other direction, that a value which is taken counts, only made proofs slower."""
    takers: dict[int, list[Literal]] = {}
    for view in views:
        for value in encoder.values(view):
            takers.setdefault(value, []).append(encoder.equals(view, value))
    used = [encoder.new_boolean() for _ in takers]
    for literal, takes in zip(used, takers.values(), strict=True):
        encoder.clause([negation(literal), *takes])
    post_at_most(encoder, [-1] * len(used) + [1], [*map(encoder.indicator, used), count], 0)


def _post_by_pairs(encoder: Encoder, count: View, views: list[View]) -> None:
    """Count the variables that differ from all before them."""

    def differ(first: View, second: View) -> Literal:
        orders = precedes(encoder, first, second), precedes(encoder, second, first)
        return negation(conjunction(encoder, [negation(order) for order in orders]))

    news = [conjunction(encoder, [differ(view, other) for other in views[:place]]) for place, view in enumerate(views)]
    post_equal(encoder, [1] * len(news) + [-1], [*map(encoder.indicator, news), count], 0)
