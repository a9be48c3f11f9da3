"""The precedences of a shop in both directions of time, and a schedule for it.

Node 2n is the n-th operation, and node 2n + 1 is its mirror image, whose time runs backwards from the makespan.
So the release of a mirror image is the tail, and its predecessors are the images of the successors.
"""

from __future__ import annotations

from itertools import accumulate

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector

from fzn_backend.specialists.shops.shop import Shop


class Network:
    releases: Vector[int]  # of each node
    arcs: Vector[Pair]  # (predecessor, lag), node after node
    first_arcs: Vector[int]  # of each node, and then their number
    first_modes: Vector[int]  # of each operation, likewise; the modes of all operations are numbered in one run
    durations: Vector[int]  # of each mode

    def __init__(self, shop: Shop) -> None:
        operations = shop.operations
        predecessors: list[list[Pair]] = [[] for _ in range(2 * len(operations))]
        for number, operation in enumerate(operations):
            for successor, lag in operation.lags.items():
                predecessors[2 * successor].append((2 * number, lag))
                predecessors[2 * number + 1].append((2 * successor + 1, lag))
        self.count = len(operations)
        self.releases = [time for operation in operations for time in (operation.release, operation.tail)]
        self.arcs = [arc for arcs in predecessors for arc in arcs]
        self.first_arcs = [0, *accumulate(map(len, predecessors))]
        self.first_modes = [0, *accumulate([len(operation.modes) for operation in operations])]
        self.durations = [mode.duration for operation in operations for mode in operation.modes]


class Schedule:
    starts: Vector[int]  # of each operation
    modes: Vector[int]

    def __init__(self, count: int) -> None:
        self.starts.resize(count)
        self.modes.resize(count)
        self.makespan = LARGEST

    def copy(self, other: Schedule) -> None:
        self.starts.copy_from(other.starts)
        self.modes.copy_from(other.modes)
        self.makespan = other.makespan
