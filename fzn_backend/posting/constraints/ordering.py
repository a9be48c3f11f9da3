"""Symmetry breaking: lexicographic order and value precedence."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.propagators.lex import Lex
from fzn_backend.model.data import Term
from fzn_backend.posting.constraints.arithmetic import post_greatest
from fzn_backend.posting.constraints.booleans import post_any
from fzn_backend.posting.constraints.linears import plain_variable, post_at_most
from fzn_backend.posting.encoder import FALSE, Encoder, constant, negation


def post_lex(encoder: Encoder, smaller: list[Term], larger: list[Term], strict: bool) -> None:
    if len(smaller) != len(larger):
        strict = len(smaller) > len(larger)
    pairs = [(x, y) for x, y in zip(encoder.views(smaller), encoder.views(larger), strict=False) if x != y]
    xs, ys = ([plain_variable(encoder, pair[side]) for pair in pairs] for side in (0, 1))
    encoder.engine.install(Lex(encoder.engine, xs, ys, strict, encoder.extends(len(pairs), tuning.EXTENDED_POSITIONS)))


def post_value_precede(encoder: Encoder, before: int, after: int, terms: list[Term]) -> None:
    """Clauses over "the first value has been seen", which are domain consistent and give nogoods that literal."""
    seen = FALSE
    for view in encoder.views(terms):
        encoder.clause([seen, negation(encoder.equals(view, after))])
        seen_now = encoder.new_boolean()
        post_any(encoder, [seen, encoder.equals(view, before)], seen_now, negation(seen_now))
        seen = seen_now


def post_seq_precede_chain(encoder: Encoder, terms: list[Term]) -> None:
    """A running maximum that rises by at most one at a time."""
    highest = constant(0)
    for view in encoder.views(terms):
        post_at_most(encoder, [1, -1], [view, highest], 1)
        low, high = encoder.bounds(highest)
        following = encoder.new_integer(low, max(high, min(high + 1, encoder.bounds(view)[1])))
        post_greatest(encoder, following, [highest, view])
        post_at_most(encoder, [1, -1], [following, highest], 1)
        highest = following
