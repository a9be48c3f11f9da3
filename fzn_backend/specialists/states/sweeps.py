"""The orders in which the decisions of a model might be taken, and a quick test of whether one is narrow."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from math import log2
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.cones import members_of
from fzn_backend.specialists.forward.functions import Maximum, Repeats
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.sums import Linear
from fzn_backend.specialists.states.outline import Outline

MOST_LAYER_DECISIONS = 1000  # A layer of a dynamic programme has at most this many decisions.


class Sweep(NamedTuple):
    """With an ordering, each of the first layers opens with the choice of the next item, which is not listed here."""

    layers: list[list[Node]]
    ordering: Ordering | None = None
    distinctness: Node | None = None  # the all_different check that the ordering makes needless


def sweeps_of(outline: Outline, orders: list[list[Node]]) -> Iterator[Sweep]:
    """The narrow sweeps along the longest permutation, by positions or by values, and in the given orders."""
    if outline.distinctness:
        check, ordering = max(outline.distinctness.items(), key=lambda pair: len(pair[1].slots))
        if not any(other.places for other in outline.distinctness.values() if other is not ordering):
            yield from _along(outline, ordering, check)
    if any(other.places for other in outline.distinctness.values()):
        return
    seen = []
    for order in orders:
        layers = _layers(outline, [node for node in dict.fromkeys(order) if node in outline.supports], [])
        if layers and layers not in seen and _frontier_bits(outline, layers, None) <= tuning.MOST_STATE_BITS:
            seen.append(layers)
            yield Sweep(layers)


def _along(outline: Outline, ordering: Ordering, check: Node) -> Iterator[Sweep]:
    layers = _layers(outline, list(ordering.slots), list(ordering.places))
    if _frontier_bits(outline, layers, check) <= tuning.MOST_STATE_BITS:
        count = len(ordering.slots)
        yield Sweep([layer[1:] for layer in layers[:count]] + layers[count:], ordering, check)
    if len(ordering.slots) == len(ordering.labels):
        transposed = Ordering(ordering.labels, ordering.ranks)
        transposed.slots, transposed.places = ordering.slots, ordering.places
        transposed.transpose()
        others = _layers(outline, [], [*ordering.slots, *ordering.places])
        if sum(_bits(node) for layer in others for node in layer) <= tuning.MOST_STATE_BITS:
            yield Sweep([[] for _ in ordering.slots] + others, transposed, check)


def _layers(outline: Outline, leaders: list[Node], implied: list[Node]) -> list[list[Node]]:
    """A layer for each leader. Another input joins it if it is all that some checks on the leader still wait for.

    Those checks must decide it, unless no later leader has a say in it.
    """
    supports = outline.supports
    placed, ahead = sum(supports[node] for node in implied), sum(supports[node] for node in leaders)
    others = (1 << len(outline.inputs)) - 1 & ~placed & ~ahead
    scopes: dict[int, list[int]] = {}  # for each input, the local scopes that have an input outside the leaders
    for scope in outline.scopes:
        if scope & others and ahead and scope.bit_count() <= tuning.LOCAL_INPUTS:
            for place in members_of(scope):
                scopes.setdefault(1 << place, []).append(scope)
    layers = []
    for leader in leaders:
        spend(1 + len(scopes.get(supports[leader], ())))
        layers.append([leader])
        placed, ahead = placed | supports[leader], ahead & ~supports[leader]
        for scope in scopes.get(supports[leader], ()):
            missing = scope & ~placed
            if missing & others and missing.bit_count() == 1 and len(layers[-1]) < MOST_LAYER_DECISIONS:
                node = outline.inputs[missing.bit_length() - 1]
                spend(len(scopes[missing]))
                checks = [check for other in scopes[missing] if not other & ~scope for check in outline.scopes[other]]
                if not any(other & ahead for other in scopes[missing]) or _is_decided(outline, node, scope, checks):
                    layers[-1].append(node)
                    placed |= missing
    return layers + [[outline.inputs[place]] for place in members_of(others & ~placed)]


def _is_decided(outline: Outline, node: Node, scope: int, checks: list[Node]) -> bool:
    """Whether the checks leave the node one value at most, given the rest of the scope."""
    inputs = sorted(outline.inputs_in(scope), key=lambda other: other is node)
    truths, size = outline.truth_table(inputs, checks), node.high - node.low + 1
    return bool(truths) and all(sum(truths[first : first + size]) <= 1 for first in range(0, len(truths), size))


def _bits(node: Node) -> float:
    return log2(node.high - node.low + 1)


def _frontier_bits(outline: Outline, layers: list[list[Node]], distinctness: Node | None) -> float:
    """A low estimate of the largest state: the decisions that local nodes wait on, and a bit for each open check."""
    times = {outline.supports[node].bit_length() - 1: time for time, layer in enumerate(layers) for node in layer}
    last, changes = dict(times), [0.0] * len(layers)
    local = 2 if distinctness else tuning.LOCAL_INPUTS  # with a permutation, the used set may stand in for more
    for node in outline.nodes:
        is_check, scope = node in outline.checks, outline.supports[node]
        if node is distinctness or not (is_check or type(node) not in (Linear, Maximum)):
            continue
        if scope.bit_count() <= local:
            places = [place for place in members_of(scope) if place in times]
            end = max(map(times.__getitem__, places), default=0)
            for place in places:
                last[place] = max(last[place], end)
        elif is_check and not (distinctness or outline.readers[node]):
            span = [times[place] for place in members_of(scope)]
            weight = min(node.value_count, len(span)) if isinstance(node, Repeats) else 1
            changes[min(span)] += weight
            changes[max(span)] -= weight
    for place, time in times.items():
        changes[time] += _bits(outline.inputs[place])
        changes[last[place]] -= _bits(outline.inputs[place])
    return max(accumulate(changes))
