"""Of any two active tasks, one ends before the other starts.

When one order is impossible the other pushes both tasks. The basic language explains the order by
the two bounds that rule out its opposite. The extended one has a literal for it: for i < j it
is true exactly when i ends by the start of j.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Pair,
    Vector,
    negated,
    on_side,
    opposite,
    side_of,
    variable_of,
)
from cython.cimports.fzn_backend.engine.propagators.tasks import (
    earliest_end,
    earliest_start,
    ends_from,
    latest_start,
    mirror,
    starts_from,
    task_index,
    task_side,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.tasks import Tasks


class Precedences(Tasks):
    """Tags: first the tasks and mirror images, for a later end; then the tasks, for activation; then the pairs."""

    actives: Vector[Literal]
    flags: Vector[int]  # a square: the signed variable that rises when the row's task precedes the column's
    stamps: Vector[int]
    stamp: int
    members: Vector[int]  # the indices of the tasks, the active ones first
    places: Vector[int]  # of each index among the members
    member_count: int  # a cell: how many are active

    def __init__(
        self, engine: Engine, starts: list[Pair], durations: list[int], actives: list[Literal], extended: bool
    ) -> None:
        super().__init__(engine, starts, durations, EARLY)
        self.actives = actives
        self.extended = extended
        self.stamps.resize(2 * self.count)
        self.members, self.places = range(self.count), range(self.count)
        self.member_count = self.trail.add_cell(0)
        self.flags.resize(self.count * self.count if extended else 0)
        for index in range(self.count):
            self.watch(opposite(self.starts[2 * index + 1][0]), 2 * index)
            self.watch(opposite(self.starts[2 * index][0]), 2 * index + 1)
            self.watch(variable_of(self.actives[index]), 2 * self.count + index)
            if extended:
                for other in range(index):
                    flag = engine.add_extension(self.identifier, 0, 1)
                    self.flags[other * self.count + index] = flag
                    self.flags[index * self.count + other] = opposite(flag)
                    self.watch_both(flag, (3 + index) * self.count + other)

    def order_literal(self, first: int, second: int) -> Literal:
        flag = on_side(self.flags[task_index(first) * self.count + task_index(second)], task_side(first))
        return flag, 1 - side_of(flag)

    def is_active(self, task: int) -> bool:
        return self.trail.holds(self.actives[task_index(task)])

    def precedes(self, first: int, second: int) -> bool:
        """Whether the order of two active tasks is known to be this one."""
        if self.extended:
            return self.trail.holds(self.order_literal(first, second))
        return earliest_end(self, second) > latest_start(self, first)

    def because_precedes(self, first: int, second: int) -> None:
        self.trail.because(self.actives[task_index(first)])
        self.trail.because(self.actives[task_index(second)])
        if self.extended:
            self.trail.because(self.order_literal(first, second))
        else:
            self.because_cannot_precede(second, first)

    def extension_name(self) -> str:
        return "disjunctive (task orders)"

    def propagate(self) -> bool:
        self.stamp += 1
        self.cost = 4
        for tag in self.queue.changed[self.identifier]:
            if tag >= 3 * self.count:
                if not self.check_pair(2 * (tag // self.count - 3), 2 * (tag % self.count)):
                    return False
            elif tag >= 2 * self.count:
                if not self.follow_activation(2 * (tag - 2 * self.count)):
                    return False
            elif self.stamps[tag] != self.stamp and not self.trail.is_false(self.actives[task_index(tag)]):
                self.stamps[tag] = self.stamp
                if not (self.follow_end(tag) if self.is_active(tag) else self.follow_open_end(tag)):
                    return False
        return True

    def follow_activation(self, task: int) -> bool:
        index, count = task_index(task), self.trail.cells[self.member_count]
        if self.is_active(task) and self.places[index] >= count:
            displaced = self.members[count]
            self.members[self.places[index]], self.places[displaced] = displaced, self.places[index]
            self.members[count], self.places[index] = index, count
            self.trail.store(self.member_count, count + 1)
        for other in range(0, 2 * self.count, 2):
            if other != task and not self.check_pair(task, other):
                return False
        return True

    def follow_open_end(self, task: int) -> bool:
        """Check a task that may be absent. It pushes no other, and only an active one can rule it out."""
        self.cost += self.trail.cells[self.member_count]
        time = earliest_end(self, task)
        for place in range(self.trail.cells[self.member_count]):
            other = 2 * self.members[place] + task_side(task)
            if time > latest_start(self, other) and earliest_end(self, other) > latest_start(self, task):
                return self.check_pair(task, other)
        return True

    def follow_end(self, task: int) -> bool:
        self.cost += self.count
        time = earliest_end(self, task)
        for index in range(self.count):
            other = 2 * index + task_side(task)
            if time <= earliest_start(self, other) or other == task:
                continue
            if time <= latest_start(self, other):
                if not self.precedes(task, other):
                    continue
            elif self.extended and self.precedes(other, task) and self.is_active(other):
                continue
            if not self.check_pair(task, other):
                return False
        return True

    def check_pair(self, task: int, other: int) -> bool:
        self.cost += 4
        if not self.is_active(task):
            task, other = other, task
        if not self.is_active(other):
            if (
                self.is_active(task)
                and earliest_end(self, task) > latest_start(self, other)
                and earliest_end(self, other) > latest_start(self, task)
                and not self.trail.is_false(self.actives[task_index(other)])
            ):
                self.trail.because(self.actives[task_index(task)])
                self.because_cannot_precede(task, other)
                self.because_cannot_precede(other, task)
                return self.trail.conclude(negated(self.actives[task_index(other)]))
            return True
        if self.extended and self.trail.is_open(self.order_literal(task, other)):
            if earliest_end(self, task) > latest_start(self, other):
                task, other = other, task
            elif earliest_end(self, other) <= latest_start(self, task):
                return True
            self.trail.because(self.actives[task_index(task)])
            self.trail.because(self.actives[task_index(other)])
            self.because_cannot_precede(other, task)
            self.trail.conclude(self.order_literal(task, other))
            self.upkeep += 12
        if self.precedes(other, task):
            task, other = other, task
        elif not self.precedes(task, other):
            return True
        return self.push(task, other) and self.push(mirror(other), mirror(task))

    def push(self, first: int, second: int) -> bool:
        time = earliest_end(self, first)
        if time <= earliest_start(self, second):
            return True
        self.trail.carry(ends_from(self, first, time))
        self.because_precedes(first, second)
        return self.trail.conclude_carried(starts_from(self, second, time))
