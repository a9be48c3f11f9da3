"""The tasks of all resources, gathered into operations by the variables at which they start."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fzn_backend.engine.kernel.signs import side_of
from fzn_backend.posting.encoder import Encoder, Literal, View
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.lags import Lags


class Use(NamedTuple):
    start: View
    duration: View
    demand: View  # 0 if it does not take place
    release: int | None = None  # if it does, and the kernel cannot tell
    resource: int = 0
    kind: int = 0  # its place among the uses of the resource


class Facility(NamedTuple):
    """A resource, as the kernel speaks of it."""

    uses: list[Use]
    capacity: int = 1
    setups: Sequence[Sequence[int]] = ()  # for each use, the time before each other one


def recorded_facilities(encoder: Encoder) -> list[Facility]:
    facilities = []
    for resource in encoder.structures.resources:
        if resource.setups or not resource.is_implied:
            uses = [Use(*extent, demand) for extent, demand in map(encoder.tasks.__getitem__, resource.tasks)]
            capacity = encoder.bounds(encoder.view(resource.capacity))[1]
            facilities.append(Facility(uses, capacity, [list(row) for row in zip(*resource.setups, strict=True)]))
    return facilities


def by_start(encoder: Encoder, lags: Lags, uses: list[Use]) -> dict[int, list[Use]]:
    """By signed variables. Optional tasks are alternatives if each, when it is there, starts at the same view."""
    keys = [(use.start, encoder.at_least(use.demand, 1)) for use in uses]
    synonyms = {key: _synonyms(encoder, lags, *key) for key in dict.fromkeys(keys)}
    counts = Counter(start for key in keys for start in synonyms[key])
    groups: dict[int, list[Use]] = {}
    for use, key in zip(uses, keys, strict=True):
        if synonyms[key]:
            start = max(synonyms[key], key=lambda view: (counts[view], -view.variable))
            groups.setdefault(start.variable, []).append(use._replace(start=start))
    return groups


def _synonyms(encoder: Encoder, lags: Lags, start: View, presence: Literal) -> list[View]:
    """The views that equal the start of a task if it is there; none if it cannot be."""
    found = [start]
    with assuming(encoder.engine, presence) as is_possible:
        if not is_possible:
            return []
        for _, variable, offset in found:
            for later, gap in lags.after(variable):
                is_new = side_of(later) == side_of(variable) and all(later != view.variable for view in found)
                if is_new and (variable, -gap) in lags.after(later):
                    found.append(View(1, later, offset - gap))
    return found
