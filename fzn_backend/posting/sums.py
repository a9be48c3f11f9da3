"""Partial sums for the long linears: their order, their interval, and the sharing of common prefixes."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import on_side, opposite, side_of
from fzn_backend.engine.propagators.linear import LinearBounds
from fzn_backend.engine.propagators.partial_sums import PartialSums
from fzn_backend.posting.constraints.linears import Terms, negated_terms
from fzn_backend.posting.encoder import TRUE, Encoder, View

SUMMED_TERMS = 30_000  # The linears with partial sums have at most this many terms together.
SUMS_IN_ALL = 200_000  # Partial sums are thinned out so that the model has at most this many.
SUMS_EACH = 500  # Partial sums are thinned out so that a linear has at most this many.
SortKey = Callable[[tuple[int, int]], float]


def extensible_linears(encoder: Encoder, cost: View) -> list[LinearBounds]:
    shortest = {"extended": 3, "auto": tuning.SUMMED_LENGTH}.get(encoder.learning)
    if shortest is None:
        return []
    linears = [linear for linear in encoder.inequalities.linears.values() if linear.length() >= shortest]
    if encoder.learning == "extended":
        return linears
    ranked = []
    for linear in linears:
        terms, _, condition = linear.inequality()
        variables = {variable for _, variable in terms}
        # The half of an equation that keeps the cost from being too high never explains a failure.
        if cost.variable not in variables:
            ranked.append((0 if opposite(cost.variable) in variables else 1 if condition == TRUE else 2, linear))
    # A large model can afford the cost's linear, then perhaps the unconditional ones, and last the rest.
    for rank in (2, 1):
        if sum(linear.length() for _, linear in ranked) > SUMMED_TERMS:
            ranked = [pair for pair in ranked if pair[0] < rank]
    return [linear for _, linear in ranked]


def add_partial_sums(
    encoder: Encoder, linears: list[LinearBounds], sort_key: SortKey, interval: int
) -> list[PartialSums]:
    """An interval of 0 is chosen for each constraint: 1, unless it or the model is very large."""
    crowding = 1 + sum(linear.length() for linear in linears) // SUMS_IN_ALL
    shared: dict[tuple[object, ...], int] = {}
    added = []
    for linear in linears:
        encoder.checkpoint()
        terms, limit, condition = linear.inequality()
        terms.sort(key=lambda term: (sort_key(term), term[1]))
        step = interval or max(crowding, 1 + len(terms) // SUMS_EACH)
        ends = [end for end in range(step, len(terms), step) if end > 1]
        if not ends:
            continue
        sums = PartialSums(encoder.engine, terms, limit, condition)
        encoder.engine.install(sums)
        sums.define(ends, _prefix_variables(encoder, sums, terms, ends, shared))
        linear.sums = sums
        added.append(sums)
    return added


def _prefix_variables(
    encoder: Encoder, sums: PartialSums, terms: Terms, ends: list[int], shared: dict[tuple[object, ...], int]
) -> list[int]:
    """A prefix and its negation are one variable, so the two halves of an equation share all of theirs."""
    flipped = side_of(terms[0][1])
    if flipped:
        terms = negated_terms(terms)
    variables = []
    previous = start = 0
    for end in ends:
        key = (previous, *terms[start:end])
        if key not in shared:
            parts = [(1, previous), *terms[start:end]]
            shared[key] = encoder.engine.add_extension(sums.identifier, *encoder.span(parts))
            encoder.sums[shared[key]] = parts
        previous, start = shared[key], end
        variables.append(on_side(previous, flipped))
    return variables
