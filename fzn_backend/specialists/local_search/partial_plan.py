"""Prices an order, whole or partial, by a recurrence. Its heads are the times so far, and its tails price the rest.

The tails of a makespan are longest paths, which are exact. A sum is convex in the times, so its tangent along the
critical paths is a lower bound, which cuts most trials off after a few positions.

Source: Taillard, "Some efficient heuristic methods for the flow shop sequencing problem", EJOR 47(1), 1990.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector, narrow, widen
from cython.cimports.fzn_backend.specialists.local_search.records import Lag, Stage

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.local_search.local_tables import LocalTables
from fzn_backend.specialists.local_search.recurrence import Recurrence, Time


class PartialPlan:
    """A short order skips the steps in the middle. Row p has the times before position p, and a zero in column 0."""

    lags: Vector[Lag]  # a source is counted from the row of the target
    stages: Vector[Stage]  # for each position, where its lags and its charges lie
    order: Vector[int]  # the order to be priced
    known: Vector[int]  # the order that the heads are for
    heads: Vector[int]  # and then as many rows for trials
    costs: Vector[int]  # of the positions before each
    tails: Vector[int]  # of a sum, the slopes, with the intercept in column 0
    window: Vector[int]  # two rows of tails in the making

    def __init__(self, graph: Graph, recurrence: Recurrence) -> None:
        self.graph, self.tables, self.is_makespan = graph, LocalTables(graph, recurrence), recurrence.is_makespan
        self.size, self.width = len(recurrence.steps), 1 + max([len(step.times) for step in recurrence.steps])
        columns, layouts, shared = _columns(recurrence), self.tables.layouts, dict[object, int]()
        for position, (times, charges) in enumerate(recurrence.steps):
            targets = [columns[Time(position, number)] for number in range(len(times))]
            lags = [
                (target, columns[source] - self.width * (position - source.position) if source else 0, *lag, not rank)
                for target, terms in zip(targets, times, strict=True)
                for rank, (source, *lag) in enumerate(terms)
            ]
            lags += [(0, columns[time], table, constant, False) for time, table, constant in charges]
            first = shared.setdefault(tuple(lags), self.lags.size())
            self.stages.push_back(Stage(first, first + len(lags) - len(charges), first + len(lags)))
            if first == self.lags.size():
                for target, offset, table, constant, is_first in lags:
                    start, last_stride, stride = layouts[table]
                    self.lags.push_back(Lag(target, offset, start, last_stride, stride, constant, bool(is_first)))
        self.heads.resize(2 * (self.size + 1) * self.width)
        self.tails.resize((self.size + 1) * self.width)
        self.costs.resize(self.size + 1)

    def stage_at(self, position: int) -> Stage:
        return self.stages[position if 2 * position < self.order.size() else position + self.size - self.order.size()]

    def entry(self, place: int, last: int, item: int) -> int:
        index = self.lags[place].start + self.lags[place].last_stride * last + self.lags[place].stride * item
        return self.tables.entries[index] + self.lags[place].constant

    def step(self, position: int, row: int) -> int:
        """Fill the row that starts there, from the one before it. Returns what the position costs."""
        stage, last, item = self.stage_at(position), self.order[max(position - 1, 0)], self.order[position]
        heads, lags, time, cost = self.heads.data(), self.lags.data(), 0, 0
        for place in range(stage.first, stage.charges):
            reached = heads[row + lags[place].source] + self.entry(place, last, item)
            time = reached if lags[place].is_first else max(time, reached)
            heads[row + lags[place].target] = time
        for place in range(stage.charges, stage.end):
            cost += heads[row + lags[place].source] * self.entry(place, last, item)
        self.graph.work += 1 + (stage.end - stage.first >> 2)
        return cost

    def find_heads(self) -> int:
        """Returns the cost of the order. The heads of the positions before its first change are kept."""
        count, first = self.order.size(), 0
        while first < count == self.known.size() and self.order[first] == self.known[first]:
            first += 1
        for position in range(first, count):
            self.costs[position + 1] = self.costs[position] + self.step(position, (position + 1) * self.width)
        self.known.copy_from(self.order)
        self.graph.work += count >> 3
        return self.costs[count]

    def find_tails(self) -> None:
        """Of the order. For a sum, the heads must be those of the order too."""
        count, width, blank = self.order.size(), self.width, -LARGEST if self.is_makespan else 0
        self.window.assign(2 * width, blank)
        window, tails = self.window.data(), self.tails.data()
        for position in range(count - 1, 0, -1):
            self.step_back(position)
            if self.is_makespan:
                window[0] = window[width]
            else:
                window[0] = self.costs[count] - self.costs[position]
                for column in range(1, width):
                    window[0] -= window[column] * self.heads[position * width + column]
            for column in range(width):
                tails[position * width + column] = window[width + column] = window[column]
                window[column] = blank

    def step_back(self, position: int) -> None:
        """Hand the tails of the window's second row on to the sources of its times."""
        stage, last, item = self.stage_at(position), self.order[position - 1], self.order[position]
        heads, window, lags, width = self.heads.data(), self.window.data(), self.lags.data(), self.width
        row = (position + 1) * width
        for place in range(stage.charges, stage.end):
            source = width + lags[place].source
            window[source] = 0 if self.is_makespan else window[source] + self.entry(place, last, item)
        for place in range(stage.charges - 1, stage.first - 1, -1):
            source, target = lags[place].source, lags[place].target
            tail = window[width + target]
            if self.is_makespan:
                window[width + source] = max(window[width + source], tail + self.entry(place, last, item))
            elif tail and heads[row + source] + self.entry(place, last, item) == heads[row + target]:
                window[width + source] += tail
                window[width + target] = 0
        self.graph.work += 2 + (stage.end - stage.first + width >> 2)

    def tail_cost(self, position: int, row: int) -> int:
        """At most what the positions from this one on cost, after the times in that row."""
        heads, tails, first = self.heads.data(), self.tails.data(), position * self.width
        self.graph.work += self.width >> 3
        total = tails[first]
        if self.is_makespan:
            for column in range(1, self.width):
                total = max(total, tails[first + column] + heads[row + column])
            return narrow(widen(total) * self.lags[self.stages.back().charges].constant)
        for column in range(1, self.width):
            total += tails[first + column] * heads[row + column]
        return total

    def price(self, first: int, end: int, limit: int) -> int:
        """The cost of the order, or a lower bound above the limit.

        Before `first` the order is that of the heads, and from `end` on that of the tails.
        """
        cost, row = self.costs[first], (self.size + 1) * self.width
        for column in range(self.width):
            self.heads[row + column] = self.heads[first * self.width + column]
        for position in range(first, self.order.size()):
            row += self.width
            cost += self.step(position, row)
            if end <= position < self.order.size() - 1:
                bound = cost + self.tail_cost(position + 1, row)
                if bound > limit or self.is_makespan:
                    return bound
        return cost

    def shift(self, position: int, place: int) -> None:
        """Move an item of the order."""
        item, direction = self.order[position], 1 if place > position else -1
        while position != place:
            self.order[position] = self.order[position + direction]
            position += direction
        self.order[place] = item

    def reinsert(self, position: int, home: int) -> int:
        """Move an item to its best place, which is `home` in a tie. Returns the cost."""
        last = self.order.size() - 1
        self.shift(position, 0)
        if not self.is_makespan:
            self.find_heads()
        self.find_tails()
        self.shift(0, last)
        self.find_heads()
        self.shift(last, home)
        best, least = home, self.price(home, home + 1, LARGEST)
        self.shift(home, 0)
        for place in range(last + 1):
            self.shift(max(place - 1, 0), place)
            cost = least if place == home else self.price(place, place + 1, least - 1)
            if cost < least:
                best, least = place, cost
        self.shift(last, best)
        return least

    def build(self) -> list[int]:
        """Nawaz, Enscore and Ham's order. The items with the greatest lags, which are long or urgent, go in first.

        Source: "A heuristic algorithm for the m-machine, n-job flow-shop sequencing problem", Omega 11(1), 1983.
        """
        stage, urgency = self.stages[self.size // 2], [0] * self.size
        for item in range(self.size):
            for place in range(stage.first, stage.charges):
                urgency[item] += self.entry(place, item, item)
        self.order.clear()
        for item in sorted(range(self.size), key=urgency.__getitem__, reverse=True):
            spend()
            self.order.push_back(item)
            self.reinsert(self.order.size() - 1, self.order.size() - 1)
        return self.order


def _columns(recurrence: Recurrence) -> dict[Time, int]:
    """Times that are made alike get the same column, so that one step fits another that is not its neighbour."""
    handed_on = {
        source
        for position, step in enumerate(recurrence.steps)
        for terms in step.times
        for source, _, _ in terms
        if source and source.position < position
    }
    kinds: dict[Time, int] = {}
    numbers: dict[frozenset[tuple[int, int]], int] = {}
    columns: dict[Time, int] = {}
    for position, step in enumerate(recurrence.steps):
        spend(1 + sum(map(len, step.times)))
        times = [Time(position, number) for number in range(len(step.times))]
        for time, terms in zip(times, step.times, strict=True):
            kind = [(kinds[at] if at.position == position else -1, table) for at, table, _ in terms if at]
            kinds[time] = numbers.setdefault(frozenset(kind), len(numbers))
        ranked = sorted([(time not in handed_on, kinds[time], time) for time in times])
        columns |= {time: column for column, (_, _, time) in enumerate(ranked, 1)}
    return columns
