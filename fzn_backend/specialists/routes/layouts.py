"""The ways in which a model's circuits may be cut into the routes of vehicles. A trial on the graph picks one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from statistics import median_low
from typing import NamedTuple

from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.orderings import Ordering


class Vehicle(NamedTuple):
    circuit: int
    first: int  # the place that it leaves from
    last: int  # the place that it comes back to


class Layout(NamedTuple):
    """The *stops* are numbered: the items, then the first stop of each vehicle, and then the last of each."""

    is_reversed: bool  # whether the vehicles go against the successors
    items: list[int]  # their places
    vehicles: list[Vehicle]
    joints: list[tuple[int, int, int]]  # a circuit, and a fixed arc from one vehicle's last place to a first place

    def places(self) -> list[int]:
        """By stop."""
        return [*self.items, *(vehicle.first for vehicle in self.vehicles), *(item.last for item in self.vehicles)]


def allowed_heads(model: ForwardModel, circuit: Ordering, place: int) -> list[tuple[int, int]]:
    """The ranges of places that may follow this one."""
    node = circuit.successors[place]
    return [(low - node.low, high - node.low) for low, high in model.domain_of(node).ranges]


def layouts_of(model: ForwardModel, is_reversed: bool) -> Iterator[Layout]:
    """The likelier ones come first."""
    assert model.levels
    circuits, owners = model.levels.lists.circuits, model.levels.owners
    places = range(len(circuits[0].labels))
    if circuits[0].vehicles:
        yield Layout(is_reversed, list(places[:-1]), [Vehicle(0, places[-1], places[-1])] * circuits[0].vehicles, [])
        return
    counts = Counter(place for homes in owners.values() for place in homes)
    usual = median_low(counts[place] for place in places)
    # At a depot, some level is a constant.
    depots = [place for place in places if counts[place] == 0 < usual] or [
        item for item in places if counts[item] < usual
    ]
    # A customer may have such a constant too, but the copies of a depot are numbered together.
    runs = [[place for _, place in run] for _, run in groupby(enumerate(depots), lambda pair: pair[1] - pair[0])]
    depots = max(reversed(runs), key=len, default=[])
    for anchors in zip(*(_anchors(model, circuit, depots, is_reversed) for circuit in circuits), strict=False):
        vehicles, joints = [], []
        for number, pairs in enumerate(anchors):
            vehicles += [Vehicle(number, pairs[k - 1][1], last) for k, (last, _) in enumerate(pairs)]
            joints += [(number, last, first) for last, first in pairs if last != first]
        ends = {place for vehicle in vehicles for place in vehicle[1:]}
        yield Layout(is_reversed, [place for place in places if place not in ends], vehicles, joints)


def _anchors(
    model: ForwardModel, circuit: Ordering, depots: list[int], is_reversed: bool
) -> list[list[tuple[int, int]]]:
    """Each choice lists, in their order around the circuit, the places where one route ends and the next begins."""
    heads = [allowed_heads(model, circuit, place) for place in range(len(circuit.labels))]
    fixed = [(tail, spans[0][0]) for tail, spans in enumerate(heads) if spans and spans[0][0] == spans[-1][1] != tail]
    fixed = [arc[::-1] if is_reversed else arc for arc in fixed if not depots or {*arc} & {*depots}]
    sure = [place for place, spans in enumerate(heads) if not any(low <= place <= high for low, high in spans)]
    if len({place for arc in fixed for place in arc}) == 2 * len(fixed) > 0:
        pairs = sorted(fixed, key=lambda arc: arc[1])
    elif model.levels and len(model.levels.lists.circuits) > 1:
        return [[(place, place)] for place in (sure[:1] * 2 if sure else (len(heads) - 1, 0))]
    else:
        stops = depots or (sure if circuit.has_loops and sure else [0])
        pairs = [(place, place) for place in stops]
    return [pairs, pairs[::-1]]
