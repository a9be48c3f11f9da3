"""An order of low pathwidth for a hypergraph, in near-linear time.

At any point of an order, the frontier is the placed vertices that share an edge with an unplaced
one: what a nogood must remember there. Candidates come from breadth-first sweeps and from moving
each vertex to the centre of its edges. The best is polished by moving single vertices. Beyond
a fixed allowance, the work is a constant number of passes.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
Here an order is judged by the sum of the squares of its frontier sizes, and not by the largest size, which is what
pathwidth measures.
"""

from __future__ import annotations

from math import sqrt

import cython
from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, random_natural, sort_pairs, truncate

ORDER_STEPS = 4_000_000  # Polishing a narrow order takes about this many steps.
MOST_ORDER_STARTS = 24  # The search for a narrow order tries at most this many starts.


class Hypergraph:
    edges: Vector[Vector[int]]
    incident: Vector[Vector[int]]
    order: Vector[int]
    best: Vector[int]
    positions: Vector[int]
    reaches: Vector[int]
    changes: Vector[int]
    unplaced: Vector[int]
    centres: Vector[float]
    keyed: Vector[Pair]
    incidences: int
    seed: int
    best_cost: float

    def __init__(self, count: int, edges: list[list[int]]) -> None:
        self.count = count
        self.edges = edges
        self.incident.resize(self.count)
        self.positions.resize(self.count)
        self.incidences = self.count + 1
        for edge in range(self.edges.size()):
            for vertex in self.edges[edge]:
                self.incident[vertex].push_back(edge)
                self.incidences += 1

    def cost(self, order: list[int]) -> float:
        """The root mean square of the frontier's size."""
        self.order = order
        return sqrt(self.measure() / max(self.count, 1))

    def narrow_order(self, start: list[int], steps: int = ORDER_STEPS) -> list[int]:
        """The start is kept unless a narrower order turns up."""
        self.order, self.steps = start, steps
        self.best.copy_from(self.order)
        self.best_cost = self.measure()
        if not self.edges.empty():
            with cython.nogil:
                self.search()
        return list(self.best)

    def search(self) -> None:
        passes = self.steps // self.incidences
        for attempt in range(min(max(passes // 200, 2), MOST_ORDER_STARTS)):
            self.try_start(attempt)
        self.polish(min(passes, 20 * self.count))

    def random_below(self, bound: int) -> int:
        self.seed += 1
        return random_natural(self.seed) % bound

    def measure(self) -> float:
        for place in range(self.count):
            self.positions[self.order[place]] = place
        self.reaches.copy_from(self.positions)
        for edge in range(self.edges.size()):
            last = 0
            for vertex in self.edges[edge]:
                last = max(last, self.positions[vertex])
            for vertex in self.edges[edge]:
                self.reaches[vertex] = max(self.reaches[vertex], last)
        self.changes.assign(self.count, 1)
        for vertex in range(self.count):
            self.changes[self.reaches[vertex]] -= 1
        total, frontier = 0.0, 0
        for change in self.changes:
            frontier += change
            total += frontier * frontier
        return total

    def keep_if_best(self) -> None:
        cost = self.measure()
        if cost < self.best_cost:
            self.best.copy_from(self.order)
            self.best_cost = cost

    def reverse(self) -> None:
        for place in range(self.count // 2):
            other = self.count - 1 - place
            self.order[place], self.order[other] = self.order[other], self.order[place]

    def try_start(self, attempt: int) -> None:
        if attempt:
            for place in range(self.count):
                other = self.random_below(place + 1)
                self.order[place], self.order[other] = self.order[other], self.order[place]
        if attempt % 2 == 0:
            self.sweep_both_ways()
        for _ in range(3):
            for _ in range(8):
                self.smooth()
            for _ in range(2):
                self.keep_if_best()
                self.reverse()
        self.sweep_both_ways()

    def sweep_both_ways(self) -> None:
        for _ in range(2):
            self.sweep()
            self.keep_if_best()
            self.reverse()

    def sweep(self) -> None:
        """Reorder breadth first: close the oldest vertex's edges, those that lack the fewest vertices first."""
        self.changes.copy_from(self.order)
        self.positions.assign(self.count, 0)  # `take` marks a vertex with -1
        self.order.clear()
        self.unplaced.clear()
        for edge in range(self.edges.size()):
            self.unplaced.push_back(self.edges[edge].size())
        done = 0
        for start in self.changes:
            self.take(start)
            while done < self.order.size():
                self.keyed.clear()
                for edge in self.incident[self.order[done]]:
                    if self.unplaced[edge]:
                        self.keyed.push_back((self.unplaced[edge], edge))
                sort_pairs(self.keyed)
                for item in self.keyed:
                    for vertex in self.edges[item[1]]:
                        self.take(vertex)
                done += 1

    def take(self, vertex: int) -> None:
        if self.positions[vertex] >= 0:
            self.positions[vertex] = -1
            self.order.push_back(vertex)
            for edge in self.incident[vertex]:
                self.unplaced[edge] -= 1

    def smooth(self) -> None:
        for place in range(self.count):
            self.positions[self.order[place]] = place
        self.centres.clear()
        for edge in range(self.edges.size()):
            total = 0.0
            for vertex in self.edges[edge]:
                total += self.positions[vertex]
            self.centres.push_back(total / self.edges[edge].size())
        self.keyed.clear()
        for vertex in range(self.count):
            total = 1.0 * self.positions[vertex]
            for edge in self.incident[vertex]:
                total += 4 * self.centres[edge]
            self.keyed.push_back((truncate(1024 * total / (1 + 4 * self.incident[vertex].size())), vertex))
        sort_pairs(self.keyed)
        for place in range(self.count):
            self.order[place] = self.keyed[place][1]

    def polish(self, moves: int) -> None:
        for _ in range(moves):
            self.order.copy_from(self.best)
            source = self.random_below(self.count)
            target = min(max(source + self.random_below(25) - 12, 0), self.count - 1)
            step = 1 if target > source else -1
            while source != target:
                self.order[source], self.order[source + step] = self.order[source + step], self.order[source]
                source += step
            cost = self.measure()
            if cost <= self.best_cost:
                self.best.copy_from(self.order)
                self.best_cost = cost
