"""Of any two active tasks, one ends before the other starts.

When one order is impossible the other pushes both tasks. The basic language explains the order by
the two bounds that rule out its opposite. The extended one has a literal for it: for i < j it
is true exactly when i ends by the start of j.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import EARLY, Literal, Pair, Vector, negated
from cython.cimports.fzn_backend.propagators.tasks import (
    earliest_end,
    earliest_start,
    ends_from,
    latest_start,
    starts_from,
)

from fzn_backend.kernel.engine import Engine
from fzn_backend.propagators.tasks import Tasks


class Precedences(Tasks):
    actives: Vector[Literal]
    first_flag: int  # the order literals are consecutive Booleans, by j and then by i
    stamps: Vector[int]
    stamp: int

    def __init__(
        self, engine: Engine, starts: list[Pair], durations: list[int], actives: list[Literal], extended: bool
    ) -> None:
        super().__init__(engine, starts, durations, EARLY, 4)
        self.actives = actives
        self.extended = self.has_flags = extended
        self.stamps.resize(self.count)
        self.first_flag = self.trail.lower.size()
        for index in range(self.count):
            self.watch_task(2 * index, index)
            self.watch(self.actives[index][0], index)
            for _ in range(index if extended else 0):
                self.watch_both(engine.add_extension(self.identifier, 0, 1), index)

    def order_literal(self, first: int, second: int) -> Literal:
        i, j = first >> 1, second >> 1
        low, high = min(i, j), max(i, j)
        flag = self.first_flag + high * (high - 1) + 2 * low
        negative = (first & 1) ^ (1 if i > j else 0)
        return flag + negative, 1 - negative

    def is_active(self, task: int) -> bool:
        return self.trail.holds(self.actives[task >> 1])

    def precedes(self, first: int, second: int) -> bool:
        """Whether the order of two active tasks is known to be this one."""
        if self.extended:
            return self.trail.holds(self.order_literal(first, second))
        return earliest_end(self, second) > latest_start(self, first)

    def because_precedes(self, first: int, second: int) -> None:
        self.trail.because(self.actives[first >> 1])
        self.trail.because(self.actives[second >> 1])
        if self.extended:
            self.trail.because(self.order_literal(first, second))
        else:
            self.because_cannot_precede(second, first)

    def because_cannot_precede(self, first: int, second: int) -> None:
        minus_end, start = self.starts[first ^ 1], self.starts[second]
        self.trail.because_apart(minus_end[0] ^ 1, start[0], minus_end[1] + start[1] + 1)

    def propagate(self) -> bool:
        self.stamp += 1
        self.cost = 4
        for index in self.agenda.changed[self.identifier]:
            if self.stamps[index] == self.stamp or self.trail.is_false(self.actives[index]):
                continue
            self.stamps[index] = self.stamp
            self.cost += 3 * self.count
            for other in range(self.count):
                if other != index and not self.check_pair(2 * index, 2 * other):
                    return False
        return True

    def check_pair(self, task: int, other: int) -> bool:
        if not self.is_active(task):
            task, other = other, task
        if not self.is_active(other):
            if (
                self.is_active(task)
                and earliest_end(self, task) > latest_start(self, other)
                and earliest_end(self, other) > latest_start(self, task)
                and not self.trail.is_false(self.actives[other >> 1])
            ):
                self.trail.because(self.actives[task >> 1])
                self.because_cannot_precede(task, other)
                self.because_cannot_precede(other, task)
                return self.trail.conclude(negated(self.actives[other >> 1]))
            return True
        if self.extended and self.trail.is_open(self.order_literal(task, other)):
            if earliest_end(self, task) > latest_start(self, other):
                task, other = other, task
            elif earliest_end(self, other) <= latest_start(self, task):
                return True
            self.trail.because(self.actives[task >> 1])
            self.trail.because(self.actives[other >> 1])
            self.because_cannot_precede(other, task)
            self.trail.conclude(self.order_literal(task, other))
            self.upkeep += 12
        if self.precedes(other, task):
            task, other = other, task
        elif not self.precedes(task, other):
            return True
        return self.push(task, other) and self.push(other ^ 1, task ^ 1)

    def push(self, first: int, second: int) -> bool:
        time = earliest_end(self, first)
        if time <= earliest_start(self, second):
            return True
        self.trail.carry(ends_from(self, first, time))
        self.because_precedes(first, second)
        return self.trail.conclude_carried(starts_from(self, second, time))
