"""Partial sums for the long linears: their order, their interval, and the sharing of common prefixes."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.posting.encoder import TRUE, Encoder, View
from fzn_backend.posting.linears import Terms, opposite
from fzn_backend.propagators.linear import Linear
from fzn_backend.propagators.partial_sums import PartialSums

SHORTEST = {"extended": 3, "auto": 10}  # in terms, by learning mode
MOST_TERMS = 30_000  # in all the linears that `auto` extends
MOST_SUMS = 200_000  # in a model, when the interval is ours to choose
MOST_SUMS_EACH = 500

SortKey = Callable[[tuple[int, int]], float]


def extensible_linears(encoder: Encoder, cost: View) -> list[Linear]:
    if encoder.learning not in SHORTEST:
        return []
    linears = [
        linear for linear in encoder.inequalities.linears.values() if linear.length() >= SHORTEST[encoder.learning]
    ]
    if encoder.learning == "extended":
        return linears
    ranked = []
    for linear in linears:
        terms, _, condition = linear.inequality()
        variables = {variable for _, variable in terms}
        # The half of an equation that keeps the cost from being too high never explains a failure.
        if cost[1] not in variables:
            ranked.append((0 if cost[1] ^ 1 in variables else 1 if condition == TRUE else 2, linear))
    # A large model can afford the cost's linear, then perhaps the unconditional ones, and last the rest.
    for rank in (2, 1):
        if sum(linear.length() for _, linear in ranked) > MOST_TERMS:
            ranked = [pair for pair in ranked if pair[0] < rank]
    return [linear for _, linear in ranked]


def add_partial_sums(encoder: Encoder, linears: list[Linear], sort_key: SortKey, interval: int) -> list[PartialSums]:
    """An interval of 0 is chosen for each constraint: 1, unless it or the model is very large."""
    crowding = 1 + sum(linear.length() for linear in linears) // MOST_SUMS
    shared: dict[tuple[object, ...], int] = {}
    chains = []
    for linear in linears:
        encoder.checkpoint()
        terms, limit, condition = linear.inequality()
        terms.sort(key=lambda term: (sort_key(term), term[1]))
        step = interval or max(crowding, 1 + len(terms) // MOST_SUMS_EACH)
        ends = [end for end in range(step, len(terms), step) if end > 1]
        if not ends:
            continue
        chain = PartialSums(encoder.engine, terms, limit, condition)
        encoder.engine.install(chain)
        chain.define(ends, _prefix_variables(encoder, chain, terms, ends, shared))
        linear.sums = chain
        chains.append(chain)
    return chains


def _prefix_variables(
    encoder: Encoder, chain: PartialSums, terms: Terms, ends: list[int], shared: dict[tuple[object, ...], int]
) -> list[int]:
    """A prefix and its negation are one variable, so the two halves of an equation share all of theirs."""
    flipped = terms[0][1] & 1
    if flipped:
        terms = opposite(terms)
    variables = []
    previous = start = 0
    for end in ends:
        key = (previous, *terms[start:end])
        if key not in shared:
            low, high = encoder.engine.bounds(previous)
            for weight, variable in terms[start:end]:
                least, most = encoder.engine.bounds(variable)
                low, high = low + weight * least, high + weight * most
            shared[key] = encoder.engine.add_extension(chain.identifier, low, high)
        previous, start = shared[key], end
        variables.append(previous ^ flipped)
    return variables
