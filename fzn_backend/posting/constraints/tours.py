"""Gives a tour that is stated by positions its successors too, whose relaxation is far stronger."""

from __future__ import annotations

from fzn_backend.engine.kernel.signs import plus_side
from fzn_backend.engine.propagators.long_element import Entries, LongElement
from fzn_backend.model.presolve.tours import Tour
from fzn_backend.posting.constraints.linears import plain_variable, post_equal
from fzn_backend.posting.constraints.permutations import post_successors
from fzn_backend.posting.constraints.supports import post_lookup
from fzn_backend.posting.encoder import FALSE, Encoder, View, constant, transformed


def post_tour(encoder: Encoder, tour: Tour) -> None:
    """The distances to the successors add up to the legs of the tour, with any that are needed to close it."""
    count = len(tour.order)
    order = [transformed(view, 1, -tour.first) for view in encoder.views(tour.order)]
    successors = [encoder.new_integer(0, count - 1) for _ in order]
    post_successors(encoder, successors, 0, visits_all=True)
    if encoder.engine.trail.refuted:
        return
    encoder.successors.append(successors)
    distances = [_distance(encoder, successor, row) for successor, row in zip(successors, tour.distances, strict=True)]
    heads, lengths = (Entries([(view.variable, 0) for view in views]) for views in (successors, distances))
    legs = encoder.views([leg.arguments[2] for leg in tour.legs])
    for place, (tail, head) in enumerate(zip(order, order[1:] + order[:1], strict=True)):
        if place == len(legs):
            legs.append(_closing_leg(encoder, tour, tail, head))
        index = [(1, plain_variable(encoder, tail))]
        for entries, result in ((heads, head), (lengths, legs[place])):
            encoder.engine.install(LongElement(encoder.engine, entries, 0, index, plain_variable(encoder, result)))
    post_equal(encoder, [1] * count + [-1] * count, distances + legs, 0)
    encoder.unrelaxed.update(plus_side(view.variable) for view in order if view.variable)
    encoder.applied["tours from positions"] += 1


def _distance(encoder: Encoder, successor: View, row: list[int]) -> View:
    result, heads = encoder.new_integer(min(row), max(row)), encoder.values(successor)
    post_lookup(encoder, encoder.each_equals(successor, heads), [row[head] for head in heads], result)
    return result


def _closing_leg(encoder: Encoder, tour: Tour, tail: View, head: View) -> View:
    """To or from a fixed place, the model may have an element of its own for it."""
    tails, heads = encoder.values(tail), encoder.values(head)
    if len(tails) == 1 or len(heads) == 1:
        choices = encoder.each_equals(head, heads) if len(tails) == 1 else encoder.each_equals(tail, tails)
        distances = [constant(tour.distances[place][other]) for place in tails for other in heads]
        wanted = {pair for pair in zip(choices, distances, strict=True) if pair[0] != FALSE}
        for known, entries, result in encoder.lookups:
            if wanted.issubset(zip(known, entries, strict=True)):
                return result
    return encoder.new_integer(min(map(min, tour.distances)), max(map(max, tour.distances)))
