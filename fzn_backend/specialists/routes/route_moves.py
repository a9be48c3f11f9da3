"""The moves of routes, as a family of the walk. The plan prices each, and the graph judges those that look good.

The graph's cells hold the successor of each stop, so that the plan can follow when the walk takes a move back.
"""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS
from cython.cimports.fzn_backend.specialists.local_search.records import Proposal
from cython.cimports.fzn_backend.specialists.routes.records import FAR, NO_PLACE, Choice, RouteMove

from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.moves import Moves
from fzn_backend.specialists.routes.plan import Plan
from fzn_backend.specialists.routes.rebuilding import MEAN_RUIN, Rebuilding
from fzn_backend.specialists.routes.summaries import Summaries
from fzn_backend.specialists.routes.sweep import Sweep

DOUBT_MEMORY = 0.98  # Each move that the graph judges keeps this part of the record of the plan's errors.
DOUBT_WEIGHT = 3.0  # A move is judged if it would be accepted with this many times the usual error in its favour.
NEAR_PARTNERS = 16  # The second item of a small move is one of this many neighbours.


class RouteMoves(Moves):
    nexts: int  # the first of the cells that hold the stop after each, or -1
    stamp_cell: int  # It names the plan that the graph has.
    stamp: int  # of the plan in hand
    kept_stamp: int  # of the one that `restore` brings back
    stamps: int
    doubt: float  # by how much the plan usually misses the graph's change of cost
    choices: Vector[Vector[Choice]]  # by stop
    buffer: Vector[int]

    def __init__(self, model: ForwardModel, balance: Balance, dice: Dice, sweep: Sweep, summaries: Summaries) -> None:
        assert model.levels
        choices = {node: place for node, place in model.levels.choices.items() if not node.operands}
        kinds = [RouteMove.REBUILD, RouteMove.RELOCATION] + [RouteMove.CHOICE] * bool(choices)
        super().__init__(balance, dice, summaries.items, kinds)
        by_place: dict[int, list[Choice]] = {}
        for node, place in choices.items():
            by_place.setdefault(place, []).append(Choice(node.number, max(node.low, -FAR), min(node.high, FAR)))
        self.choices = [by_place.get(place, []) for place in sweep.layout.places()]
        self.model, self.sweep, self.summaries, self.plan = model, sweep, summaries, Plan(summaries)
        self.rebuilding = Rebuilding(self.plan, dice)
        self.nexts = self.cells.allocate(summaries.stops + 1)
        self.stamp_cell = self.nexts + summaries.stops
        lasts = [vehicle.last for vehicle in sweep.layout.vehicles]
        self.shares_last = len(lasts) > len(set(lasts)) and not self.sweep.rules.levels_of[lasts[0]].empty()
        self.has_loops = any(list(summaries.is_optional))
        self.rebuilding.start()

    def state_cells(self) -> list[int]:
        return list(range(self.nexts, self.stamp_cell + 1))

    def inputs(self) -> dict[Node, int]:
        assert self.model.levels
        stops = {place: stop for stop, place in enumerate(self.sweep.layout.places())}
        tags = {node: stops[end.place] for node, end in self.model.levels.lists.ends.items()}
        tags |= {node: stops[place] for node, place in self.model.levels.choices.items()}
        return tags | {node: stops[places[0]] for node, places in self.model.levels.owners.items()}

    def member_of(self, tag: int) -> int:
        return tag if tag < self.size else self.dice.below(self.size)

    def complete(self, work: int, is_final: bool) -> bool:
        """Work on the first plan, and write it to the graph once it lacks no item."""
        self.plan.work = 0
        while self.plan.work < work and not self.rebuilding.missing.empty():
            self.rebuilding.eject()
        if is_final:
            self.rebuilding.force()
        self.graph.work += self.plan.work
        if self.rebuilding.missing.empty():
            self.write_all()
        return self.rebuilding.missing.empty()

    def load(self, value: Callable[[Node], int]) -> None:
        """Take over the routes that these values of the model's inputs give."""
        self._read(value)
        self.rebuilding.missing.clear()
        self.write_all()

    def replan(self, value: Callable[[Node], int]) -> None:
        """Make the first plan from those routes, which may be late or lack items."""
        self._read(value)
        self.rebuilding.start()

    def _read(self, value: Callable[[Node], int]) -> None:
        assert self.model.levels
        layout, items, vehicles = self.sweep.layout, self.summaries.items, self.summaries.vehicles
        stops = {place: item for item, place in enumerate(layout.items)}
        arcs: dict[tuple[int, int], list[int]] = {}  # by circuit and tail; a depot may have several heads
        for number, circuit in enumerate(self.model.levels.lists.circuits):
            found = [(place, value(node) - node.low) for place, node in enumerate(circuit.successors)]
            if circuit.vehicles:
                depot, reached = found.pop()[0], {head for _, head in found}
                found += [(depot, place) for place in range(depot) if place not in reached]
            for tail, head in found:
                arcs.setdefault((number, head if layout.is_reversed else tail), []).append(
                    tail if layout.is_reversed else head
                )
        self.plan.vehicle_of.assign(self.summaries.stops, -1)
        for number, (circuit_number, place, _) in enumerate(layout.vehicles):
            self.plan.routes[number].resize(1)
            while (heads := arcs.get((circuit_number, place))) and (place := heads.pop()) in stops:
                self.plan.routes[number].push_back(stops.pop(place))
            self.plan.routes[number].push_back(items + vehicles + number)
            self.plan.refresh(number)

    def write_all(self) -> None:
        """Whatever the graph has."""
        for vehicle in range(self.summaries.vehicles):
            self.plan.touch(vehicle)
            for item in range(self.size):
                self.sweep.link(vehicle, item, item)
        for stop in range(self.summaries.stops):
            self.cells.put(self.nexts + stop, -1)
        self.write()
        for item in range(self.size):
            if self.plan.vehicle_of[item] < 0:
                self.sweep.visit(0, item, item, item, True)
        self.plan.keep()
        self.kept_stamp = self.stamp

    def catch_up(self) -> None:
        self.follow_graph()

    def follow_graph(self) -> None:
        """Give the plan the routes that the graph has."""
        stamp = self.cells.values[self.stamp_cell]
        if stamp == self.stamp:
            self.plan.keep()
        elif stamp == self.kept_stamp:
            self.plan.restore()
        else:
            self.plan.keep()
            self.plan.vehicle_of.assign(self.summaries.stops, -1)
            for vehicle in range(self.summaries.vehicles):
                self.plan.routes[vehicle].resize(1)
                while self.cells.values[self.nexts + self.plan.routes[vehicle].back()] >= 0:
                    self.plan.routes[vehicle].push_back(
                        self.cells.values[self.nexts + self.plan.routes[vehicle].back()]
                    )
                self.plan.refresh(vehicle)
        self.stamp = self.kept_stamp = stamp

    def propose(self, kind: int, member: int, allowance: float) -> int:
        self.plan.work = 0
        self.follow_graph()
        if kind == RouteMove.CHOICE:
            return self.choose(member)
        total, span, lateness = self.plan.total(), self.plan.span(), self.lateness()
        self.rebuilding.insertion.target = span - 1
        move = RouteMove.REBUILD
        if (kind != RouteMove.REBUILD and self.doubt > 0.5) or self.dice.below(8) == 0:
            move = 1 + self.dice.below(RouteMove.TRADE_OF_VEHICLES)
        outcome = Proposal.MADE if self.try_move(move, member) and self.lateness() <= lateness else Proposal.IMPOSSIBLE
        change = self.plan.total() - total
        estimate = change + self.plan.span() - span
        if outcome == Proposal.MADE and estimate > allowance + DOUBT_WEIGHT * self.doubt:
            outcome = Proposal.TOO_DEAR if move == RouteMove.REBUILD and estimate < NO_PLACE else Proposal.IMPOSSIBLE
        if outcome == Proposal.MADE and not self.write():
            outcome = Proposal.IMPOSSIBLE
        if outcome == Proposal.MADE:
            self.graph.propagate()
            self.balance.guidance = change if self.summaries.span >= 0 else 0.0
            error = min(abs(self.balance.cost_change() + self.balance.guidance - estimate), 1e12)
            self.doubt = DOUBT_MEMORY * self.doubt + (1 - DOUBT_MEMORY) * (error if abs(estimate) < NO_PLACE else 0.0)
        else:
            self.plan.restore()
        self.graph.work += self.plan.work + self.summaries.vehicles // 2
        return outcome

    def choose(self, item: int) -> int:
        """A decision of the item gets a new value, or trades it with that of another stop of the route."""
        vehicle = self.plan.vehicle_of[item]
        if vehicle < 0:
            return Proposal.IMPOSSIBLE
        other = self.plan.routes[vehicle][self.dice.below(self.plan.routes[vehicle].size())]
        stop = item if self.dice.below(4) and not self.choices[item].empty() else other
        if self.choices[stop].empty():
            return Proposal.IMPOSSIBLE
        which = self.dice.below(self.choices[stop].size())
        choice, old = self.choices[stop][which], self.cells.values[NODE_CELLS * self.choices[stop][which].number]
        value = choice.low + self.dice.below(choice.high - choice.low)
        value += value >= old
        if self.dice.chance() & 1 and which < self.choices[other].size():
            second = self.choices[other][which]
            value = self.cells.values[NODE_CELLS * second.number]
            if value == old or not (choice.low <= value <= choice.high and second.low <= old <= second.high):
                return Proposal.IMPOSSIBLE
            self.graph.assign(second.number, old)
        self.graph.assign(choice.number, value)
        self.write_levels(vehicle, 0)
        return Proposal.MADE

    def lateness(self) -> int:
        count = 0
        for is_late in self.plan.is_late:
            count += is_late
        return count

    def try_move(self, move: int, item: int) -> bool:
        if move == RouteMove.REBUILD:
            size = MEAN_RUIN if self.dice.below(4) else 1 + self.dice.below(MEAN_RUIN)
            self.rebuilding.ruin(item, size)
            return self.rebuilding.recreate(self.has_loops and self.dice.below(4) == 0, True)
        other = self.summaries.neighbours[item][self.dice.below(min(NEAR_PARTNERS, self.size))]
        vehicle, second = self.plan.vehicle_of[item], self.plan.vehicle_of[other]
        position, other_position = self.plan.positions[item], self.plan.positions[other]
        if move == RouteMove.TRADE_OF_VEHICLES:
            second, position, other_position = self.dice.below(self.summaries.vehicles), 1, 0
        if min(vehicle, second) < 0:
            return False
        if move == RouteMove.RELOCATION:
            self.trade(vehicle, position, position + 1, second, other_position + 1, other_position + 1)
        elif move == RouteMove.TRADE_OF_ITEMS:
            self.trade(vehicle, position, position + 1, second, other_position, other_position + 1)
        elif vehicle != second:
            end, other_end = self.plan.routes[vehicle].size() - 1, self.plan.routes[second].size() - 1
            self.trade(vehicle, position, end, second, other_position + 1, other_end)
        elif move == RouteMove.TRADE_OF_TAILS:
            self.turn(vehicle, min(position, other_position) + 1, max(position, other_position))
        return self.keeps_ties(vehicle) and self.keeps_ties(second)

    def trade(self, vehicle: int, start: int, end: int, second: int, other: int, other_end: int) -> None:
        """Two stretches change places. Within one route they must not overlap."""
        self.plan.touch(vehicle)
        self.plan.touch(second)
        if vehicle != second:
            self.splice(vehicle, start, end, second, other, other_end)
            self.splice(second, other, other_end, vehicle, start, end)
            self.plan.refresh(second)
        elif end <= other:
            self.splice(vehicle, other, other_end, vehicle, start, end)
            self.splice(vehicle, start, end, vehicle, other, other_end)
        elif other_end <= start:
            self.splice(vehicle, start, end, vehicle, other, other_end)
            self.splice(vehicle, other, other_end, vehicle, start, end)
        self.plan.refresh(vehicle)

    def splice(self, vehicle: int, start: int, end: int, source: int, first: int, last: int) -> None:
        """Replace a stretch of a route by one of a saved route."""
        self.buffer.copy_from(self.plan.routes[vehicle])
        self.plan.routes[vehicle].resize(start)
        for position in range(first, last):
            self.plan.routes[vehicle].push_back(self.plan.saved[source][position])
        for position in range(end, self.buffer.size()):
            self.plan.routes[vehicle].push_back(self.buffer[position])

    def turn(self, vehicle: int, first: int, last: int) -> None:
        self.plan.touch(vehicle)
        for position in range(first, last + 1):
            self.plan.routes[vehicle][position] = self.plan.saved[vehicle][first + last - position]
        self.plan.refresh(vehicle)

    def keeps_ties(self, vehicle: int) -> bool:
        """Whether its items may be on it, with their partners and in order."""
        for position in range(1, self.plan.routes[vehicle].size() - 1):
            item = self.plan.routes[vehicle][position]
            partner = self.summaries.partners[item]
            if self.summaries.is_barred[self.size * vehicle + item]:
                return False
            if partner >= 0 and self.plan.vehicle_of[partner] != vehicle:
                return False
            if self.summaries.is_second[item] and self.plan.positions[partner] > position:
                return False
        return True

    def write(self) -> bool:
        """Bring the graph up to the routes that have changed. False if it has them already."""
        self.buffer.clear()
        for vehicle in self.plan.changed:
            for item in self.plan.saved[vehicle]:
                if item < self.size and self.plan.vehicle_of[item] != vehicle:
                    self.leave(vehicle, item)
        for vehicle in self.plan.changed:
            self.buffer.push_back(self.write_arcs(vehicle))
        logged = self.cells.logged
        for place in range(self.plan.changed.size()):
            for item in self.plan.saved[self.plan.changed[place]]:
                if item < self.size and self.plan.vehicle_of[item] < 0:
                    self.sweep.visit(self.plan.changed[place], item, item, item, True)
            self.write_levels(self.plan.changed[place], self.buffer[place])
        if not logged:
            return False
        if self.shares_last:
            for vehicle in range(self.summaries.vehicles):
                stops, count = self.plan.routes[vehicle].data(), self.plan.routes[vehicle].size()
                self.sweep.visit(vehicle, stops[count - 2], stops[count - 1], -1, vehicle == 0)
        self.stamps += 1
        self.stamp = self.stamps
        self.cells.put(self.stamp_cell, self.stamp)
        return True

    def leave(self, vehicle: int, item: int) -> None:
        self.cells.put(self.nexts + item, -1)
        second = self.plan.vehicle_of[item]
        if second < 0 or self.sweep.firsts[second] != self.sweep.firsts[vehicle]:
            self.sweep.link(vehicle, item, item)

    def write_arcs(self, vehicle: int) -> int:
        """Returns the position of the first stop whose successor has changed, or one beyond the route."""
        stops, count = self.plan.routes[vehicle].data(), self.plan.routes[vehicle].size()
        first = count
        for position in range(count - 1):
            if self.cells.values[self.nexts + stops[position]] != stops[position + 1]:
                first = min(first, position)
                self.cells.put(self.nexts + stops[position], stops[position + 1])
                self.sweep.link(vehicle, stops[position], stops[position + 1])
        return first

    def write_levels(self, vehicle: int, first: int) -> None:
        stops, count = self.plan.routes[vehicle].data(), self.plan.routes[vehicle].size()
        for position in range(first, count):
            before = stops[position - 1] if position else -1
            after = stops[position + 1] if position + 1 < count else -1
            self.sweep.visit(vehicle, before, stops[position], after, position > 0)
