"""A partial plan: a list of stops for each vehicle, and the items that are in none.

For each stop it keeps the least level that its route allows so far, and the greatest that the rest of the route does.
So an insertion is checked in constant time.

Source: Savelsbergh, "The vehicle routing problem with time windows: minimizing route duration", ORSA Journal on
Computing 4(2), 1992.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector

from fzn_backend.specialists.routes.summaries import Summaries


class Plan:
    routes: Vector[Vector[int]]  # each from its first stop to its last
    vehicle_of: Vector[int]  # by stop, or -1
    positions: Vector[int]
    legs: Vector[float]  # the cost of the arc out of each stop
    earliest: Vector[int]  # by stop and dimension; one more stop is room for trials
    latest: Vector[int]
    costs: Vector[float]  # of each route
    is_late: Vector[int]  # whether it passes a ceiling
    saved: Vector[Vector[int]]  # the routes that have changed, as they were
    changed: Vector[int]  # their vehicles
    is_changed: Vector[int]
    work: int

    def __init__(self, summaries: Summaries) -> None:
        self.summaries, self.width = summaries, summaries.dimensions
        items, vehicles, stops = summaries.items, summaries.vehicles, summaries.stops
        self.routes = [[items + vehicle, items + vehicles + vehicle] for vehicle in range(vehicles)]
        self.vehicle_of.assign(stops, -1)
        self.positions.resize(stops)
        self.legs.resize(stops)
        self.earliest.resize(self.width * (stops + 1))
        self.latest.resize(self.width * stops)
        self.costs.resize(vehicles)
        self.is_late.resize(vehicles)
        self.saved.resize(vehicles)
        self.is_changed.resize(vehicles)
        for vehicle in range(vehicles):
            self.refresh(vehicle)

    def touch(self, vehicle: int) -> None:
        """Call it before the route is changed, and `refresh` afterwards."""
        if not self.is_changed[vehicle]:
            self.is_changed[vehicle] = 1
            self.changed.push_back(vehicle)
            self.saved[vehicle].copy_from(self.routes[vehicle])

    def keep(self) -> None:
        for vehicle in self.changed:
            self.is_changed[vehicle] = 0
        self.changed.clear()

    def restore(self) -> None:
        """Go back to the routes that were last kept."""
        for vehicle in self.changed:
            for stop in self.routes[vehicle]:
                self.vehicle_of[stop] = -1
        for vehicle in self.changed:
            self.routes[vehicle].copy_from(self.saved[vehicle])
            self.refresh(vehicle)
        self.keep()

    def insert(self, vehicle: int, position: int, item: int) -> None:
        self.touch(vehicle)
        self.routes[vehicle].insert(self.routes[vehicle].begin() + position, item)

    def remove(self, item: int) -> None:
        """It stays in its list until the route is refreshed."""
        self.touch(self.vehicle_of[item])
        self.vehicle_of[item] = -2

    def refresh(self, vehicle: int) -> None:
        stops, count = self.routes[vehicle].data(), 0
        for position in range(self.routes[vehicle].size()):
            stop = stops[position]
            if self.vehicle_of[stop] == -2:
                self.vehicle_of[stop] = -1
            else:
                stops[count], self.vehicle_of[stop], self.positions[stop] = stop, vehicle, count
                count += 1
        self.routes[vehicle].resize(count)
        width, cost, lateness = self.width, 0.0, 0
        transits, floors, ceilings = (
            self.summaries.transits.data(),
            self.summaries.floors.data(),
            self.summaries.ceilings.data(),
        )
        earliest, latest = self.earliest.data(), self.latest.data()
        for each in range(width):
            earliest[width * stops[0] + each] = floors[width * stops[0] + each]
            latest[width * stops[count - 1] + each] = ceilings[width * stops[count - 1] + each]
        for position in range(1, count):
            tail, head = stops[position - 1], stops[position]
            arc = self.summaries.arc(vehicle, tail, head)
            self.legs[tail] = self.summaries.costs[arc]
            cost += self.legs[tail]
            for each in range(width):
                level = max(earliest[width * tail + each] + transits[width * arc + each], floors[width * head + each])
                earliest[width * head + each] = level
                lateness |= level > ceilings[width * head + each]
        for position in range(count - 1, 0, -1):
            tail, head = stops[position - 1], stops[position]
            arc = self.summaries.arc(vehicle, tail, head)
            for each in range(width):
                level = latest[width * head + each] - transits[width * arc + each]
                latest[width * tail + each] = min(level, ceilings[width * tail + each])
        self.costs[vehicle], self.is_late[vehicle] = cost, lateness
        self.work += 4 + (count * (2 + width) >> 1)

    def finish(self, vehicle: int) -> int:
        """The last level of the dimension whose greatest is the cost."""
        stop = self.routes[vehicle][self.routes[vehicle].size() - 2]
        return self.earliest[self.width * stop + self.summaries.span]

    def total(self) -> float:
        """Of the arcs."""
        total = 0.0
        for cost in self.costs:
            total += cost
        return total

    def span(self) -> int:
        """The greatest finish, if that is the cost, and otherwise 0."""
        if self.summaries.span < 0:
            return 0
        span = -LARGEST
        for vehicle in range(self.costs.size()):
            span = max(span, self.finish(vehicle))
        return span
