"""A scheduling problem as plain data: operations with modes, resources, and precedences without a cycle."""

from __future__ import annotations

from graphlib import TopologicalSorter
from typing import NamedTuple


class Mode(NamedTuple):
    """One way to carry out an operation."""

    duration: int
    demands: dict[int, int]  # by resource; a mode without a duration has none


class Operation(NamedTuple):
    modes: list[Mode]
    release: int  # it starts no sooner
    tail: int  # the makespan lies at least this far beyond its end
    lags: dict[int, int]  # by successor, which starts at least this long after its end


class Shop(NamedTuple):
    operations: list[Operation]
    capacities: list[int]

    def has_only_machines(self) -> bool:
        """Whether every mode fills one resource, and needs no other."""
        demands = [list(mode.demands.items()) for operation in self.operations for mode in operation.modes]
        return all(len(needs) == 1 and 2 * needs[0][1] > self.capacities[needs[0][0]] for needs in demands)

    def length(self) -> int:
        """No time of a schedule without needless waits is further from zero, or from another."""
        waits = sum(max(mode.duration for mode in step.modes) + sum(step.lags.values()) for step in self.operations)
        return waits + 2 * max(abs(step.release) + abs(step.tail) for step in self.operations)

    def urgencies(self) -> list[int]:
        """For each operation, the longest path from its start to the last end. A cycle raises graphlib's error."""
        paths = [0] * len(self.operations)
        for number in TopologicalSorter(
            dict(enumerate(operation.lags for operation in self.operations))
        ).static_order():
            modes, _, _, lags = self.operations[number]
            later = max((lag + paths[successor] for successor, lag in lags.items()), default=0)
            paths[number] = min(mode.duration for mode in modes) + later
        return paths
