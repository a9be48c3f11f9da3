"""Rows for resources: all the work that is given to one fits into the horizon, and before the makespan."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.encoder import TRUE, Task, View
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.followers import Followers, Inequality

LOAD_PROBING_WORK = 10_000_000  # Probing for the heads and tails of optional tasks takes at most this much work.
LOAD_THRESHOLDS = 3  # A resource has a row for each of this many heads with each of this many tails.


class Load(NamedTuple):
    """Of a task, if it has any demand. It starts at its head or later, and ends its tail before the makespan."""

    duration: int
    demand: View
    head: int
    tail: int


def add_resources(rows: Rows, inequalities: list[Inequality], priced: Terms) -> None:
    """It probes, so it must come before the rows that post new literals."""
    encoder, bounds = rows.encoder, rows.encoder.bounds
    flexible = []
    for members, capacity, _ in [resource for resource in encoder.resources if resource.members]:
        end = max(bounds(task.start)[1] + bounds(task.duration)[1] for task, _ in members)
        length = end - min(bounds(task.start)[0] for task, _ in members)
        durations = [bounds(task.duration)[0] for task, _ in members]
        rows.add([*durations, -length], [*(demand for _, demand in members), capacity], 0)
        if any(encoder.size(demand) > 1 for _, demand in members):
            flexible.append((members, bounds(capacity)[1]))
    if not flexible or len(priced) > tuning.MAKESPAN_TERMS:
        return
    for _, makespan in priced:
        tails = Tails(rows, inequalities, makespan)
        for members, room in flexible if len(tails.tails) > 1 else ():
            loads = [load for task, demand in members if (load := tails.load_of(task, demand))]
            _add_loads(rows, loads, room, View(1, makespan))
            encoder.applied["loads against the makespan"] += bool(loads)


def _add_loads(rows: Rows, loads: list[Load], capacity: int, makespan: View) -> None:
    """The tasks with long heads or tails have rows of their own. A row must also hold if none of its tasks is there."""
    least = rows.encoder.bounds(makespan)[0]
    stride = len(loads) // LOAD_THRESHOLDS + 1
    for head in dict.fromkeys(sorted(load.head for load in loads)[::stride]):
        for tail in dict.fromkeys(sorted(load.tail for load in loads)[::stride]):
            own = [load for load in loads if load.head >= head and load.tail >= tail]
            weights, demands = [load.duration for load in own], [load.demand for load in own]
            rows.add([*weights, -capacity], [*demands, makespan], -capacity * min(head + tail, least))


class Tails:
    """How far the makespan lies beyond other variables at least, along inequalities that are read as differences."""

    def __init__(self, rows: Rows, inequalities: list[Inequality], makespan: int) -> None:
        self.engine, self.encoder = rows.engine, rows.encoder
        self.followers = Followers(rows.engine, inequalities)
        self.tails = {makespan: 0}
        self.last_work = self.engine.work() + LOAD_PROBING_WORK
        queue, steps = deque([makespan]), 10 * len(self.followers.users)
        while queue and (steps := steps - 1) > 0:  # any path gives a true tail, so it may stop early
            later = queue.popleft()
            for earlier, gap in self.followers.of(opposite(later)):
                if opposite(earlier) not in self.tails or gap + self.tails[later] > self.tails[opposite(earlier)]:
                    self.tails[opposite(earlier)] = gap + self.tails[later]
                    queue.append(opposite(earlier))

    def _tail_of(self, variable: int, depth: int) -> list[int]:
        """Candidates for it. The first steps are taken afresh, for what an assumption has added."""
        known = [self.tails[variable]] if variable in self.tails else []
        followers = self.followers.of(variable)[: tuning.PRECEDENCE_TERMS] if depth else []
        return known + [gap + max(own) for later, gap in followers if (own := self._tail_of(later, depth - 1))]

    def load_of(self, task: Task, demand: View) -> Load | None:
        """Once probing has taken too long, it makes do with what holds whether the task is there or not."""
        is_there = self.encoder.at_least(demand, 1) if self.engine.work() < self.last_work else TRUE
        with assuming(self.engine, is_there) as is_possible:
            tails = self._tail_of(task.start.variable, 2) if is_possible and task.start.scale == 1 else []
            head, duration = self.encoder.bounds(task.start)[0], self.encoder.bounds(task.duration)[0]
        return Load(duration, demand, head, max(tails) - task.start.offset - duration) if tails and duration else None
