"""What the scheduling propagators share: tasks that can be read forwards or backwards in time.

Task 2i is the i-th task, and task 2i + 1 its mirror image, which starts at minus its end.
A rule written for earliest starts thus also serves latest ends.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector, opposite, sort_pairs
from cython.cimports.fzn_backend.engine.propagators.tasks import mirror, task_index

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class Tasks(Propagator):
    starts: Vector[Pair]  # (variable, offset)
    durations: Vector[int]  # variables; posting ties them to the starts and ends
    count: int  # of tasks, without their mirror images

    def __init__(self, engine: Engine, starts: list[Pair], durations: list[int], priority: int) -> None:
        super().__init__(engine, priority, 4)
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


class TimeTable(Tasks):
    """The tasks of a resource, and the profile of what they demand while they surely run."""

    demands: Vector[int]  # variables
    parts: Vector[Pair]  # for each task, when it surely runs, as the profile has it
    used: Vector[int]  # for each task, its demand, as the profile has it
    events: Vector[Pair]
    times: Vector[int]  # the profile: heights[k] holds from times[k] to times[k + 1], and the last one is zero
    heights: Vector[int]

    def __init__(
        self, engine: Engine, starts: list[Pair], durations: list[int], demands: list[int], capacity: int, priority: int
    ) -> None:
        super().__init__(engine, starts, durations, priority)
        self.demands, self.capacity = demands, capacity
        self.parts.resize(self.count)
        self.used.resize(self.count)

    def build_profile(self, is_padded: bool) -> None:
        """Make the profile of the parts. A padded one has an idle segment before them all."""
        self.times.assign(is_padded, -LARGEST)
        self.heights.assign(is_padded, 0)
        self.events.clear()
        for index in range(self.count):
            if self.used[index] > 0:
                self.events.push_back((self.parts[index][0], self.used[index]))
                self.events.push_back((self.parts[index][1], -self.used[index]))
        sort_pairs(self.events)
        height = 0
        for event in self.events:
            height += event[1]
            if self.times.empty() or self.times.back() != event[0]:
                self.times.push_back(event[0])
                self.heights.push_back(0)
            self.heights[self.heights.size() - 1] = height
