"""Rows for resources: all the work that is given to one fits into the horizon, and before the makespan."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.encoder import TRUE, Extent, View
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.lags import Inequality, Lags

LOAD_PROBING_WORK = 10_000_000  # Probing for the heads and tails of optional tasks takes at most this much work.
TAIL_STEPS = 40  # The search for tails takes this many steps for each variable, and again for each optional task.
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
    for resource in [resource for resource in encoder.structures.resources if resource.tasks]:
        members, capacity = [encoder.tasks[task] for task in resource.tasks], encoder.view(resource.capacity)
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
        if len(tails.tails) == 1:
            continue
        for members, room in flexible:
            loads = [load for task, demand in members if (load := tails.load_of(task, demand))]
            _add_loads(rows, loads, room, View(1, makespan))
            encoder.applied["loads against the makespan"] += bool(loads)


def _add_loads(rows: Rows, loads: list[Load], capacity: int, makespan: View) -> None:
    """The tasks with long heads or tails have rows of their own. A row must also hold if none of its tasks is there."""
    least = rows.encoder.bounds(makespan)[0]
    stride = len(loads) // LOAD_THRESHOLDS + 1
    for head in dict.fromkeys(sorted(load.head for load in loads)[::stride]):
        for tail in dict.fromkeys(sorted(load.tail for load in loads)[::stride]):
            within = [load for load in loads if load.head >= head and load.tail >= tail]
            weights, demands = [load.duration for load in within], [load.demand for load in within]
            rows.add([*weights, -capacity], [*demands, makespan], -capacity * min(head + tail, least))


class Tails:
    """How far the makespan lies beyond other variables at least, along inequalities that are read as differences."""

    def __init__(self, rows: Rows, inequalities: list[Inequality], makespan: int) -> None:
        self.engine, self.encoder = rows.engine, rows.encoder
        self.lags = Lags(rows.engine, inequalities)
        self.last_work = self.engine.work() + LOAD_PROBING_WORK
        # Any path gives a true tail, so the search may stop early.
        self.tails = self.lags.beyond(opposite(makespan), (), TAIL_STEPS * len(self.lags.users))

    def load_of(self, task: Extent, demand: View) -> Load | None:
        """Once probing has taken too long, it makes do with what holds whether the task is there or not."""
        is_there = self.encoder.at_least(demand, 1) if self.engine.work() < self.last_work else TRUE
        with assuming(self.engine, is_there) as is_possible:
            if not is_possible or task.start.scale != 1:
                return None
            near = self.lags.beyond(task.start.variable, (), TAIL_STEPS)  # for what the assumption has added
            tails = [lag + self.tails[opposite(later)] for later, lag in near.items() if opposite(later) in self.tails]
            head, duration = self.encoder.bounds(task.start)[0], self.encoder.bounds(task.duration)[0]
        return Load(duration, demand, head, max(tails) - task.start.offset - duration) if tails and duration else None
