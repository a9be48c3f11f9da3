"""nvalue: a propagator on bounds. A literal for each value in use made proofs slower."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.model.data import Term
from fzn_backend.posting.booleans import conjunction
from fzn_backend.posting.encoder import Encoder, Literal, View, negation
from fzn_backend.posting.linears import plain_variable, post_equal, precedes, shifted_variable
from fzn_backend.propagators.nvalue import NValue


def post_nvalue(encoder: Encoder, count_term: Term, terms: list[Term]) -> None:
    count, views = encoder.view(count_term), list(dict.fromkeys(encoder.views(terms)))
    encoder.clause([encoder.at_least(count, min(len(views), 1))])
    encoder.clause([encoder.at_most(count, len(views))])
    if encoder.engine.trail.refuted or not views:
        return
    encoder.offer_cases(views, lambda: _post_by_pairs(encoder, count, views))
    shifted = [shifted_variable(encoder, view) for view in views]
    is_deferred = len(views) > tuning.EAGER_COUNTED
    encoder.engine.install(NValue(encoder.engine, shifted, plain_variable(encoder, count), is_deferred))


def _post_by_pairs(encoder: Encoder, count: View, views: list[View]) -> None:
    """Count the variables that differ from all before them."""

    def differ(first: View, second: View) -> Literal:
        orders = precedes(encoder, first, second), precedes(encoder, second, first)
        return negation(conjunction(encoder, [negation(order) for order in orders]))

    news = [conjunction(encoder, [differ(view, other) for other in views[:place]]) for place, view in enumerate(views)]
    post_equal(encoder, [1] * len(news) + [-1], [*map(encoder.indicator, news), count], 0)
