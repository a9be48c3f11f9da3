"""What short routes on the graph show of a routing problem, apart from the numbers of its arcs."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Linear
from fzn_backend.specialists.routes.sweep import Sweep

SAMPLED_ITEMS = 8  # The rows of a vehicle are sought with this many items.
LEAST_ROW_TERMS = 4


class Row(NamedTuple):
    """A sum that only one vehicle adds to, such as its load."""

    use: Operand  # It must stay at most zero, unless it is a peak.
    is_peak: bool  # whether it is one of those whose greatest is the cost


class Trials:
    def __init__(self, model: ForwardModel, sweep: Sweep) -> None:
        assert model.levels
        self.model, self.levels, self.graph, self.sweep = model, model.levels, model.graph, sweep
        self.items, self.vehicles = len(sweep.layout.items), len(sweep.layout.vehicles)

    def added_violations(self, vehicle: int, items: list[int]) -> int:
        """How many more nodes are violated with that route."""
        before = self.graph.violations()
        self.sweep.write(vehicle, items)
        after = self.graph.violations()
        self.graph.revert()
        return after - before

    def park(self, vehicle: int) -> list[int]:
        """Leave every item out, with the labels of another vehicle, and return what that adds to the cost for each.

        An item that must be visited has no label for being left out, and would count in the rows of some vehicle.
        """
        other, costs = (vehicle + 1) % self.vehicles, [0] * self.items
        self.sweep.clear()
        spend(self.items)
        if self.levels.labels:
            for item in range(self.items):
                costs[item] -= self.graph.result_of(self.model.cost)
                self.sweep.write(other, [item])
                self.sweep.leave_out(other, item)
                costs[item] += self.graph.result_of(self.model.cost)
            self.graph.settle()
        return costs

    def rows(self) -> list[list[Row]]:
        """By vehicle."""
        rows = [Row(peak, True) for peak in self.model.peaks()]
        for node in self.graph.ordered:
            if type(node) is Linear and node.can_fail() and node.low < node.high and node is not self.model.cost.node:
                use = Operand(1, node, -node.high) if node.most > node.high else Operand(-1, node, node.low)
                rows.append(Row(use, False))
        rows = [row for row in rows if _is_long(row.use.node)]
        found = [self._growing(vehicle, rows) if rows else [] for vehicle in range(self.vehicles)]
        users = Counter(row for group in found for row in group)
        return [[row for row in group if users[row] == 1] for group in found]

    def _growing(self, vehicle: int, rows: list[Row]) -> list[Row]:
        """The first item does not count, since it may also switch a capacity on."""
        self.park(vehicle)
        sample = list(range(0, self.items, 1 + self.items // SAMPLED_ITEMS))
        self.sweep.write(vehicle, sample[:1])
        before = [self.graph.result_of(row.use) for row in rows]
        self.sweep.write(vehicle, sample)
        growing = [row for row, use in zip(rows, before, strict=True) if self.graph.result_of(row.use) > use]
        self.graph.revert()
        return growing

    def ties(self) -> tuple[list[int], list[bool], list[bool]]:
        """For each item: its partner or -1, whether it must come after that one, and whether it may be left out."""
        partners, is_second, is_optional = [-1] * self.items, [False] * self.items, [False] * self.items
        items = {place: item for item, place in enumerate(self.sweep.layout.items)}
        pairs = {tuple(sorted(map(items.__getitem__, pair))) for pair in self.levels.pairs() if {*pair} <= items.keys()}
        uses = Counter(item for pair in pairs for item in pair)
        for one, other in pairs:
            if uses[one] == uses[other] == 1:
                excess = self.added_violations(0, [one, other]) - self.added_violations(0, [other, one])
                partners[one], partners[other], is_second[one], is_second[other] = other, one, excess > 0, excess < 0
        if self.levels.lists.circuits[0].has_loops:
            for item, partner in enumerate(partners):
                unit = [item] if partner < 0 else [partner, item] if is_second[item] else [item, partner]
                # It is optional if to visit it mends nothing.
                is_optional[item] = all(self.added_violations(vehicle, unit) >= 0 for vehicle in range(self.vehicles))
        return partners, is_second, is_optional


def bars_of(violations: list[list[int]]) -> list[bool]:
    """By vehicle and item. An item is barred from the vehicles on which it alone violates more than on others."""
    excesses = [
        [count - least for count in counts] for counts, least in zip(violations, map(min, violations), strict=True)
    ]
    fewest = list(map(min, zip(*excesses, strict=True)))
    return [count > least for counts in excesses for count, least in zip(counts, fewest, strict=True)]


def _is_long(node: Node) -> bool:
    """Whether it adds up many terms, perhaps through further sums."""
    parts = [source for source in node.sources() if type(source) is Linear]
    return max(len(part.operands) for part in [node, *parts]) >= LEAST_ROW_TERMS
