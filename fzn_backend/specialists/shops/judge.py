"""Prices schedules by a forward graph, whose inputs follow from their starts and their modes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, Read
from cython.cimports.fzn_backend.specialists.shops.records import Feed

from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Schedule


class Judge:
    feeds: Vector[Vector[Feed]]  # for each mode, the inputs that it gives a value: scale * start + offset
    suspects: Vector[Vector[int]]  # for each check, by the number of its node, the operations that it depends on
    operations: Vector[int]  # those that the graph reads
    starts: Vector[int]  # of each operation, as the graph has them
    modes: Vector[int]
    cost: Read
    prices_cost: bool

    def __init__(
        self,
        graph: Graph,
        feeds: Sequence[Sequence[Sequence[tuple[Node, int, int]]]],
        suspects: Mapping[Node, list[int]],
        cost: Operand | None,
    ) -> None:
        """The feeds are by operation and by mode. Without a cost, that of the shop stands."""
        self.graph = graph
        for operation, modes in enumerate(feeds):
            for inputs in modes:
                self.feeds.emplace_back()
                for node, scale, offset in inputs:
                    self.feeds.back().push_back(Feed(node.number, scale, offset, node.low, node.high))
            if any(modes):
                self.operations.push_back(operation)
        self.starts.resize(len(feeds))
        self.modes.assign(len(feeds), -1)
        self.suspects = [suspects.get(node, []) for node in graph.nodes]
        if cost is not None:
            self.cost, self.prices_cost = Read(NODE_CELLS * cost.node.number, cost.scale, cost.offset), True

    def assess(self, schedule: Schedule) -> None:
        """After the shop has priced it, which answers for the bounds of the starts."""
        for operation in self.operations:
            mode, start = schedule.modes[operation], schedule.starts[operation]
            if mode != self.modes[operation] or start != self.starts[operation]:
                self.modes[operation], self.starts[operation] = mode, start
                self.feed(mode, start)
        self.graph.work += self.operations.size()
        self.conclude()
        for number in self.graph.violated:
            schedule.violation += self.graph.penalty_at(number)
        if self.prices_cost:
            schedule.cost = self.cost.scale * self.graph.cells.values[self.cost.cell] + self.cost.offset

    def feed(self, mode: int, start: int) -> None:
        for feed in self.feeds[mode]:
            self.graph.assign(feed.number, max(min(feed.scale * start + feed.offset, feed.high), feed.low))

    def conclude(self) -> None:
        self.graph.propagate()
        self.graph.check_opaque()
        self.graph.commit()

    def suspect(self, dice: Dice) -> int:
        """An operation that has a part in a violation of the last schedule, now and then one of the cost, or -1."""
        if self.graph.violated.empty():
            if self.prices_cost and self.operations.size() and dice.below(4) == 0:
                return self.operations[dice.below(self.operations.size())]
            return -1
        number = self.graph.violated[dice.below(self.graph.violated.size())]
        count = self.suspects[number].size()
        return self.suspects[number][dice.below(count)] if count else -1

    def closed_starts(self, mode: int, first: int, last: int, operation: int) -> list[tuple[int, int]]:
        """The ranges of starts at which the mode breaks a check of its operation, if no check has several."""
        found: list[tuple[int, int]] = []
        start: int
        others = 0  # the violations of other operations
        for start in range(first, last + 1 if self.feeds[mode].size() else first):
            self.feed(mode, start)
            self.conclude()
            if start == first:
                for number in self.graph.violated:
                    others += 0 if self.suspects[number][0] == operation else 1
            if self.graph.violations() > others:
                found.append((found.pop()[0] if found and found[-1][1] == start - 1 else start, start))
        return found
