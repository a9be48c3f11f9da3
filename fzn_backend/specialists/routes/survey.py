"""Measures the summaries of a routing problem, by writing routes of one or two items to the graph.

So it does not matter how the model states a cost or a limit. The cost of an arc is what its head adds to a route that
so far ends with its tail. Summed along a route that is exact if the cost is any sum over arcs, items and vehicles.
Each row of a vehicle becomes a dimension in the same way.
"""

from __future__ import annotations

from operator import sub

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.routes.records import FAR, FORBIDDEN

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.cones import ancestry
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.sums import UnknownFormError
from fzn_backend.specialists.routes.layouts import allowed_heads
from fzn_backend.specialists.routes.summaries import Summaries
from fzn_backend.specialists.routes.sweep import Sweep
from fzn_backend.specialists.routes.trials import Row, Trials, bars_of

TABLE_ENTRIES = 40_000_000  # The summaries take at most this many words,
NODE_ENTRIES = 1000  # and this many more for each node of the graph.


class Survey:
    levels: Vector[int]  # by stop and dimension, the sweep's number for that level, or -1
    readings: Vector[int]  # of the gauges, before the item in hand was added

    def __init__(self, model: ForwardModel, sweep: Sweep) -> None:
        assert model.levels
        self.model, self.sweep, self.graph = model, sweep, model.graph
        self.items, self.vehicles = len(sweep.layout.items), len(sweep.layout.vehicles)
        self.chains, self.places = len(model.levels.dimensions), sweep.layout.places()
        numbers = self.sweep.rules.numbers
        chains = [{place: numbers[level] for place, level in chain.items()} for chain in model.levels.dimensions]
        # Where routes both begin and end, a level is that of their ends.
        lasts = set(self.places[-self.vehicles :])
        firsts = [-1 if place in lasts else place for place in self.places[self.items : -self.vehicles]]
        places = self.places[: self.items] + firsts + self.places[-self.vehicles :]
        self.levels = [chain.get(place, -1) for place in places for chain in chains]
        self.gauges: list[Operand] = []  # the cost, and the rows of the vehicle in hand

    def summarise(self) -> Summaries:
        trials = Trials(self.model, self.sweep)
        rows = trials.rows()
        self.summaries = Summaries(self.items, self.vehicles, self.chains + max(map(len, rows)))
        self.copy_bounds()
        self.find_span(rows)
        kinds: dict[tuple[object, ...], int] = {}
        parkings, violations = [], []
        for vehicle in range(self.vehicles):
            self.gauges = [self.model.cost, *(row.use for row in rows[vehicle])]
            parkings.append(trials.park(vehicle))
            self.measure_vehicle(vehicle, rows[vehicle], kinds, list(map(sub, parkings[-1], parkings[0])))
            violations.append([trials.added_violations(vehicle, [item]) for item in range(self.items)])
        self.summaries.is_barred = bars_of(violations)
        self.summaries.partners, self.summaries.is_second, self.summaries.is_optional = trials.ties()
        self.summaries.find_neighbours()
        self.forbid_arcs()
        self.summaries.transpose()
        return self.summaries

    def reading(self, gauge: Operand) -> int:
        return max(min(self.graph.result_of(gauge), FAR), -FAR)

    def copy_bounds(self) -> None:
        """A stop that has no level counts as having one that is always zero."""
        width = self.summaries.dimensions
        for stop in range(self.summaries.stops):
            for chain in range(self.chains):
                number = self.levels[self.chains * stop + chain]
                self.summaries.floors[width * stop + chain] = (
                    self.sweep.rules.levels[number].floor if number >= 0 else 0
                )
                self.summaries.ceilings[width * stop + chain] = (
                    self.sweep.rules.levels[number].ceiling if number >= 0 else 0
                )

    def find_span(self, rows: list[list[Row]]) -> None:
        assert self.model.levels
        read = set(ancestry(peak.node for peak in self.model.peaks()))
        for dimension, chain in enumerate(self.model.levels.dimensions):
            if not read.isdisjoint(chain.values()):
                self.summaries.span = dimension
        for dimension, row in enumerate(rows[0], self.chains):
            if row.is_peak:
                self.summaries.span = dimension

    def measure_vehicle(
        self, vehicle: int, rows: list[Row], kinds: dict[tuple[object, ...], int], extras: list[int]
    ) -> None:
        """The arcs between items are measured only if a sample of them differs from those of each earlier vehicle,
        and if they are not those of the first vehicle with another rate and other fees.
        """
        summaries, first, last = self.summaries, self.items + vehicle, self.items + self.vehicles + vehicle
        width = summaries.dimensions
        most_entries = TABLE_ENTRIES + NODE_ENTRIES * len(self.graph.nodes)
        if (summaries.costs.size() + summaries.stops**2) * (2 + width) > most_entries:
            raise UnknownFormError
        summaries.add_table(vehicle)
        sample: list[object] = []
        for item in range(self.items):
            self.measure_from(vehicle, item, [(item + 1) % self.items], extras)
            arc = summaries.arc(vehicle, item, (item + 1) % self.items)
            sample += [summaries.costs[arc], *[summaries.transits[width * arc + each] for each in range(width)]]
        twin = kinds.setdefault(tuple(sample), vehicle)
        if twin != vehicle:
            summaries.costs.resize(summaries.tables[vehicle])
            summaries.tables[vehicle] = summaries.tables[twin]
        everything, is_known = list(range(self.items)), twin != vehicle
        if vehicle and not is_known and self.items > 2:
            for tail in range(3):
                self.measure_from(vehicle, tail, everything, extras)
            is_known = summaries.derive_table(vehicle)
        for tail in [*everything, first]:
            self.measure_from(vehicle, tail, [] if is_known and tail != first else everything, extras)
        for dimension in range(self.chains, width):
            summaries.floors[width * first + dimension] = 0
        for dimension, row in enumerate(rows, self.chains):
            summaries.floors[width * first + dimension] = self.reading(row.use)
            summaries.ceilings[width * last + dimension] = FAR if row.is_peak else 0

    def measure_from(self, vehicle: int, tail: int, heads: list[int], extras: list[int]) -> None:
        """The arcs to these items, and the one to the vehicle's last stop."""
        last = self.items + self.vehicles + vehicle
        self.sweep.write(vehicle, [tail] if tail < self.items else [])
        self.readings = [self.reading(gauge) for gauge in self.gauges]
        mark, work = self.graph.cells.logged, self.graph.work
        for head in heads:
            if head != tail:
                self.measure_addition(vehicle, tail, head, last, extras[head])
                self.graph.cells.undo(mark)
        self.measure_transits(vehicle, tail, last)
        self.graph.revert()
        spend(1 + (self.graph.work - work) // 200)

    def measure_addition(self, vehicle: int, tail: int, head: int, last: int, extra: float) -> None:
        summaries, arc = self.summaries, self.summaries.arc(vehicle, tail, head)
        self.sweep.link(vehicle, tail, head)
        self.sweep.link(vehicle, head, last)
        self.sweep.visit(vehicle, -1, tail, head, False)
        self.sweep.visit(vehicle, tail, head, last, True)
        self.sweep.visit(vehicle, head, last, -1, True)
        self.graph.propagate()
        summaries.costs[arc] = self.reading(self.gauges[0]) - self.readings[0] + extra
        for row in range(1, self.readings.size()):
            use = self.reading(self.gauges[row]) - self.readings[row]
            summaries.transits[summaries.dimensions * arc + self.chains + row - 1] = use
        self.measure_transits(vehicle, tail, head)
        if summaries.span >= 0:
            summaries.costs[arc] = summaries.transits[summaries.dimensions * arc + summaries.span]

    def measure_transits(self, vehicle: int, tail: int, head: int) -> None:
        """With the tail's levels at their ceilings, so that no waiting hides them."""
        first = self.summaries.dimensions * self.summaries.arc(vehicle, tail, head)
        for chain in range(self.chains):
            if self.levels[self.chains * tail + chain] >= 0:
                self.sweep.rules.set_level(self.levels[self.chains * tail + chain], FAR)
        self.sweep.gather(vehicle, tail, head, -1)
        for chain in range(self.chains):
            source, target = self.levels[self.chains * tail + chain], self.levels[self.chains * head + chain]
            need = self.sweep.rules.need(target, -FAR) if target >= 0 else -FAR
            transit = need - (self.sweep.rules.value_of(source) if source >= 0 else 0)
            if need == -FAR and source >= 0:  # Then the arc may still limit the tail.
                ceiling = self.summaries.ceilings[self.summaries.dimensions * head + chain]
                transit = ceiling - self.sweep.rules.limit(source) if target < 0 or head >= self.items else transit
            self.summaries.transits[first + chain] = transit

    def forbid_arcs(self) -> None:
        """Those that no vehicle of a table may take."""
        assert self.model.levels
        layout, stops, size = self.sweep.layout, self.summaries.stops, self.sweep.size
        allowed: dict[tuple[int, int], bytearray] = {}
        for table, circuit in {(self.summaries.tables[k], item.circuit) for k, item in enumerate(layout.vehicles)}:
            for place in range(size):
                row = allowed.setdefault((table, place), bytearray(size))
                for low, high in allowed_heads(self.model, self.model.levels.lists.circuits[circuit], place):
                    row[low : high + 1] = b"\1" * (high + 1 - low)
        at_place: list[list[int]] = [[] for _ in range(size)]
        for stop, place in enumerate(self.places):
            at_place[place].append(stop)
        for (table, place), row in allowed.items():
            for other in [other for other in range(size) if not row[other]]:
                for one in at_place[place]:
                    for two in at_place[other]:
                        arc = stops * two + one if layout.is_reversed else stops * one + two
                        self.summaries.costs[table + arc] = FORBIDDEN
