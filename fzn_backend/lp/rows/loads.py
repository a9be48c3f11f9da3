"""The loads along a route: a variable for each customer, which rises along every arc between two of them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.posting.encoder import Encoder, View, transformed
from fzn_backend.posting.recognition.routes import Growth, growth_along
from fzn_backend.posting.structures import Route


class Loads(NamedTuple):
    levels: dict[int, View]  # by place
    demands: dict[int, int]
    floor: int  # no level less its demand is below this
    capacity: int  # for the demands of any run of such places


def circuit_loads(encoder: Encoder, route: Route) -> Iterator[Loads]:
    """A level may count the demand of its own place or not. If not, the room that is left grows the other way."""
    for trend in sorted({quantity.trend for quantity in route.quantities} - {0}):
        for quantity, growth in zip(route.quantities, growth_along(encoder, route, trend < 0)[1], strict=True):
            rooms = [transformed(level, -1) for level in growth.levels]
            mirror = Growth(rooms, {(head, tail): gap for (tail, head), gap in growth.gaps.items()})
            if quantity.trend == trend and (found := [*_loads(encoder, growth), *_loads(encoder, mirror)]):
                yield max(found, key=lambda loads: sum(loads.demands.values()) / loads.capacity)


def _loads(encoder: Encoder, growth: Growth) -> Iterator[Loads]:
    """A demand is a place's least rise. Those of a run fit between its first level, less its demand, and its last."""
    spend(len(growth.gaps) // 2)
    lows, highs = zip(*map(encoder.bounds, growth.levels), strict=True)
    demands: dict[int, int] = {}
    floors: dict[int, int] = {}
    rising = [arc for arc, gap in growth.gaps.items() if gap >= 0 and all(lows[end] < highs[end] for end in arc)]
    inner = {tail for tail, _ in rising} & {head for _, head in rising}  # a depot lacks one or the other
    for (tail, head), gap in growth.gaps.items():
        floors[head] = min(floors.get(head, highs[head]), max(lows[head], lows[tail] + gap))
        if tail in inner and head in inner:
            demands[head] = min(demands.get(head, gap), gap)
    demands = {place: demand for place, demand in sorted(demands.items()) if demand >= 0}
    if 2 < len(demands) < len(lows):
        floor, top = min(floors[place] - demands[place] for place in demands), max(highs[place] for place in demands)
        if floor < top:
            yield Loads({place: growth.levels[place] for place in demands}, demands, floor, top - floor)
