"""A scheduling problem as plain data: operations with modes, resources, precedences without a cycle, and a cost."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.cliques import components

NEVER = 2**50  # later than any time of a shop


class Need(NamedTuple):
    """Some of a resource, for a part of an operation."""

    resource: int
    duration: int
    demand: int = 1
    offset: int = 0  # from the start of the operation
    kind: int = 0  # its row and its column in the set-ups of the resource


class Mode(NamedTuple):
    """One way to carry out an operation."""

    duration: int  # no need lasts beyond it
    needs: Sequence[Need]
    tails: Mapping[int, int] = {}  # by milestone, which lies at least this far beyond its end
    release: int = 0  # it starts no sooner
    deadline: int = NEVER  # it ends no later
    holes: Sequence[tuple[int, int]] = ()  # ranges in which it may not start
    cost: int = 0
    spends: Mapping[int, int] = {}  # by budget


class Operation(NamedTuple):
    modes: list[Mode]
    lags: Mapping[
        int, int
    ] = {}  # by successor, which starts at least this long after its end, and not before it starts
    waits: Mapping[int, int] = {}  # by another operation, which starts at most this long after its end
    is_elastic: bool = False  # whether it may last longer than its mode says, as it does when it blocks a machine

    def shortest(self) -> int:
        return min(mode.duration for mode in self.modes)


class Milestone(NamedTuple):
    """A term of the cost, such as the makespan or the tardiness of a job. It is as low as the tails allow."""

    weight: int
    floor: int


class Shop(NamedTuple):
    """Its cost is that of the milestones and of the modes."""

    operations: list[Operation]
    capacities: list[int]
    milestones: list[Milestone]
    setups: Mapping[int, Sequence[Sequence[int]]] = {}  # by machine: how long it rests between two kinds of need
    absences: Sequence[Need] = ()  # the tasks whose times are fixed, with their starts as their offsets
    budgets: Sequence[int] = ()

    def modes(self) -> Iterator[Mode]:
        return (mode for operation in self.operations for mode in operation.modes)

    def fills(self, need: Need) -> bool:
        return 2 * need.demand > self.capacities[need.resource]

    def has_only_machines(self) -> bool:
        """Whether any orders on the machines give a schedule, unless they close a cycle."""
        return all(len(mode.needs) == 1 and self.fills(mode.needs[0]) for mode in self.modes()) and not any(
            step.waits or step.shortest() + min(step.lags.values(), default=0) <= 0 for step in self.operations
        )

    def is_classic(self) -> bool:
        """Whether it has machines and a makespan, and no set-ups, calendars or prices."""
        are_plain = self.has_only_machines() and all(
            mode.needs[0].duration == mode.duration and not (mode.holes or mode.cost) for mode in self.modes()
        )
        are_apart = all(lag >= 0 for step in self.operations for lag in step.lags.values())
        return (
            are_plain and are_apart and len(self.milestones) < 2 and not (self.setups or self.absences or self.budgets)
        )

    def closed_starts(self, mode: Mode) -> list[tuple[int, int]]:
        """Its holes, and the starts at which an absence takes a machine from it, in order."""
        clashes = [
            (away.offset - need.offset - need.duration + 1, away.offset + away.duration - need.offset - 1)
            for need in mode.needs
            if self.fills(need)
            for away in self.absences
            if away.resource == need.resource and away.demand + need.demand > self.capacities[need.resource]
        ]
        return list(IntegerSet(sorted([*mode.holes, *clashes])).ranges)

    def length(self) -> int:
        """No time of a schedule without needless waits is further from zero, or from another."""
        setup = max((max(map(max, rows)) for rows in self.setups.values()), default=0)
        steps = sum(
            setup
            + max(mode.duration for mode in step.modes)
            + sum(map(abs, [*step.lags.values(), *step.waits.values()]))
            for step in self.operations
        )
        dates = [abs(away.offset) + away.duration for away in self.absences]
        for mode in self.modes():
            dates += map(abs, [mode.release, *mode.tails.values(), *(last for _, last in mode.holes)])
        return steps + 4 * max(dates)

    def successors_first(self) -> list[int]:
        """The operations, each after its successors. A cycle raises graphlib's error."""
        return list(TopologicalSorter(dict(enumerate(step.lags for step in self.operations))).static_order())

    def paths(self, has_tails: bool) -> list[int]:
        """For each operation, the longest from its start to the last end, or with the tails to a milestone."""
        paths = [0] * len(self.operations)
        for number in self.successors_first():
            step = self.operations[number]
            onward = [lag + paths[successor] for successor, lag in step.lags.items()]
            paths[number] = step.shortest() + max(
                [*onward, *(step.modes[0].tails.values() if has_tails else ())], default=0
            )
        return paths

    def jobs(self) -> list[list[int]]:
        """The sets of operations that precedences join."""
        ties = {number: [number, *step.lags, *step.waits] for number, step in enumerate(self.operations)}
        return list(components(ties))

    def weighted_ranks(self) -> list[int]:
        """For each operation, the place of its job by Smith's rule. There are none unless many milestones cost."""
        if len(self.milestones) < 2:
            return []

        def ratio(job: list[int]) -> float:
            steps = [self.operations[number] for number in job]
            reached = {milestone for step in steps for milestone in step.modes[0].tails}
            return sum(step.shortest() for step in steps) / (sum(self.milestones[at].weight for at in reached) or 1e-9)

        places = {number: place for place, job in enumerate(sorted(self.jobs(), key=ratio)) for number in job}
        return [places[number] for number in range(len(self.operations))]

    def loads(self) -> list[float]:
        """For each resource, what a unit of it for a unit of time adds to the makespan, if the busiest ones decide."""
        busy = [0.0] * len(self.capacities)
        for step in self.operations:
            for need in (need for mode in step.modes for need in mode.needs):
                busy[need.resource] += need.duration * need.demand / self.capacities[need.resource] / len(step.modes)
        total = sum(busy) or 1.0
        return [time / total / max(capacity, 1) for time, capacity in zip(busy, self.capacities, strict=True)]
