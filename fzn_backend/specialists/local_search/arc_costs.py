"""A matrix of the costs of arcs, the near neighbours that it gives, and the order that goes on to the nearest."""

from __future__ import annotations

from collections.abc import Iterable

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, sort_least_pairs, truncate
from cython.cimports.libc.math import fabs

from fzn_backend.specialists.forward.sums import Table

NEAR_NEIGHBOURS = 30  # An item has this many near neighbours, of which the nearest are tried most.


class ArcCosts:
    costs: Vector[float]  # by tail, and then by head
    neighbours: Vector[int]  # `neighbour_count` for each item, the nearest first
    ranking: Vector[Pair]  # scratch
    is_taken: Vector[int]  # scratch
    forbidden: float  # more than any move can gain; an arc that the domains rule out costs twice that
    is_symmetric: bool
    is_whole_cost: bool  # whether the cost is the sum of the arcs, apart from those at the ends of a path

    def __init__(self, size: int) -> None:
        self.size = size
        self.costs.assign(self.size * self.size, 0.0)
        self.neighbour_count = min(NEAR_NEIGHBOURS, self.size - 1)

    def cost(self, tail: int, head: int) -> float:
        return self.costs[self.size * tail + head]

    def add(self, tail: int, head: int, cost: float) -> None:
        self.costs[self.size * tail + head] += cost

    def add_entries(self, item: int, is_tail: bool, table: Table, places: Iterable[int], weight: float) -> None:
        """To the arcs out of the item, or into it. A place outside the table counts as zero."""
        cell, stride, count = self.size * item if is_tail else item, 1 if is_tail else self.size, table.numbers.size()
        for place in places:
            if 0 <= place < count:
                self.costs[cell] += weight * table.numbers[place]
            cell += stride

    def measure(self) -> None:
        """Once all costs are added, and before any arc is forbidden."""
        largest = 1.0
        for cost in self.costs:
            largest = max(largest, fabs(cost))
        self.forbidden = 8.0 * self.size * largest

    def set_heads(self, tail: int, first: int, last: int, cost: float) -> None:
        for head in range(first, last + 1):
            self.costs[self.size * tail + head] = cost

    def find_neighbours(self) -> None:
        """Equally near items share the places in the lists."""
        self.is_symmetric = True
        for item in range(self.size):
            self.ranking.clear()
            for step in range(1, self.size):
                other = item + step if item + step < self.size else item + step - self.size
                self.ranking.push_back((truncate(max(min(self.cost(item, other), 4e18), -4e18)), step))
                self.is_symmetric = self.is_symmetric and self.cost(item, other) == self.cost(other, item)
            sort_least_pairs(self.ranking, self.neighbour_count)
            for rank in range(self.neighbour_count):
                self.neighbours.push_back((item + self.ranking[rank][1]) % self.size)

    def greedy_order(self) -> list[int]:
        """Copies of a depot would all be visited at once, and leave one vehicle all the work. So they are spread."""
        stops = self.depot_stops()
        self.is_taken.assign(self.size, 0)
        for stop in stops:
            for item in stop:
                self.is_taken[item] = 1
        path = [list(self.is_taken).index(0)]
        while (item := self.nearest_left(path[-1])) >= 0:
            path.append(item)
        length = len(path)
        for count, stop in reversed(list(enumerate(stops))):
            path[count * length // len(stops) : count * length // len(stops)] = stop
        return path

    def nearest_left(self, tail: int) -> int:
        self.is_taken[tail], nearest = 1, -1
        for head in range(self.size):
            if not self.is_taken[head] and (nearest < 0 or self.cost(tail, head) < self.cost(tail, nearest)):
                nearest = head
        return nearest

    def depot_stops(self) -> list[list[int]]:
        """The copies of a depot. One that has only one possible successor forms a stop together with that."""
        copies, forced = [], []
        for tail in range(self.size):
            zeros = allowed = last = 0
            for head in range(self.size):
                zeros += 1 if self.cost(tail, head) == 0 else 0
                if self.cost(tail, head) < self.forbidden:
                    allowed, last = allowed + 1, head
            if zeros > 2:
                copies.append([tail])
            if allowed == 1 and last != tail:
                forced.append([tail, last])
        members = [item for stop in forced or copies for item in stop]
        return forced or copies if len(set(members)) == len(members) <= self.size // 2 else []
