"""At no time do the running tasks demand more than the capacity: the time-table rule.

A task surely runs from its latest start to its earliest end. A short step is explained at a single
time by the tasks that surely run then, without those that the slack makes up for. An optional
task arrives as one whose demand may be zero.

Source: Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator", Constraints 16(3), 2011.
Unlike in its pointwise explanation, a task that would need many steps to pass a segment jumps it in one, explained over
that whole span. Durations, demands and the capacity may be variables.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, LATE, Pair, Vector, halved, opposite, widen
from cython.cimports.fzn_backend.engine.propagators.tasks import (
    earliest_end,
    earliest_start,
    ends_from,
    lasts,
    latest_start,
    least_duration,
    segment_at,
    starts_by,
    starts_from,
    task_index,
    task_side,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.tasks import TimeTable


class Cumulative(TimeTable):
    running: Vector[int]  # the tasks that surely run during one segment
    listed: int  # the segment that `running` is for, or -1
    stamps: Vector[int]  # for each task and then the capacity: the last run before which it had changed
    stamp: int
    busier: Pair  # the span of the sure parts of the tasks that have changed
    is_mirrored: bool  # whether the profile runs backwards in time

    def __init__(
        self, engine: Engine, starts: list[Pair], durations: list[int], demands: list[int], capacity: int
    ) -> None:
        super().__init__(engine, starts, durations, demands, capacity, LATE)
        self.stamps.resize(self.count + 1)
        self.watch(opposite(self.capacity), self.count)
        for index in range(self.count):
            self.watch_task(2 * index, index)
            self.watch(self.demands[index], index)

    def propagate(self) -> bool:
        """Only the tasks that have changed are looked at, and those that meet the sure part of such a task."""
        self.cost = 3 * self.count
        self.update_parts()
        self.note_changes()
        peak = highest = 0
        for segment in range(self.heights.size()):
            if self.heights[segment] > peak:
                peak, highest = self.heights[segment], segment
        if peak > self.trail.lower[self.capacity]:
            needed = min(peak, self.trail.upper(self.capacity) + 1)
            middle = halved(self.times[highest]) + halved(self.times[highest + 1] - 1)
            middle = max(middle, self.times[highest])
            self.because_busy(0, middle, middle + 1, -1, needed)
            if not self.trail.conclude((self.capacity, needed)):
                return False
        for task in range(0, 2 * self.count, 2):
            if self.is_disturbed(task) and not (self.push_start(task, peak) and self.limit_demand(task)):
                return False
        self.mirror_profile()
        for task in range(1, 2 * self.count, 2):
            if self.is_disturbed(task) and not self.push_start(task, peak):
                return False
        return True

    def update_parts(self) -> None:
        if self.is_mirrored:
            self.mirror_profile()
        self.listed, is_stale = -1, False
        for index in range(self.count):
            start, end = latest_start(self, 2 * index), earliest_end(self, 2 * index)
            demand = self.trail.lower[self.demands[index]] if start < end else 0
            old_start, old_end = self.parts[index]
            if demand != self.used[index] or (demand and (start != old_start or end != old_end)):
                is_stale = True
            self.parts[index], self.used[index] = (start, end), demand
        if is_stale:
            self.build_profile(False)
            self.cost += 6 * self.events.size()

    def note_changes(self) -> None:
        self.stamp += 1
        self.busier = LARGEST, -LARGEST
        for tag in self.queue.changed[self.identifier]:
            self.stamps[tag] = self.stamp
            if tag < self.count and self.used[tag] > 0:
                self.busier = min(self.busier[0], self.parts[tag][0]), max(self.busier[1], self.parts[tag][1])

    def is_disturbed(self, task: int) -> bool:
        if self.stamps[task_index(task)] == self.stamp or self.stamps[self.count] == self.stamp:
            return True
        return earliest_start(self, task) < self.busier[1] and earliest_end(self, task) > self.busier[0]

    def mirror_profile(self) -> None:
        self.is_mirrored, self.busier = not self.is_mirrored, (-self.busier[1], -self.busier[0])
        self.listed = -1
        for index in range(self.count):
            self.parts[index] = (-self.parts[index][1], -self.parts[index][0])
        last = self.times.size() - 1
        for index in range(halved(last + 2)):
            self.times[index], self.times[last - index] = -self.times[last - index], -self.times[index]
        for index in range(halved(max(last, 0))):
            self.heights[index], self.heights[last - 1 - index] = self.heights[last - 1 - index], self.heights[index]

    def list_running(self, segment: int) -> None:
        """List the tasks that surely run in a segment. The list is kept, as many tasks in a row tend to need it."""
        if segment != self.listed:
            self.listed = segment
            self.running.clear()
            for index in range(self.count):
                if self.used[index] > 0 and self.parts[index][0] <= self.times[segment] < self.parts[index][1]:
                    self.running.push_back(index)

    def because_busy(self, side: int, start: int, end: int, spared: int, needed: int) -> None:
        """Name tasks, other than the spared one, that demand this much throughout a span within one segment."""
        self.list_running(segment_at(self.times, start))
        slack = -needed
        for index in self.running:
            if index != spared:
                slack += self.used[index]
        for index in self.running:
            if index != spared and self.used[index] <= slack:
                slack -= self.used[index]
            elif index != spared:
                self.trail.because(starts_by(self, 2 * index + side, start))
                self.trail.because(ends_from(self, 2 * index + side, end))
                self.trail.because((self.demands[index], self.used[index]))

    def push_start(self, task: int, peak: int) -> bool:
        index = task_index(task)
        room = self.trail.upper(self.capacity) - self.trail.lower[self.demands[index]]
        length = least_duration(self, task)
        if peak <= room or length == 0 or earliest_start(self, task) == latest_start(self, task):
            return True
        self.cost += 8
        for segment in range(segment_at(self.times, earliest_start(self, task)), self.times.size() - 1):
            if self.times[segment] >= earliest_start(self, task) + length:
                break
            task_demand = self.used[index] if self.parts[index][0] <= self.times[segment] < self.parts[index][1] else 0
            if self.heights[segment] - task_demand > room and not self.jump_segment(task, segment):
                return False
        return True

    def jump_segment(self, task: int, segment: int) -> bool:
        """Move the task past a segment, a length at a time unless that would take many steps."""
        demand = self.trail.lower[self.demands[task_index(task)]]
        capacity = self.trail.upper(self.capacity)
        length, end = least_duration(self, task), self.times[segment + 1]
        while earliest_start(self, task) < end:
            time = min(end, earliest_start(self, task) + length) - 1
            target = end if widen(end) - time > 4 * widen(length) else time + 1
            self.because_busy(task_side(task), time, target, task_index(task), capacity - demand + 1)
            self.trail.because(starts_from(self, task, time + 1 - length))
            self.trail.because(lasts(self, task))
            self.trail.because((self.demands[task_index(task)], demand))
            self.trail.because((opposite(self.capacity), -capacity))
            if not self.trail.conclude(starts_from(self, task, target)):
                return False
        return True

    def limit_demand(self, task: int) -> bool:
        index = task_index(task)
        start, end = self.parts[index]
        demand = self.demands[index]
        if start >= end or self.trail.is_fixed(demand):
            return True
        capacity = self.trail.upper(self.capacity)
        for segment in range(segment_at(self.times, start), self.times.size() - 1):
            time = max(self.times[segment], start)
            if time >= end:
                break
            others = self.heights[segment] - self.used[index]
            if time < self.times[segment + 1] and capacity - others < self.trail.upper(demand):
                self.because_busy(0, time, time + 1, index, others)
                self.trail.because(starts_by(self, task, time))
                self.trail.because(ends_from(self, task, time + 1))
                self.trail.because((opposite(self.capacity), -capacity))
                if not self.trail.conclude((opposite(demand), others - capacity)):
                    return False
        return True
