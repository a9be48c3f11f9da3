"""Writes routes to the graph: their arcs, and then in one pass the levels that the rules of those arcs ask for.

Each level takes the least value that they allow.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.routes.records import FAR, Kind

from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.routes.layouts import Layout
from fzn_backend.specialists.routes.rule_book import RuleBook


class Sweep:
    places: Vector[int]  # by stop
    firsts: Vector[int]  # for each vehicle, where the places of its circuit begin in the next two
    successors: Vector[int]  # the numbers of inputs, or 0
    predecessors: Vector[int]
    origins: Vector[int]  # for each vehicle, the value that names place 0

    def __init__(self, model: ForwardModel) -> None:
        assert model.levels
        self.graph, self.circuits = model.graph, model.levels.lists.circuits
        self.rules, self.size = RuleBook(model.graph, model.levels), len(self.circuits[0].labels)

    def arrange(self, layout: Layout) -> None:
        """It leaves every item out, and commits that."""
        self.layout, self.places = layout, layout.places()
        sides = [[item.successors, item.predecessors][:: -1 if layout.is_reversed else 1] for item in self.circuits]
        self.successors = [item[0][place].number if item[0] else 0 for item in sides for place in range(self.size)]
        self.predecessors = [item[1][place].number if item[1] else 0 for item in sides for place in range(self.size)]
        self.firsts = [self.size * vehicle.circuit for vehicle in layout.vehicles]
        self.origins = [self.circuits[vehicle.circuit].labels[0] for vehicle in layout.vehicles]
        self.clear()

    def clear(self) -> None:
        for vehicle in range(self.firsts.size()):
            for place in range(self.size):
                self.link_places(vehicle, place, place)
        circuits = [vehicle.circuit for vehicle in self.layout.vehicles]
        for circuit, last, first in self.layout.joints:
            self.link_places(circuits.index(circuit), last, first)
        self.rules.orient(self.layout.is_reversed)
        for vehicle in range(self.firsts.size()):
            self.write(vehicle, [])
        self.graph.settle()

    def write(self, vehicle: int, items: list[int]) -> None:
        """A whole route, of items that are on no other."""
        first = len(self.layout.items) + vehicle
        stops = [first, *items, first + self.firsts.size()]
        for position in range(1, len(stops)):
            self.link(vehicle, stops[position - 1], stops[position])
        for before, stop, after in zip([-1, *stops], stops, [*stops[1:], -1], strict=False):
            self.visit(vehicle, before, stop, after, before >= 0)
        self.graph.propagate()

    def leave_out(self, vehicle: int, item: int) -> None:
        """Take the only item off the vehicle. It keeps the labels that no rule changes."""
        self.link(vehicle, item, item)
        self.write(vehicle, [])
        self.visit(vehicle, item, item, item, False)
        self.graph.propagate()

    def link(self, vehicle: int, tail: int, head: int) -> None:
        """Of two stops. To link one to itself leaves it out of that vehicle's circuit."""
        self.link_places(vehicle, self.places[tail], self.places[head])

    def link_places(self, vehicle: int, tail: int, head: int) -> None:
        first, origin = self.firsts[vehicle], self.origins[vehicle]
        if self.successors[first + tail]:
            self.graph.assign(self.successors[first + tail], origin + head)
        if self.predecessors[first + head]:
            self.graph.assign(self.predecessors[first + head], origin + tail)

    def broken(self, vehicle: int, tail: int, head: int) -> int:
        """How many equations of that arc do not hold."""
        self.gather(vehicle, tail, head, -1)
        return self.rules.broken()

    def visit(self, vehicle: int, before: int, stop: int, after: int, resets: bool) -> None:
        """Set the stop's levels, for the stops before and after it, or -1. Unless it resets them, none falls."""
        self.gather(vehicle, before, stop, after)
        for number in self.rules.levels_of[self.places[stop]]:
            self.graph.propagate()
            # The labels of a depot may be those of other vehicles.
            stays = not resets or (after < 0 and self.rules.levels[number].is_label)
            if before >= 0 and before != stop:  # A label that it shares with the stop before has been set there.
                for other in self.rules.levels_of[self.places[before]]:
                    stays = stays or (other == number and after >= 0)
            least = self.rules.value_of(number) if stays else -FAR
            if stays and self.rules.levels[number].is_label:
                least = min(least, self.rules.limit(number))
            logged = self.graph.cells.logged
            self.rules.set_level(number, self.rules.need(number, least))
            if self.rules.levels[number].is_label and self.graph.cells.logged > logged:  # It may be a premise.
                self.gather(vehicle, before, stop, after)

    def gather(self, vehicle: int, before: int, stop: int, after: int) -> None:
        """Find the stop's rules: all those of the arc into it, and the local ones of the arc out of it."""
        first, place = self.firsts[vehicle], self.places[stop]
        self.graph.propagate()
        self.rules.active.clear()
        if before >= 0:
            self.rules.activate(1 + place, 0)
            self.rules.activate_end(self.successors[first + self.places[before]], place, 0)
            self.rules.activate_end(self.predecessors[first + place], self.places[before], 0)
        if after >= 0:
            self.rules.activate_end(self.successors[first + place], self.places[after], Kind.LOCAL)
