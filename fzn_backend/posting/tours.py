"""Gives a tour that is stated by positions its successors too, whose relaxation is far stronger."""

from __future__ import annotations

from fzn_backend.posting.encoder import Encoder, View, constant, negation, transformed
from fzn_backend.posting.linears import gather, plain_variable, post_equal
from fzn_backend.posting.permutations import post_successors
from fzn_backend.posting.supports import post_lookup
from fzn_backend.presolve.tours import Tour
from fzn_backend.propagators.long_element import Entries, LongElement


def post_tour(encoder: Encoder, tour: Tour) -> None:
    """The distances to the successors add up to the legs, and to those that close the order to a cycle."""
    count = len(tour.order)
    order = [transformed(view, 1, -tour.first) for view in encoder.views(tour.order)]
    successors = [encoder.new_integer(0, count - 1) for _ in order]
    for place, successor in enumerate(successors):
        encoder.clause([negation(encoder.equals(successor, place))])
    post_successors(encoder, successors, 0, visits_all=True)
    if encoder.engine.trail.refuted:
        return
    entries = Entries([(successor.variable, 0) for successor in successors])
    steps = list(zip(order, order[1:] + order[:1], strict=True))
    for tail, head in steps:
        index = [(1, plain_variable(encoder, tail))]
        encoder.engine.install(LongElement(encoder.engine, entries, 0, index, plain_variable(encoder, head)))
    distances = [_distance(encoder, tour, constant(place), own) for place, own in enumerate(successors)]
    legs = encoder.views([leg.arguments[2] for leg in tour.legs])
    legs += [_distance(encoder, tour, *step) for step in steps[len(legs) :]]
    post_equal(encoder, [1] * count + [-1] * count, distances + legs, 0)
    encoder.applied["tours from positions"] += 1


def _distance(encoder: Encoder, tour: Tour, tail: View, head: View) -> View:
    count = len(tour.order)
    result = encoder.new_integer(min(map(min, tour.distances)), max(map(max, tour.distances)))
    tails, heads = encoder.values(tail), encoder.values(head)
    if len(tails) == 1 or len(heads) == 1:
        choices = encoder.each_equals(head, heads) if len(tails) == 1 else encoder.each_equals(tail, tails)
        post_lookup(encoder, choices, [tour.distances[own][other] for own in tails for other in heads], result)
    else:
        entries = Entries([(0, distance) for row in tour.distances for distance in row])
        strides, rest = gather(encoder, [count, 1], [tail, head], 0)
        encoder.engine.install(LongElement(encoder.engine, entries, -rest, strides, result.variable))
    return result
