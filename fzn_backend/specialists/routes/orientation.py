"""Picks a layout by writing a few short routes to the graph. Under a wrong one, even those break constraints."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.sums import UnknownFormError
from fzn_backend.specialists.routes.layouts import Layout, layouts_of
from fzn_backend.specialists.routes.sweep import Sweep

TRIED_VEHICLES = 4


class LayoutTrial(NamedTuple):
    layout: Layout
    violations: int  # Those of the items that are left out depend on the direction, so only one direction compares.
    broken: float  # equations, for each route


def choose_layout(model: ForwardModel, sweep: Sweep) -> Layout:
    assert model.levels
    is_against = sum(model.levels.trends.values()) < 0
    likely, other = (
        min(
            (_try(model, sweep, layout) for layout in layouts_of(model, is_reversed)),
            key=lambda trial: trial.violations,
        )
        for is_reversed in (is_against, not is_against)
    )
    return other.layout if other.broken <= likely.broken - 0.5 else likely.layout


def _try(model: ForwardModel, sweep: Sweep, layout: Layout) -> LayoutTrial:
    items, vehicles = len(layout.items), len(layout.vehicles)
    if items < 2:
        raise UnknownFormError
    sweep.arrange(layout)
    count, broken = min(vehicles, TRIED_VEHICLES, items // 2), 0
    for vehicle in range(vehicles):
        sweep.write(vehicle, [2 * vehicle, 2 * vehicle + 1] if vehicle < count else [])
    for vehicle in range(count):
        stops = [items + vehicle, 2 * vehicle, 2 * vehicle + 1, items + vehicles + vehicle]
        broken += sum(sweep.broken(vehicle, *arc) for arc in pairwise(stops))
    model.graph.settle()
    return LayoutTrial(layout, len(model.graph.violated), broken / count)
