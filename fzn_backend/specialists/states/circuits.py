"""A circuit as a walk from a depot. The state is the set of visited items, the last of them, and what it carries.

Source: Bellman, "Dynamic programming treatment of the travelling salesman problem", JACM 9(1), 1962; and Dumas,
Desrosiers, Gélinas and Solomon, "An optimal algorithm for the traveling salesman problem with time windows", 1995.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.posting.encoder import Encoder, transformed
from fzn_backend.posting.recognition.lags import Lags, posted_inequalities
from fzn_backend.posting.recognition.routes import Arc, Growth, growth_along
from fzn_backend.posting.structures import Route
from fzn_backend.specialists.forward.algebra import difference, sum_of
from fzn_backend.specialists.forward.checks import Check
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.statement import Statement
from fzn_backend.specialists.states.draft import Draft
from fzn_backend.specialists.states.layered import HopelessError
from fzn_backend.specialists.states.tabulation import Tabulator
from fzn_backend.specialists.states.used_sets import UsedSet

CHARGE_PATH_STEPS = 1000  # The search for the levels that a term of the cost grows with takes this many steps.


class Charge(NamedTuple):
    """A term of the cost is at least the slope times a carried number plus the offset, and at least the floor."""

    quantity: int
    item: int  # at which the number is read
    line: tuple[int, int, int]  # the slope, the offset and the floor


class CircuitWalk(Draft):
    """A stop is the decision of a layer, or None for the depot. A carried number is the least that its arcs allow.

    The walk runs against the circuit if that is the way in which the numbers grow.
    """

    def __init__(
        self, encoder: Encoder, statement: Statement, ordering: Ordering, route: Route, name_of: Callable[[Node], str]
    ) -> None:
        super().__init__()
        size, algebra = len(ordering.labels), self.algebra
        if ordering.has_loops or size > tuning.MOST_SET_MEMBERS:
            raise HopelessError("its circuit is too long, or may leave items out")
        self.encoder, self.ordering = encoder, ordering
        self.is_reversed = sum(quantity.trend for quantity in route.quantities) < 0
        self.arcs, self.growths = growth_along(encoder, route, self.is_reversed)
        self.depot = min(range(size), key=self._rises_at)
        self.others = [item for item in range(size) if item != self.depot]
        self.used = UsedSet(algebra, list(range(size - 1)), 0, size - 2, "the set of visited places")
        for _ in self.others:
            self.used.add_distinct(Operand(1, algebra.decide(range(size - 1), 0, size - 2)))
            algebra.descriptions[algebra.decisions[-1]] = "the last place"
        self.legs: list[tuple[Operand | None, Operand | None]] = list(pairwise([None, *self.used.members, None]))
        for is_forbidden in self._along(lambda arc: int(arc not in self.arcs)):
            algebra.within(is_forbidden, 0, 0)
        self.carried = []
        for quantity, growth in zip(route.quantities, self.growths, strict=True):
            name = name_of(statement.translation.operand(next(iter(quantity.levels.values()))).node).partition("[")[0]
            self.carried.append(self._carry(growth, name or "running total"))
        self._add_cost(statement)

    def _rises_at(self, item: int) -> int:
        """How many arcs into it leave a carried number dependent on the last. At a depot, they start afresh."""
        spend(len(self.growths) * len(self.ordering.labels) // 2)
        bounds = self.encoder.bounds
        return sum(
            gaps[tail, item] > bounds(levels[item])[0] - bounds(level)[1]
            for levels, gaps in self.growths
            for tail, level in enumerate(levels)
            if (tail, item) in gaps
        )

    def _along(self, entry_of: Callable[[Arc], int]) -> list[Operand]:
        """The entry of each leg's arc."""
        tables: dict[tuple[bool, bool], list[int]] = {}
        found = []
        for tail, head in self.legs:
            tails, heads = (self.others if stop else [self.depot] for stop in (tail, head))
            key = tail is None, head is None
            if key not in tables:
                arcs = [(one, other) for one in tails for other in heads]
                spend(len(arcs) // 2)
                entries = {arc: entry_of(arc) for arc in arcs if arc[0] != arc[1]}
                tables[key] = [entries.get(arc, next(iter(entries.values()))) for arc in arcs]
            terms = [(stride, stop) for stride, stop in ((len(heads), tail), (1, head)) if stop]
            is_constant = min(tables[key]) == max(tables[key])
            found.append(
                self.algebra.constant(tables[key][0])
                if is_constant
                else self.algebra.lookup(self.algebra.linear(sum_of(terms, 1)), tables[key])
            )
        return found

    def _carry(self, growth: Growth, name: str) -> list[Operand]:
        """Its value at the end of each leg. An arc that cannot be taken gets whatever makes for the best bounds."""
        lows, highs = zip(*map(self.encoder.bounds, growth.levels), strict=True)
        algebra, low, high = self.algebra, min(lows), max(highs)
        gaps = self._along(lambda arc: growth.gaps.get(arc, high - low))
        values = [algebra.constant(lows[self.depot])]
        for gap, release, deadline in zip(gaps, self._at_heads(lows), self._at_heads(highs), strict=True):
            reached = algebra.maximum([algebra.linear(sum_of([(1, values[-1]), (1, gap)])), release])
            values.append(algebra.within(reached, low, high))
            algebra.check(difference(deadline, values[-1]), 0, high - low)
            algebra.descriptions.setdefault(values[-1].node, f"its {name}")
        return values[1:]

    def _add_cost(self, statement: Statement) -> None:
        """A term counts if one link decides it, or if it grows with a carried number. Others count as their bounds."""
        weights, constant = statement.expanded_cost()
        tolls = self._tolls(statement, weights)
        charges = self._charges(statement, weights)
        floors = [Operand(weight, node).bounds()[0] for node, weight in weights.items()]
        if len(weights) == 1 and not tolls:  # such as a makespan, which lies above many levels
            steps = [self.algebra.constant(floors[0]), *self._charged(charges[0], floors[0])]
            self.peaks = [step.scaled(1, constant) for step in steps]
            return
        constant += sum(floor for floor, found in zip(floors, charges, strict=True) if not found)
        steps = self._along(tolls.__getitem__) + self._charged([found[0] for found in charges if found], 0)
        self.cost = sum_of([(1, step) for step in steps], constant)

    def _charges(self, statement: Statement, weights: dict[Node, int]) -> list[list[Charge]]:
        """For each term, one for each level that it lies above, the nearest first."""
        encoder, found = self.encoder, list[list[Charge]]()
        lags = Lags(encoder.engine, posted_inequalities(encoder, tuning.PRECEDENCE_TERMS))
        roots = {node: (root, scale, offset) for root, (scale, node, offset) in statement.translation.roots.items()}
        places = {
            opposite(level.variable): (number, item)
            for number, growth in enumerate(self.growths)
            for item, level in enumerate(growth.levels)
            if level.variable
        }
        for node, weight in weights.items():
            root, sign, shift = roots.get(node, (0, 0, 0))
            found.append([])
            if abs(sign) == 1 and encoder.variables[root] > 0:
                slope, variable, offset = transformed(encoder.root_view(root), weight * sign, -weight * sign * shift)
                floor = Operand(weight, node).bounds()[0]
                for level, lag in lags.beyond(opposite(variable), places, CHARGE_PATH_STEPS).items():
                    if level in places:
                        found[-1].append(Charge(*places[level], (slope, slope * lag + offset, floor)))
        return found

    def _tolls(self, statement: Statement, weights: dict[Node, int]) -> Counter[Arc]:
        """What each arc adds to the terms that one link decides. It takes those terms from the weights."""
        ordering, algebra = self.ordering, statement.algebra
        cones: dict[Node, list[Node]] = {link: [] for link in ordering.successors + ordering.predecessors}
        deciders: dict[Node, Node | None] = {link: link for link in cones}
        spend(len(algebra.nodes))
        for node in algebra.nodes:
            links = {deciders.get(source) for source in node.sources() if source is not algebra.zero}
            if len(links) == 1 and (link := links.pop()) and not isinstance(node, Check):
                deciders[node] = link
                cones[link].append(node)
        tolls: Counter[Arc] = Counter()
        tabulator = Tabulator(algebra.nodes)
        for side, is_successor in ((ordering.successors, True), (ordering.predecessors, False)):
            for item, link in enumerate(side):
                columns = [ordering.labels, *tabulator.columns(link, ordering.labels, cones[link])]
                for node, column in zip([link, *cones[link]], columns, strict=True):
                    if weight := weights.pop(node, 0):
                        spend(len(column) // 4)
                        for other, value in enumerate(column):
                            tolls[(item, other) if is_successor != self.is_reversed else (other, item)] += (
                                weight * value
                            )
        return tolls

    def _charged(self, charges: list[Charge], default: int) -> list[Operand]:
        """For each leg, the charges of its head, or else the default. A batch has at most one charge for each item."""
        algebra, steps, counts = self.algebra, [], Counter[tuple[int, int]]()
        batches: dict[tuple[int, int], dict[int, tuple[int, int, int]]] = {}
        for number, item, line in charges:
            counts[number, item] += 1
            batches.setdefault((number, counts[number, item]), {})[item] = line
        for (number, _), lines in batches.items():
            lows = [self.encoder.bounds(level)[0] for level in self.growths[number].levels]
            has_floors = any(slope * lows[item] + offset < floor for item, (slope, offset, floor) in lines.items())
            parts = zip(*(lines.get(item, (0, default, default)) for item in range(len(lows))), strict=True)
            for value, slope, offset, floor in zip(self.carried[number], *map(self._at_heads, parts), strict=True):
                step = algebra.linear(sum_of([(1, algebra.product(slope, value)), (1, offset)]))
                steps.append(algebra.maximum([step, floor]) if has_floors else step)
        return steps

    def _at_heads(self, entries: Sequence[int]) -> list[Operand]:
        return self._along(lambda arc: entries[arc[1]])

    def decode(self, values: list[int]) -> dict[Node, int]:
        tour = [self.depot, *(self.others[value] for value in values), self.depot]
        if self.is_reversed:
            tour.reverse()
        return {self.ordering.successors[tail]: self.ordering.labels[head] for tail, head in pairwise(tour)}
