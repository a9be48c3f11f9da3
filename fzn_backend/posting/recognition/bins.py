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
from fzn_backend.engine.kernel.signs import opposite, side_of
from fzn_backend.engine.propagators.bin_ranges import BinRanges
from fzn_backend.posting.encoder import TRUE, Encoder, Packing

DUAL_FEASIBLE_PART = 0.9  # Other sizes for the items are posted too if they need this part of the bins.


class Bin(NamedTuple):
    value: int
    weights: dict[int, int]  # by the items' variables
    capacity: int


def recover_packings(encoder: Encoder) -> None:
    """Only at the root, after propagation."""
    packings: dict[tuple[int, int], list[dict[int, Bin]]] = {}  # by an item and its weight; their bins by value
    found: list[dict[int, Bin]] = []
    for own in _bins(encoder) if tuning.PACKING_BOUNDS else ():
        spend(sum(1 + len(packings.get(item, ())) // 8 for item in own.weights.items()))
        candidates = (bins for item in own.weights.items() for bins in packings.get(item, ()))
        bins = next((bins for bins in candidates if own.value not in bins), None)
        if bins is None:
            found.append(bins := {})
            for item in own.weights.items():
                packings.setdefault(item, []).append(bins)
        bins[own.value] = own
    for bins in found:
        if len(bins) > 2:
            _post_bounds(encoder, bins)


def _bins(encoder: Encoder) -> Iterator[Bin]:
    engine = encoder.engine
    ends = {}  # the value at either end of a domain has a bound for its literal
    for (variable, bound), flag in encoder.booleans.items():
        low, high = engine.bounds(variable)
        if bound == high:
            ends[flag] = variable, high
        if bound == low + 1:
            ends[opposite(flag)] = variable, low
    for linear in encoder.inequalities.linears.values():
        if linear.length() < tuning.LEAST_ITEMS:
            continue
        terms, limit, condition = linear.inequality()
        by_value: dict[int, dict[int, int]] = {}
        for weight, flag in terms if condition == TRUE else ():
            owner = 0 if side_of(flag) else engine.owner(flag)
            item, value = (owner, engine.flagged_value(flag)) if owner else ends.get(flag, (0, 0))
            if item and engine.bounds(flag)[0] < engine.bounds(flag)[1]:
                by_value.setdefault(value, {})[item] = weight
        for value, weights in by_value.items():
            if 2 * len(weights) > len(terms):
                yield Bin(value, weights, limit - encoder.span(terms)[0])


def _post_bounds(encoder: Encoder, bins: dict[int, Bin]) -> None:
    """An item counts with its least weight in any bin that it can take."""
    engine, first = encoder.engine, min(bins)
    if max(bins) - first > 2 * len(bins):
        return
    nowhere = Bin(0, {}, 0)
    weights = {
        item: min(bins.get(value, nowhere).weights.get(item, 0) for value in engine.values(item))
        for item in sorted({item for own in bins.values() for item in own.weights})
        if engine.count_values(item) <= len(bins)
    }
    items = [(weight, item) for item, weight in weights.items() if weight]
    capacities = [bins.get(value, nowhere).capacity for value in range(first, max(bins) + 1)]
    if len(items) < tuning.LEAST_ITEMS or sum(capacities) + sum(weights.values()) > 2**50:
        return
    encoder.applied["recovered bin packings"] += 1
    encoder.packings.append(Packing(items, first, capacities))
    engine.install(BinRanges(engine, items, first, capacities))
    for sizes, capacity in _dual_feasible([weight for weight, _ in items], max(capacities)):
        own = [(size, item) for size, (_, item) in zip(sizes, items, strict=True) if size]
        engine.install(BinRanges(engine, own, first, [capacity] * len(capacities)))


def _dual_feasible(weights: list[int], capacity: int) -> Iterator[tuple[list[int], int]]:
    """Other sizes and a capacity that every packing respects too: the best of each kind, if it needs many bins."""
    if len(set(weights)) == 1 or max(weights) > capacity:
        return
    thresholds = sorted({capacity + 1 - weight for weight in weights if 2 * weight > capacity + 1})
    kinds = [[partial(_without_small, least) for least in thresholds[:: len(thresholds) // 50 + 1]]]
    kinds += [[partial(_in_parts, parts)] for parts in (2, 3)]
    for functions in kinds:
        options = [([own(weight, capacity) for weight in weights], own(capacity, capacity)) for own in functions]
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
