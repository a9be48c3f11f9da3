"""No two active tasks overlap: overload checking, detectable precedences and edge finding.

An overload is explained by the window that its tasks lie in. A task starts after the work of
its predecessors, each explained as Precedences does. Edge finding explains by its window too:
the extended language concludes order literals from it, and the basic one the new start itself.

Source: Vilím, "O(n log n) filtering algorithms for unary resource constraint", CPAIOR 2004.
Unlike there, the rules are plain scans without Θ-trees, quadratic in the size of each group of tasks that crowd each
other, and not-first/not-last is left out. An optional task counts once it is known to be there.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LATE,
    UNTAGGED,
    Pair,
    Vector,
    narrow,
    sort_pairs,
    variable_of,
    widen,
)
from cython.cimports.fzn_backend.engine.propagators.tasks import (
    earliest_start,
    ends_by,
    lasts,
    latest_end,
    latest_start,
    least_duration,
    starts_from,
    task_index,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.precedences import Precedences
from fzn_backend.engine.propagators.tasks import Tasks


class Disjunctive(Tasks):
    """Each run takes a snapshot of the active tasks that have a length; places index `order`."""

    active: Vector[Pair]  # (earliest start, task), ascending
    order: Vector[Pair]  # the group of them that is being scanned
    lengths: Vector[int]
    deadlines: Vector[int]
    work: Vector[int]  # scratch: the total length from each place on, of tasks due by a deadline

    def __init__(self, engine: Engine, precedences: Precedences) -> None:
        self.precedences = precedences
        super().__init__(engine, self.precedences.starts, list(self.precedences.durations), LATE)
        self.optional = True
        for index in range(self.count):
            self.watch_task(2 * index, UNTAGGED)
            self.watch(variable_of(self.precedences.actives[index]))
        for flag in self.precedences.flags:
            self.watch(flag)

    def propagate(self) -> bool:
        before, self.cost = self.trail.entries.size(), 0
        for side in range(2):
            self.collect(side)
            if not self.scan_groups():
                return False
            if self.trail.entries.size() > before:
                return True  # the snapshot is stale, and cheaper propagators should go first
        return True

    def collect(self, side: int) -> None:
        self.active.clear()
        for task in range(side, 2 * self.count, 2):
            if self.precedences.is_active(task) and least_duration(self, task) > 0:
                self.active.push_back((earliest_start(self, task), task))
        sort_pairs(self.active)
        self.cost += self.count + 6 * self.active.size()

    def select(self, first: int, end: int) -> None:
        self.order.clear()
        self.lengths.clear()
        self.deadlines.clear()
        for place in range(first, end):
            self.order.push_back(self.active[place])
            self.lengths.push_back(least_duration(self, self.active[place][1]))
            self.deadlines.push_back(latest_end(self, self.active[place][1]))
        self.work.resize(self.order.size())

    def scan_groups(self) -> bool:
        """A group ends where all its work can be done before the next task may start. Pairs are left to Precedences."""
        end = 0
        while end < self.active.size():
            first, finish = end, self.active[end][0]
            while end == first or (end < self.active.size() and self.active[end][0] < finish):
                finish += least_duration(self, self.active[end][1])
                end += 1
            if end - first > 2:
                self.select(first, end)
                if not self.scan_group(finish):
                    return False
        return True

    def scan_group(self, finish: int) -> bool:
        before = self.trail.entries.size()
        for place in range(2, self.order.size()):
            if not self.follow_predecessors(place):
                return False
        is_quiet = self.trail.entries.size() == before
        for deadline in self.deadlines:
            if is_quiet and deadline < finish and not self.find_edges(deadline):
                return False
        return True

    def follow_predecessors(self, task_place: int) -> bool:
        """Start a task after the work of its predecessors. Precedences has given them all earlier places."""
        task = self.order[task_place][1]
        finish, first, total = earliest_start(self, task), -1, 0
        self.cost += task_place
        for place in range(task_place - 1, -1, -1):
            start, other = self.order[place]
            if self.precedences.precedes(other, task):
                total += self.lengths[place]
                if start + total > finish:
                    finish, first = start + total, place
        if first < 0:
            return True
        excess = max(narrow(widen(finish) - latest_start(self, task) - 1), 0)
        for place in range(first, task_place):
            other = self.order[place][1]
            if self.precedences.precedes(other, task):
                self.precedences.because_precedes(other, task)
                self.trail.because(starts_from(self, other, self.order[first][0] - excess))
                self.trail.because(lasts(self, other))
        return self.trail.conclude(starts_from(self, task, finish - excess))

    def find_edges(self, deadline: int) -> bool:
        """Look at the tasks that are due by the deadline, and at each other task beside them."""
        total, busiest, finish = 0, -1, 0
        self.cost += 2 * self.order.size()
        for place in range(self.order.size() - 1, -1, -1):
            if self.deadlines[place] <= deadline:
                total += self.lengths[place]
                if busiest < 0 or self.order[place][0] + total > finish:
                    busiest, finish = place, self.order[place][0] + total
                if finish > deadline:
                    self.because_within(place, deadline, finish - 1)
                    return self.trail.fail()
            self.work[place] = total
        window = -1  # of the windows that open by this place, the one whose work ends last
        for place in range(self.order.size()):
            start = self.order[place][0]
            if start >= finish:
                break
            if self.work[place] and (
                window < 0 or start + self.work[place] > self.order[window][0] + self.work[window]
            ):
                window = place
            if (
                self.deadlines[place] > deadline
                and self.order[window][0] + self.work[window] + self.lengths[place] > deadline
                and earliest_start(self, self.order[place][1]) < finish
                and not self.put_last(place, window, busiest, deadline)
            ):
                return False
        return True

    def because_within(self, first: int, deadline: int, relaxed_deadline: int) -> None:
        """Name as premises that the tasks from this place on that are due by the deadline lie in one window."""
        for place in range(first, self.order.size()):
            task = self.order[place][1]
            if self.deadlines[place] <= deadline:
                self.trail.because(starts_from(self, task, self.order[first][0]))
                self.trail.because(ends_by(self, task, relaxed_deadline))
                self.trail.because(lasts(self, task))
                self.trail.because(self.precedences.actives[task_index(task)])

    def because_late(self, place: int, window: int, deadline: int, relaxed_deadline: int) -> None:
        """Name the premises by which the task at this place does not fit in the window, and so ends after it."""
        task = self.order[place][1]
        self.because_within(window, deadline, relaxed_deadline)
        self.trail.because(starts_from(self, task, self.order[window][0]))
        self.trail.because(lasts(self, task))
        self.trail.because(self.precedences.actives[task_index(task)])

    def put_last(self, place: int, window: int, busiest: int, deadline: int) -> bool:
        task = self.order[place][1]
        relaxed_deadline = self.order[window][0] + self.work[window] + self.lengths[place] - 1
        if not self.precedences.extended:
            self.because_late(place, window, deadline, relaxed_deadline)
            self.because_within(busiest, deadline, relaxed_deadline)
            return self.trail.conclude(starts_from(self, task, self.order[busiest][0] + self.work[busiest]))
        for earlier in range(busiest, self.order.size()):
            other = self.order[earlier][1]
            if self.deadlines[earlier] <= deadline and not self.precedences.precedes(other, task):
                self.because_late(place, window, deadline, relaxed_deadline)
                self.trail.because(ends_by(self, other, relaxed_deadline))
                self.trail.because(lasts(self, other))
                self.trail.because(self.precedences.actives[task_index(other)])
                if not self.trail.conclude(self.precedences.order_literal(other, task)):
                    return False
        return True
