"""The time-table rule for so many tasks that moving each of them at every decision would fill the trail.

The profile is kept up to date task by task, and checked against the capacity. A task is moved only when search
turns to it: in one step to the first place where it fits, which is explained by the profile as it was then.

Source: Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator", Constraints 16(3), 2011.
Unlike its pointwise explanations, one explanation here covers all the segments that a task passes, and names every
other task that surely runs in them.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    LATE,
    Literal,
    Pair,
    bound_of,
    opposite,
    variable_of,
)
from cython.cimports.fzn_backend.engine.propagators.tasks import (
    ends_from,
    segment_at,
    starts_by,
    starts_from,
    task_index,
    task_side,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.propagators.tasks import TimeTable


class LongCumulative(TimeTable):
    """A tag is the index of a task. A payload is a task, or -1 for a step of the capacity."""

    versions: int  # how many versions of the profile there have been
    version: int  # a cell: the version that matches the present bounds, so backtracking shows a stale one

    def __init__(
        self, engine: Engine, starts: list[Pair], durations: list[int], demands: list[int], capacity: int
    ) -> None:
        super().__init__(engine, starts, durations, demands, capacity, LATE)
        self.explanation_cost = 30 * self.count
        self.version = self.trail.add_cell(-1)
        for index in range(self.count):
            self.watch_task(2 * index, index)
            self.watch(self.demands[index], index)
            self.queue.defer(self.identifier, self.starts[2 * index][0], index)

    def view_start(self, task: int) -> int:
        """The latest start of a task, as the view has it."""
        return self.starts[task][1] - self.view.lower(opposite(self.starts[task][0]))

    def measure(self, index: int) -> None:
        start, end = self.view_start(2 * index), -self.view_start(2 * index + 1)
        self.parts[index] = (start, end)
        self.used[index] = self.view.lower(self.demands[index]) if start < end else 0

    def rebuild(self) -> None:
        self.versions += 1
        self.cost += 30 * self.count
        for index in range(self.count):
            self.measure(index)
        self.build_profile(True)

    def refresh(self) -> None:
        self.view.position = LARGEST
        if self.trail.cells[self.version] != self.versions:
            self.rebuild()
        self.versions += 1
        self.trail.store(self.version, self.versions)

    def propagate(self) -> bool:
        self.cost = 4
        highest = 0
        if self.queue.changed[self.identifier].size() > 32:
            self.versions += 1
        if self.trail.cells[self.version] != self.versions:
            self.refresh()
            for segment in range(self.heights.size()):
                highest = segment if self.heights[segment] > self.heights[highest] else highest
            return self.require(highest)
        self.refresh()
        for index in self.queue.changed[self.identifier]:
            self.add_part(index, -1)
            self.measure(index)
            if not self.require(self.add_part(index, 1)):
                return False
        return True

    def require(self, segment: int) -> bool:
        return self.infer((self.capacity, self.heights[segment]), -1)

    def split_at(self, time: int) -> int:
        """Split the profile at a time, and return the segment that starts then."""
        segment = segment_at(self.times, time)
        if self.times[segment] == time:
            return segment
        height = self.heights[segment]
        self.times.insert(self.times.begin() + segment + 1, time)
        self.heights.insert(self.heights.begin() + segment + 1, height)
        return segment + 1

    def add_part(self, index: int, sign: int) -> int:
        """Add a task's sure part to the profile, or take it out. Returns the highest segment that it covers."""
        if self.used[index] == 0:
            return 0
        highest = first = self.split_at(self.parts[index][0])
        for segment in range(first, self.split_at(self.parts[index][1])):
            self.cost += 2
            self.heights[segment] += sign * self.used[index]
            highest = segment if self.heights[segment] > self.heights[highest] else highest
        return highest

    def prune_chosen(self, tag: int, choice: Literal) -> bool:
        self.refresh()
        for task in range(2 * tag, 2 * tag + 2):
            count = self.trail.entries.size()
            if not self.infer(starts_from(self, task, self.first_fit(task, self.view_start(task) + 1, False)), task):
                return False
            if self.trail.entries.size() > count:  # the profile may lag behind now
                break
        return True

    def first_fit(self, task: int, limit: int, explains: bool) -> int:
        """The first start that the profile allows, or the limit. A mirror image walks the profile backwards."""
        index, side = task_index(task), task_side(task)
        start = self.view.lower(self.starts[task][0]) + self.starts[task][1]
        length = self.view.lower(self.durations[index])
        room = -self.view.lower(opposite(self.capacity)) - self.view.lower(self.demands[index])
        segment = segment_at(self.times, -start - 1 if side else start)
        while length > 0 and start < limit and side <= segment < self.times.size() - 1 + side:
            low, high = self.times[segment], self.times[segment + 1] if segment + 1 < self.times.size() else LARGEST
            task_demand = self.used[index] if self.parts[index][0] <= low < self.parts[index][1] else 0
            if side:
                low, high = -high, -low
            if low >= start + length:
                break
            if self.heights[segment] > task_demand and self.heights[segment] - task_demand > room:
                if explains:
                    self.add_busy(side, min(high, start + length) - 1, high, index)
                start = high
            segment += 1 - 2 * side
        return min(start, limit)

    def add_busy(self, side: int, start: int, end: int, spared: int) -> None:
        """Add as premises the other tasks that surely run throughout a span within one segment."""
        time = -start - 1 if side else start
        for index in range(self.count):
            if index != spared and self.used[index] > 0 and self.parts[index][0] <= time < self.parts[index][1]:
                self.view.add(starts_by(self, 2 * index + side, start))
                self.view.add(ends_from(self, 2 * index + side, end))
                self.view.add((self.demands[index], self.used[index]))

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        self.rebuild()
        if payload < 0:
            segment = 0
            while self.heights[segment] < bound_of(literal):
                segment += 1
            self.add_busy(0, self.times[segment], self.times[segment] + 1, -1)
        else:
            self.add_lower(variable_of(literal))
            self.add_lower(self.durations[task_index(payload)])
            self.add_lower(self.demands[task_index(payload)])
            self.add_lower(opposite(self.capacity))
            self.first_fit(payload, bound_of(literal) + self.starts[payload][1], True)

    def add_lower(self, variable: int) -> None:
        self.view.add((variable, self.view.lower(variable)))
