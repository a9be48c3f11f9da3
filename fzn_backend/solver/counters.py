"""The statistics that workers count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

from fzn_backend.solver.worker.worker import Worker

SUMS: dict[str, Callable[[Worker], int]] = {
    "nodes": lambda worker: worker.loop.nodes,
    "failures": lambda worker: worker.loop.failures,
    "restarts": lambda worker: worker.loop.restarts,
    "nogoods": lambda worker: worker.loop.nogoods,
    "nogoodLiterals": lambda worker: worker.loop.nogood_literals,
    "extensionLiterals": lambda worker: worker.loop.analysis.extension_literals,
    "states": lambda worker: worker.states,
    "propagations": lambda worker: worker.engine.propagations,
}
PEAKS: dict[str, Callable[[Worker], int]] = {
    "peakDepth": lambda worker: worker.loop.peak_depth,
    "variables": lambda worker: worker.engine.variable_count() - 1,
    "propagators": lambda worker: len(worker.engine.propagators),
}


class Counters:
    def __init__(self) -> None:
        self.by_name = dict.fromkeys([*SUMS, *PEAKS], 0)
        self.spent: Counter[str] = Counter()  # work, by the name of the strategy

    def plus(self, workers: list[Worker], reported: Iterable[Counters] = ()) -> Counters:
        """Adds the counts of these workers, and those that workers in other processes have reported."""
        total, parts = Counters(), [self, *reported]
        for name, read in SUMS.items():
            total.by_name[name] = sum(map(read, workers)) + sum(part.by_name[name] for part in parts)
        for name, read in PEAKS.items():
            total.by_name[name] = max([*map(read, workers), *(part.by_name[name] for part in parts)])
        for spent in [*(dict(worker.spent) for worker in workers), *(part.spent for part in parts)]:
            total.spent.update(spent)
        return total
