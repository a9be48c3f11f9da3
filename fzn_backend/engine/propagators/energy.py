"""No window of time holds more work than its capacity allows: time-table edge finding for cumulative.

Windows run from an earliest start to a latest end. One is overloaded, or pushes a task out, by the
work of the tasks inside it and the sure parts of the others. The explanation gives each task the
widest range of starts that keeps its share of the window. Times and demands must fit 30 bits.

Source: Schutt, Feydy and Stuckey, "Explaining time-table-edge-finding propagation for the cumulative resource
constraint", CPAIOR 2013.
Here only the shortest tight window is checked for each end, only its neediest task is pushed, and a run stops at its
first inference.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LAST, UNTAGGED, Pair, Vector, opposite, sort_pairs
from cython.cimports.fzn_backend.engine.propagators.tasks import (
    earliest_start,
    lasts,
    latest_start,
    least_duration,
    segment_at,
    starts_by,
    starts_from,
    task_index,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.tasks import TimeTable


class Energy(TimeTable):
    """Every task is taken at its least duration and demand."""

    by_start: Vector[Pair]  # (earliest start, task) of the tasks that can still move, ascending
    sure_before_start: Vector[int]  # for each of those, the sure work of all tasks before that time
    sure_before_segment: Vector[int]  # the same for each segment of the profile

    def __init__(
        self, engine: Engine, starts: list[Pair], durations: list[int], demands: list[int], capacity: int
    ) -> None:
        super().__init__(engine, starts, durations, demands, capacity, LAST)
        self.cost = 12 * self.count * self.count
        self.optional = True
        self.watch(opposite(self.capacity))
        for index in range(self.count):
            self.watch_task(2 * index, UNTAGGED)
            self.watch(self.demands[index])

    def propagate(self) -> bool:
        before = self.trail.entries.size()
        for side in range(2):
            self.by_start.clear()
            self.sure_before_start.clear()
            for task in range(side, 2 * self.count, 2):
                work = least_duration(self, task) * self.trail.lower[self.demands[task_index(task)]]
                if work > 0 and earliest_start(self, task) < latest_start(self, task):
                    self.by_start.push_back((earliest_start(self, task), task))
            sort_pairs(self.by_start)
            self.add_up_sure_work(side)
            for item in self.by_start:
                self.sure_before_start.push_back(self.sure_work_before(item[0]))
            for item in self.by_start:
                if not self.scan_windows(side, latest_start(self, item[1]) + least_duration(self, item[1])):
                    return False
                if self.trail.entries.size() > before:
                    return True
        return True

    def add_up_sure_work(self, side: int) -> None:
        for index in range(self.count):
            task = 2 * index + side
            start, end = latest_start(self, task), earliest_start(self, task) + least_duration(self, task)
            demand = self.trail.lower[self.demands[index]] if start < end else 0
            self.parts[index], self.used[index] = (start, end), demand
        self.build_profile(True)
        self.sure_before_segment.assign(1, 0)
        for segment in range(1, self.times.size()):
            work = self.heights[segment - 1] * (self.times[segment] - self.times[segment - 1])
            self.sure_before_segment.push_back(self.sure_before_segment.back() + work)

    def sure_work_before(self, time: int) -> int:
        segment = segment_at(self.times, time)
        return self.sure_before_segment[segment] + self.heights[segment] * (time - self.times[segment])

    def overlap(self, task: int, position: int, start: int, end: int) -> int:
        return max(min(position + least_duration(self, task), end) - max(position, start), 0)

    def share(self, task: int, start: int, end: int) -> int:
        """How long the task must run in the window."""
        early, late = earliest_start(self, task), latest_start(self, task)
        return min(self.overlap(task, early, start, end), self.overlap(task, late, start, end))

    def scan_windows(self, side: int, end: int) -> bool:
        """Estimate the room in each window with this end, and have the first tight one checked."""
        sure_before_end = self.sure_work_before(end)
        free_work = greatest_need = 0
        neediest = -1
        for place in range(self.by_start.size() - 1, -1, -1):
            start, task = self.by_start[place]
            if start >= end:
                continue
            demand = self.trail.lower[self.demands[task_index(task)]]
            early = self.overlap(task, start, start, end)
            late = self.overlap(task, latest_start(self, task), start, end)
            sure = max(start + early - latest_start(self, task), 0)
            free_work += demand * (late - sure)
            if demand * (early - late) > greatest_need:
                greatest_need, neediest = demand * (early - late), task
            sure_work = sure_before_end - self.sure_before_start[place]
            room = self.trail.upper(self.capacity) * (end - start) - free_work - sure_work
            if room < greatest_need:
                return self.apply_window(side, start, end, neediest if room >= 0 else -1)
        return True

    def apply_window(self, side: int, start: int, end: int, pushed: int) -> bool:
        """Push a task out of the window as far as the others' work demands, or with -1, fail."""
        room = self.trail.upper(self.capacity) * (end - start)
        for task in range(side, 2 * self.count, 2):
            if task != pushed:
                room -= self.share(task, start, end) * self.trail.lower[self.demands[task_index(task)]]
        allowed, slack = 0, -room - 1
        if room >= 0:
            if pushed < 0:
                return True
            demand = self.trail.lower[self.demands[task_index(pushed)]]
            allowed, slack = room // demand, demand - 1 - room % demand
            if self.overlap(pushed, earliest_start(self, pushed), start, end) <= allowed:
                return True
            self.trail.because(starts_from(self, pushed, start + allowed + 1 - least_duration(self, pushed)))
            self.trail.because(lasts(self, pushed))
            self.trail.because((self.demands[task_index(pushed)], demand))
        self.trail.because((opposite(self.capacity), self.trail.lower[opposite(self.capacity)]))
        for task in range(side, 2 * self.count, 2):
            share, demand = self.share(task, start, end), self.trail.lower[self.demands[task_index(task)]]
            if task == pushed:
                continue
            if share * demand <= slack:
                slack -= share * demand
                continue
            self.trail.because(starts_from(self, task, start + share - least_duration(self, task)))
            self.trail.because(starts_by(self, task, end - share))
            self.trail.because(lasts(self, task))
            self.trail.because((self.demands[task_index(task)], demand))
        return self.trail.conclude(starts_from(self, pushed, end - allowed)) if room >= 0 else self.trail.fail()
