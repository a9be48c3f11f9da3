"""diffn in any number of dimensions: the ways in which two boxes can lie apart, and a cumulative along each axis."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from math import prod

from fzn_backend.base import tuning
from fzn_backend.base.errors import InputError
from fzn_backend.engine.propagators.diffn import Diffn
from fzn_backend.model.data import Term
from fzn_backend.posting.constraints.booleans import conjunction
from fzn_backend.posting.constraints.linears import post_at_most
from fzn_backend.posting.constraints.scheduling import (
    LONGEST_WORK,
    describe,
    ends_by_start,
    fits_propagators,
    make_extents,
    post_resource,
)
from fzn_backend.posting.encoder import FALSE, Encoder, Extent, View, constant, negation, transformed

ALIGNED_BOX_PAIRS = 20_000  # A diffn whose boxes are fixed along one axis may have this many pairs.


def post_diffn(
    encoder: Encoder, xs: list[Term], ys: list[Term], widths: list[Term], heights: list[Term], strict: bool
) -> None:
    _post_boxes(encoder, [make_extents(encoder, xs, widths), make_extents(encoder, ys, heights)], strict)


def post_diffn_k(encoder: Encoder, dimensions: int, origins: list[Term], sizes: list[Term], strict: bool) -> None:
    """The arrays list one box after another."""
    if dimensions < 1 or len(origins) % dimensions:
        raise InputError(f"{len(origins)} coordinates cannot be those of boxes in {dimensions} dimensions")
    tasks = make_extents(encoder, origins, sizes)
    if tasks:
        _post_boxes(encoder, [tasks[axis::dimensions] for axis in range(dimensions)], strict)


def _post_boxes(encoder: Encoder, axes: list[list[Extent]], strict: bool) -> None:
    boxes = list(zip(*axes, strict=True))
    flat = [[] if strict else [encoder.equals(task.duration, 0) for task in box] for box in boxes]

    def post_pairs() -> None:
        for one, other in _meeting_pairs(encoder, boxes):
            ways = [
                way
                for pair in zip(boxes[one], boxes[other], strict=True)
                for way in (pair, pair[::-1])
                if encoder.bounds(way[0].start)[0] + encoder.bounds(way[0].duration)[0]
                <= encoder.bounds(way[1].start)[1]
            ]
            excuses = [literal for literal in flat[one] + flat[other] if literal != FALSE]
            if len(ways) == 2 and not excuses:
                choice = encoder.new_boolean()
                for (first, second), when in zip(ways, (choice, negation(choice)), strict=True):
                    post_at_most(encoder, [1, 1, -1], [first.start, first.duration, second.start], 0, when)
            else:
                encoder.clause([*(ends_by_start(encoder, *way) for way in ways), *excuses])

    tasks = [task for box in boxes for task in box]
    is_fixed_along = len(axes) == 2 and any(all(encoder.size(task.start) == 1 for task in axis) for axis in axes)
    most = ALIGNED_BOX_PAIRS if is_fixed_along else tuning.BOX_PAIRS
    if len(list(islice(_meeting_pairs(encoder, boxes), most + 1))) <= most or not fits_propagators(encoder, tasks):
        post_pairs()
    else:
        solids = [conjunction(encoder, [negation(literal) for literal in literals]) for literals in flat]
        encoder.engine.install(Diffn(encoder.engine, *describe(encoder, tasks), solids))
        encoder.offer_cases([max([task.start for task in box], key=encoder.size) for box in boxes], post_pairs)
    if len(boxes) > 2 and all(encoder.bounds(task.duration)[0] >= 0 for task in tasks):
        for along in axes:
            _post_projection(encoder, along, [axis for axis in axes if axis is not along])


def _meeting_pairs(encoder: Encoder, boxes: list[tuple[Extent, ...]]) -> Iterator[tuple[int, int]]:
    """The boxes whose bounds do not keep them apart already, by a sweep along the first axis."""
    reaches = [
        [
            (encoder.bounds(task.start)[0], encoder.bounds(task.start)[1] + encoder.bounds(task.duration)[1])
            for task in box
        ]
        for box in boxes
    ]
    order = sorted(range(len(boxes)), key=lambda box: reaches[box][0][0])
    for place, one in enumerate(order):
        encoder.checkpoint()
        for later in range(place + 1, len(order)):
            spans = list(zip(reaches[one], reaches[order[later]], strict=True))
            if spans[0][0][1] <= spans[0][1][0]:
                break
            if all(low < other_high and other_low < high for (low, high), (other_low, other_high) in spans):
                yield one, order[later]


def _post_projection(encoder: Encoder, along: list[Extent], across: list[list[Extent]]) -> None:
    """The boxes that a cut through one axis meets must fit in that cut."""
    room = prod(
        max(encoder.bounds(task.start)[1] + encoder.bounds(task.duration)[1] for task in axis)
        - min(encoder.bounds(task.start)[0] for task in axis)
        for axis in across
    )
    if room < LONGEST_WORK // len(along):
        members = [(task, _section(encoder, [axis[box].duration for axis in across])) for box, task in enumerate(along)]
        post_resource(encoder, members, constant(room))


def _section(encoder: Encoder, sizes: list[View]) -> View:
    """At most the product of the sizes."""
    factor = prod(encoder.bounds(size)[0] for size in sizes[1:])
    return transformed(sizes[0], factor) if sizes and factor else constant(factor)
