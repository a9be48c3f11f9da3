"""Finds out why the kernel has refused a schedule, and has the forward graph price that from then on.

The starts and the modes give the graph its inputs, and other variables follow what pushes them. Most checks hold in
every schedule of the shop, so the judge watches only those that some refused schedule has broken. A check of a single
operation is tabulated instead, and becomes holes in its starts.
"""

from __future__ import annotations

from copy import copy

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, plus_side
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.structures import Structures
from fzn_backend.specialists.forward.checks import Opaque
from fzn_backend.specialists.forward.cones import ancestry, members_of, postorder
from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.pushes import Pushes
from fzn_backend.specialists.forward.statement import Statement
from fzn_backend.specialists.shops.judge import Judge
from fzn_backend.specialists.shops.network import Schedule
from fzn_backend.specialists.shops.reading import ShopReading

TABULATED_STARTS = 3_000_000  # Checks of single operations become holes if their modes have at most this many starts.
WIRING_WORK = 200  # A new judge is charged this much work for each node.
Feeds = list[list[tuple[Node, int, int]]]  # for each mode of an operation, (input, scale, offset)


class Judging:
    """Construction raises UnknownFormError if the graph cannot hold the model."""

    def __init__(self, encoder: Encoder, reading: ShopReading) -> None:
        self.reading, self.shop = reading, reading.shop
        structures, simplified = encoder.structures, copy(encoder.simplified)
        # The shop answers for the resources, and the kernel makes the circuits from the starts.
        known = {resource.constraint for resource in structures.resources}
        known.update(*(getattr(route.links, "constraints", ()) for route in structures.routes))
        simplified.constraints = [constraint for constraint in simplified.constraints if constraint not in known]
        statement = Statement(simplified, Structures([]), set(), may_guess=False)
        algebra, free = statement.algebra, statement.translation.free
        inputs = {encoder.variables[root]: node for node, root in free.items()}
        self.operations = {plus_side(start.variable): number for number, start in enumerate(reading.starts)}
        self.feeds = [self._feeds(number, inputs) for number in range(len(reading.starts))]
        owners = {node: number for number, feeds in enumerate(self.feeds) for node, _, _ in feeds[0]}
        for variable, node in inputs.items():
            if variable > 0 and len(values := set(encoder.engine.bounds(variable))) == 1:
                node.follow(algebra.constant(*values))
        unfed = {node for node in free if node not in owners and not node.operands}
        for relation in Pushes(algebra, unfed, unfed, statement.cost).unimplied():
            algebra.enforce(relation)
        self.nodes, self.cost = algebra.nodes, statement.cost
        self.supports = self._supports(owners)
        self.checks = [node for node in self.nodes if node.can_fail() and self.supports[node] > 0]
        self.knows_cost = self.supports[self.cost.node] >= 0
        self.prices_cost = not reading.has_whole_cost
        self.watched: list[Node] = []
        self.work = 0  # of the graphs that it has used itself

    def _feeds(self, number: int, inputs: dict[int, Input]) -> Feeds:
        """It takes from the inputs those that each mode fixes, or puts at a fixed distance from the start."""
        accounts, (_, _, origin) = self.reading.accounts, self.reading.starts[number]
        cases = accounts.cases[number]
        feeds: Feeds = [[] for _ in cases]
        spend(len(cases) * (1 + len(cases[0].lows) + len(cases[0].beyond)) // 4)
        for variable in dict.fromkeys(map(plus_side, [*cases[0].beyond, *cases[0].lows])):
            if variable not in inputs:
                continue
            ways = []
            for case in cases:
                for sign, signed in ((1, variable), (-1, opposite(variable))):
                    if signed in case.beyond and case.beyond[signed] == case.within.get(signed):
                        ways.append((inputs[variable], sign, sign * (case.beyond[signed] - origin)))
                        break
                else:
                    if (value := accounts.value(case, variable)) is not None:
                        ways.append((inputs[variable], 0, value))
            if len(ways) == len(cases) and self.operations.get(variable, number) == number:
                del inputs[variable]
                for row, way in zip(feeds, ways, strict=True):
                    row.append(way)
        return feeds

    def _supports(self, owners: dict[Node, int]) -> dict[Node, int]:
        """For each node, a mask of the operations that it depends on, or -1 if it reads an input without a value."""
        supports = dict.fromkeys(self.nodes, 0)
        order = postorder({node: node.sources() for node in self.nodes})
        for _ in range(2):  # followers may lie on cycles
            spend(len(order))
            for node in order:
                if node in owners:
                    supports[node] = 1 << owners[node]
                elif isinstance(node, Input) and not node.operands and node.low < node.high:
                    supports[node] = -1
                for source in node.sources():
                    supports[node] |= supports[source]
        return supports

    def explain(self, schedule: Schedule) -> bool:
        """Returns whether the graph has found a fault in it that was not known."""
        judge, verdict = self.full_judge(), Schedule(0)
        verdict.starts, verdict.modes, verdict.cost = schedule.starts, schedule.modes, schedule.cost
        judge.assess(verdict)
        self.work += judge.graph.work
        broken = [self.nodes[number] for number in judge.graph.violated if self.nodes[number] not in self.watched]
        is_dearer = verdict.cost > schedule.cost and not self.prices_cost
        self.prices_cost |= is_dearer
        if any(self.supports[node].bit_count() == 1 for node in broken) and self._tabulate():
            broken = [node for node in broken if self.supports[node].bit_count() > 1]
            self.watched += broken
            return True
        self.watched += broken
        return bool(broken) or is_dearer

    def full_judge(self) -> Judge:
        """By all that the graph can work out. A new judge makes any earlier one void."""
        return self._judge(self.checks, self.knows_cost)

    def judge(self) -> Judge | None:
        return self._judge(self.watched, self.prices_cost) if self.watched or self.prices_cost else None

    def _judge(self, checks: list[Node], prices_cost: bool) -> Judge:
        live = [node for node in ancestry([*checks, *([self.cost.node] * prices_cost)]) if node.number]
        opaque = [node for node in live if isinstance(node, Opaque)]
        order = postorder({node: node.sources() for node in live if not isinstance(node, Opaque)})
        spend(len(self.nodes) // 4)
        self.work += WIRING_WORK * len(self.nodes)
        inputs = set(order)
        feeds = [[[feed for feed in row if feed[0] in inputs] for row in modes] for modes in self.feeds]
        suspects = {node: list(members_of(self.supports[node])) for node in live if node.can_fail()}
        cost = self.cost.scaled(1, -self.reading.offset) if prices_cost else None
        return Judge(Graph(self.nodes, order, opaque), feeds, suspects, cost)

    def _tabulate(self) -> bool:
        """All checks of single operations, as far as a better schedule could reach. False if that is too far."""
        checks = [node for node in self.checks if self.supports[node].bit_count() == 1]
        cases, starts = self.reading.accounts.cases, self.reading.starts
        if sum(case.window[1] - case.window[0] for row in cases for case in row) > TABULATED_STARTS:
            return False
        judge, operations, number = self._judge(checks, False), [], 0
        for place, (step, row, start) in enumerate(zip(self.shop.operations, cases, starts, strict=True)):
            modes = []
            for mode, case in zip(step.modes, row, strict=True):
                spend()
                closed = judge.closed_starts(number, mode.release, case.window[1] + start.offset, place)
                holes = IntegerSet(sorted([*mode.holes, *closed]))
                modes.append(mode._replace(holes=holes.ranges))
                number += 1
            operations.append(step._replace(modes=modes))
        self.work += judge.graph.work
        self.shop = self.shop._replace(operations=operations)
        self.checks = [node for node in self.checks if self.supports[node].bit_count() > 1]
        return True
