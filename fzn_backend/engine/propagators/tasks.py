"""What the scheduling propagators share: tasks that can be read forwards or backwards in time.

Task 2i is the i-th task, and task 2i + 1 its mirror image, which starts at minus its end.
A rule written for earliest starts thus also serves latest ends.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, opposite
from cython.cimports.fzn_backend.engine.propagators.tasks import mirror, task_index

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class Tasks(Propagator):
    starts: Vector[Pair]  # (variable, offset)
    durations: Vector[int]  # variables; posting ties them to the starts and ends
    count: int  # of tasks, without their mirror images

    def __init__(self, engine: Engine, starts: list[Pair], durations: list[int], priority: int, cost: int) -> None:
        super().__init__(engine.queue, priority, cost)
        self.starts, self.durations = starts, durations
        self.count = self.durations.size()

    def watch_task(self, task: int, tag: int) -> None:
        self.watch_both(self.starts[task][0], tag)
        if self.starts[task + 1][0] != opposite(self.starts[task][0]):
            self.watch_both(self.starts[task + 1][0], tag)
            self.watch(self.durations[task_index(task)], tag)

    def because_cannot_precede(self, first: int, second: int) -> None:
        minus_end, start = self.starts[mirror(first)], self.starts[second]
        self.trail.because_apart(opposite(minus_end[0]), start[0], minus_end[1] + start[1] + 1)
