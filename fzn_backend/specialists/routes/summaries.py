"""A routing problem as plain tables, which price a move before the graph sees it.

In each dimension, an arc raises the level by its *transit* at least, and each stop has a floor and a ceiling.
Vehicles that are alike share a table. The cost of a route is the sum of its arcs, counted from the empty route.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, sort_least_pairs, truncate
from cython.cimports.fzn_backend.specialists.routes.records import FAR
from cython.cimports.libc.math import fabs

NEIGHBOURS = 64  # An item has this many near neighbours.
LANDMARKS = 12  # The distance between two items is judged from this many others.


class Summaries:
    tables: Vector[int]  # for each vehicle, where its arcs begin
    costs: Vector[float]  # by table, tail and head
    arrivals: Vector[float]  # the same by head and tail, so that the arcs into an item lie together too
    transits: Vector[int]  # by arc and dimension
    floors: Vector[int]  # by stop and dimension
    ceilings: Vector[int]
    is_barred: Vector[int]  # by vehicle and item
    is_optional: Vector[int]  # by item
    partners: Vector[int]  # the item that must be on the same route, or -1
    is_second: Vector[int]  # whether it must come after that one
    neighbours: Vector[Vector[int]]  # the nearest first, which is the item itself
    marks: Vector[float]  # by item and landmark, the cost of the arc from the landmark
    nearness: Vector[Pair]
    fees: Vector[float]  # of the heads, in a table that is being derived
    rate: float  # of its costs, over the first vehicle's
    span: int  # if the cost is the greatest last level of any route, that dimension, and otherwise -1

    def __init__(self, items: int, vehicles: int, dimensions: int) -> None:
        self.items, self.vehicles, self.dimensions, self.span = items, vehicles, dimensions, -1
        self.stops = items + 2 * vehicles
        self.tables.resize(vehicles)
        self.floors.assign(self.stops * dimensions, -FAR)
        self.ceilings.assign(self.stops * dimensions, FAR)

    def add_table(self, vehicle: int) -> None:
        self.tables[vehicle] = self.costs.size()
        self.costs.resize(self.costs.size() + self.stops * self.stops)
        self.transits.resize(self.costs.size() * self.dimensions)

    def arc(self, vehicle: int, tail: int, head: int) -> int:
        return self.tables[vehicle] + self.stops * tail + head

    def transit(self, vehicle: int, tail: int, head: int, dimension: int) -> int:
        return self.transits[self.dimensions * self.arc(vehicle, tail, head) + dimension]

    def derive_table(self, vehicle: int) -> bool:
        """Fill in the arcs between items, if they are the first vehicle's with a fee for each tail and each head.

        The costs may also have another rate. The arcs from the first three items, and from each item to the next,
        have been measured, and must bear that out.
        """
        count, widest, self.rate = self.items, 0.0, 1.0
        for head in range(3, count):
            if fabs(self.cross_difference(0, head)) > widest:
                widest = fabs(self.cross_difference(0, head))
                self.rate = self.cross_difference(vehicle, head) / self.cross_difference(0, head)
        for column in range(self.dimensions + 1):
            self.fees.clear()
            for head in range(count):
                self.fees.push_back(self.surplus(vehicle, 0, head, column))
            self.fees[0] = self.surplus(vehicle, 1, 0, column) - self.surplus(vehicle, 1, 2, column) + self.fees[2]
            for tail in range(count):
                following = (tail + 1) % count
                fee = self.surplus(vehicle, tail, following, column) - self.fees[following]
                for head in range(count):
                    surplus = fee + self.fees[head]
                    if tail < 3 and head != tail and fabs(surplus - self.surplus(vehicle, tail, head, column)) > 1e-3:
                        return False
                    if head != tail:
                        self.set_surplus(vehicle, tail, head, column, surplus)
        return True

    def cross_difference(self, vehicle: int, head: int) -> float:
        """Of the costs from two items to two others, in which all fees cancel."""
        first, second = self.arc(vehicle, 0, 0), self.arc(vehicle, 1, 0)
        return self.costs[first + head] - self.costs[second + head] - self.costs[first + 2] + self.costs[second + 2]

    def surplus(self, vehicle: int, tail: int, head: int, column: int) -> float:
        """Over the first vehicle, of the transit in that dimension, or of the cost in the column after those."""
        if column < self.dimensions:
            return 1.0 * self.transit(vehicle, tail, head, column) - self.transit(0, tail, head, column)
        return self.costs[self.arc(vehicle, tail, head)] - self.rate * self.costs[self.arc(0, tail, head)]

    def set_surplus(self, vehicle: int, tail: int, head: int, column: int, surplus: float) -> None:
        arc = self.arc(vehicle, tail, head)
        if column < self.dimensions:
            self.transits[self.dimensions * arc + column] = self.transit(0, tail, head, column) + truncate(surplus)
        else:
            self.costs[arc] = self.rate * self.costs[self.arc(0, tail, head)] + surplus

    def find_neighbours(self) -> None:
        """A cost may include a fee for its tail or its head. Those cancel in the differences between landmarks."""
        count = self.items
        for item in range(count):
            for landmark in range(LANDMARKS):
                tail = landmark * count // LANDMARKS
                self.marks.push_back(self.costs[self.arc(0, tail, item)])
        self.neighbours.resize(count)
        for item in range(count):
            self.nearness.clear()
            for other in range(count):
                least, most = 1e300, -1e300
                for landmark in range(LANDMARKS):
                    if landmark * count // LANDMARKS not in (item, other):
                        gap = self.marks[LANDMARKS * item + landmark] - self.marks[LANDMARKS * other + landmark]
                        least, most = min(least, gap), max(most, gap)
                self.nearness.push_back((truncate(min(max(most - least, 0.0), 1e15)) if other != item else -1, other))
            sort_least_pairs(self.nearness, min(NEIGHBOURS, count))
            for rank in range(min(NEIGHBOURS, count)):
                self.neighbours[item].push_back(self.nearness[rank][1])

    def transpose(self) -> None:
        self.arrivals.resize(self.costs.size())
        for table in range(self.costs.size() // (self.stops * self.stops)):
            first = table * self.stops * self.stops
            for tail in range(self.stops):
                for head in range(self.stops):
                    self.arrivals[first + self.stops * head + tail] = self.costs[first + self.stops * tail + head]
