"""The precedences of a partial order schedule: on each resource, a task follows those that it took its units from.

Source: Godard, Laborie and Nuijten, "Randomized large neighborhood search for cumulative scheduling", ICAPS 2005.
Here the chains are built anew for each neighbourhood, over the tasks that are not free, and a task takes its units from
those that ended last.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Pair, Vector, index_of, widen

from fzn_backend.engine.propagators.differences import Differences


class PartialOrder:
    """The tasks stand in the order of a solution, one resource after another."""

    variables: Vector[int]  # a task starts at its variable plus an offset
    offsets: Vector[Pair]  # of its start and of its end
    times: Vector[Pair]  # its start and its end in the solution
    demands: Vector[int]
    limits: Vector[int]  # for each resource, the place after its last task
    holders: Vector[Pair]  # (task, the units that it has yet to hand on)

    def __init__(self, differences: Differences) -> None:
        self.differences = differences

    def add_resource(self, tasks: list[tuple[int, int, int, int, int]]) -> None:
        """Each task is (time, duration, demand, variable, offset), with a positive duration and demand."""
        for time, duration, demand, variable, offset in sorted(tasks):
            self.variables.push_back(variable)
            self.offsets.push_back((offset, offset + duration))
            self.times.push_back((time, time + duration))
            self.demands.push_back(demand)
        self.limits.push_back(self.variables.size())

    def post(self, free: set[int], condition: Literal) -> None:
        """Post the precedences among the tasks whose variables' indices are not in `free`. Only at the root."""
        first = 0
        for limit in self.limits:
            self.holders.clear()
            for task in range(first, limit):
                if index_of(self.variables[task]) not in free:
                    self.append(task, condition)
            first = limit

    def append(self, task: int, condition: Literal) -> None:
        wanted = self.demands[task]
        while wanted > 0:
            place = self.last_ended(self.times[task][0])
            if place < 0:
                break
            giver, units = self.holders[place]
            self.link(giver, task, condition)
            if units > wanted:
                self.holders[place] = giver, units - wanted
            else:
                self.holders[place] = self.holders.back()
                self.holders.pop_back()
            wanted -= units
        self.holders.push_back((task, self.demands[task]))

    def last_ended(self, time: int) -> int:
        """The place of the holder that has ended last by that time, or -1."""
        found = -1
        for place in range(self.holders.size()):
            end = self.times[self.holders[place][0]][1]
            if end <= time and (found < 0 or end > self.times[self.holders[found][0]][1]):
                found = place
        return found

    def link(self, first: int, second: int, condition: Literal) -> None:
        source, target = self.variables[first], self.variables[second]
        gap, trail = self.offsets[first][1] - self.offsets[second][0], self.differences.trail
        if index_of(source) != index_of(target) and widen(trail.lower[source]) + gap <= trail.upper(target):
            self.differences.add(source, target, gap, condition)
