"""Finds bin packings among the linears, and posts bounds on the bins that their items need.

bin_packing, global_cardinality and their handwritten forms all come to one linear for each value, over the literals
for the items' having that value.

Source: Fekete and Schepers, "New classes of fast lower bounds for bin packing problems", Mathematical Programming 91,
2001.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import plus_side
from fzn_backend.engine.propagators.bin_ranges import BinRanges
from fzn_backend.model.data import Variable
from fzn_backend.posting.encoder import TRUE, Encoder
from fzn_backend.posting.recognition.decoder import Decoder
from fzn_backend.posting.structures import BinPacking

DUAL_FEASIBLE_PART = 0.9  # Other sizes for the items are posted too if they need this part of the bins.


class Bin(NamedTuple):
    value: int
    weights: dict[Variable, int]  # by item
    capacity: int


def recognise_packings(encoder: Encoder) -> None:
    if not tuning.PACKING_BOUNDS:
        return
    packings: dict[tuple[Variable, int], list[dict[int, Bin]]] = {}  # by an item and its weight; their bins by value
    found: list[dict[int, Bin]] = []
    for row in _bins(encoder):
        spend(sum(1 + len(packings.get(item, ())) // 8 for item in row.weights.items()))
        candidates = (bins for item in row.weights.items() for bins in packings.get(item, ()))
        bins = next((bins for bins in candidates if row.value not in bins), None)
        if bins is None:
            found.append(bins := {})
            for item in row.weights.items():
                packings.setdefault(item, []).append(bins)
        bins[row.value] = row
    for bins in found:
        if len(bins) > 2:
            _post_bounds(encoder, bins)


def _bins(encoder: Encoder) -> Iterator[Bin]:
    decoder = Decoder(encoder)
    for linear in encoder.inequalities.linears.values():
        terms, limit, condition = linear.inequality()
        if len(terms) < tuning.LEAST_ITEMS or condition != TRUE:
            continue
        by_value: dict[int, dict[Variable, int]] = {}
        for weight, flag in terms:
            low, high = encoder.engine.bounds(flag)
            if (
                low + 1 == high
                and (meant := decoder.assignment((flag, high)))
                and encoder.variables[meant[0].index] != plus_side(flag)
            ):
                by_value.setdefault(meant[1], {})[meant[0]] = weight
        for value, weights in by_value.items():
            if 2 * len(weights) > len(terms):
                yield Bin(value, weights, limit - encoder.span(terms)[0])


def _post_bounds(encoder: Encoder, bins: dict[int, Bin]) -> None:
    """An item counts with its least weight in any bin that it can take."""
    engine, first = encoder.engine, min(bins)
    if max(bins) - first > 2 * len(bins):
        return
    nowhere = Bin(0, {}, 0)
    variables = {item: encoder.variables[item.index] for row in bins.values() for item in row.weights}
    weights = {
        item: min(bins.get(value, nowhere).weights.get(item, 0) for value in engine.values(variables[item]))
        for item in sorted(variables, key=variables.__getitem__)
        if engine.count_values(variables[item]) <= len(bins)
    }
    items = [(weight, item) for item, weight in weights.items() if weight]
    capacities = [bins.get(value, nowhere).capacity for value in range(first, max(bins) + 1)]
    if len(items) < tuning.LEAST_ITEMS or sum(capacities) + sum(weights.values()) > 2**50:
        return
    encoder.applied["recovered bin packings"] += 1
    encoder.structures.packings.append(BinPacking(items, first, capacities))
    given = [weight for weight, _ in items]
    scalings = [(sizes, [capacity] * len(capacities)) for sizes, capacity in _dual_feasible(given, max(capacities))]
    for sizes, rooms in [(given, capacities), *scalings]:
        sized = [(size, variables[item]) for size, (_, item) in zip(sizes, items, strict=True) if size]
        engine.install(BinRanges(engine, sized, first, rooms))


def _dual_feasible(weights: list[int], capacity: int) -> Iterator[tuple[list[int], int]]:
    """Other sizes and a capacity that every packing respects too: the best of each kind, if it needs many bins."""
    if len(set(weights)) == 1 or max(weights) > capacity:
        return
    thresholds = sorted({capacity + 1 - weight for weight in weights if 2 * weight > capacity + 1})
    kinds = [[partial(_without_small, least) for least in thresholds[:: len(thresholds) // 50 + 1]]]
    kinds += [[partial(_in_parts, parts)] for parts in (2, 3)]
    for functions in kinds:
        options = [([size(weight, capacity) for weight in weights], size(capacity, capacity)) for size in functions]
        sizes, room = max(options, key=lambda option: sum(option[0]) / option[1], default=([], 1))
        if sum(sizes) / room >= DUAL_FEASIBLE_PART * sum(weights) / capacity:
            yield sizes, room


def _without_small(least: int, weight: int, capacity: int) -> int:
    """Items below the least size vanish, and one that leaves no room for any other fills its bin."""
    return capacity if weight > capacity - least else weight if weight >= least else 0


def _in_parts(parts: int, weight: int, capacity: int) -> int:
    """Each whole part of a bin counts for more, unless the item is exactly so many parts."""
    whole, rest = divmod(parts * weight, capacity)
    return whole * (parts if rest else parts - 1)
