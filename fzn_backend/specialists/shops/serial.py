"""The serial scheme, which starts one operation after another as soon as it can, and forward-backward improvement.

An operation that would have to wait too long for a later one is taken out, and placed again further on.

Sources: Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited", European Journal of
Operational Research 90(2), 1996; Valls, Ballestín and Quintanilla, "Justification and RCPSP: a technique that pays",
the same journal, 165(2), 2005; Franck, Neumann and Schwindt, "Truncated branch-and-bound, schedule-construction, and
schedule-improvement procedures for resource-constrained project scheduling", OR Spektrum 23(3), 2001.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    Pair,
    Vector,
    index_of,
    opposite,
    pop_least_pair,
    push_pair,
)

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.changeovers import Changeovers
from fzn_backend.specialists.shops.network import Schedule
from fzn_backend.specialists.shops.prices import Prices
from fzn_backend.specialists.shops.shop import Shop
from fzn_backend.specialists.shops.timeline import Timeline

PLACING_STEPS = 12  # This many steps are charged for placing an operation, beside those on the timeline.
MOST_SHIFTS = 100  # A pass places operations again at most this many times for each of them.


class SerialScheme:
    eligible: Vector[Pair]  # a heap of (priority, node)
    hasty: Vector[int]  # for each node, whether it has to start as soon as a predecessor allows
    unsettled: Vector[int]  # the nodes whose ties and successors are still to be checked
    # For each operation.
    waiting: Vector[int]  # how many of its predecessors are not placed, or -1 once it is itself
    ends: Vector[int]
    least_ends: Vector[int]  # by the ties of those that are placed
    first_segments: Vector[int]  # one that begins by its start
    last_segments: Vector[int]  # one that begins at or near its end
    elastic: Vector[int]
    dispatches: bool  # whether the next pass serves an operation that has predecessors in the order of arrival
    is_plain: bool  # whether each mode is one part, and nothing but the timeline delays it
    side: int
    shifts: int  # that this pass has left
    broken: int  # the ties and lags that it has given up

    def __init__(self, shop: Shop, prices: Prices, dice: Dice) -> None:
        self.prices = prices
        self.network, self.budgets, self.dice = self.prices.network, self.prices.budgets, dice
        self.timeline, self.changeovers = Timeline(shop), Changeovers(self.network, len(shop.capacities))
        self.kept = Schedule(self.network.count)
        self.waiting.resize(self.network.count)
        self.ends.resize(self.network.count)
        self.first_segments.resize(self.network.count)
        self.last_segments.resize(self.network.count)
        self.hasty.resize(2 * self.network.count)
        self.elastic = [operation.is_elastic for operation in shop.operations]
        self.has_setups = bool(shop.setups)
        for number, operation in enumerate(shop.operations):
            for later, wait in operation.waits.items():
                self.has_ties = True
                if operation.lags.get(later) == wait:
                    self.hasty[2 * later] = self.hasty[2 * number + 1] = True

    def justify(self, schedule: Schedule, side: int, freedom: float) -> None:
        """Make a schedule of any starts, from this side, and push it back and forth while that improves it."""
        if not side:
            self.build(schedule, freedom)
            self.kept.copy(schedule)
        while True:
            expected = self.prices.fitness(self.prices.last)
            self.generate(schedule, 1, freedom if side else 0)
            expected -= self.prices.weight * max(self.prices.head_start(schedule), 0)
            self.build(schedule, 0)
            if not side and self.prices.fitness(self.kept) < self.prices.fitness(schedule):
                schedule.copy(self.kept)
                break
            if self.prices.fitness(schedule) >= expected - 0.5:
                break
            self.kept.copy(schedule)
            side = 0

    def build(self, schedule: Schedule, freedom: float) -> None:
        self.generate(schedule, 0, freedom)
        self.prices.price(schedule)
        schedule.violation += self.broken

    def generate(self, schedule: Schedule, side: int, freedom: float) -> None:
        """The starts give the order. With the chance `freedom`, an operation takes the mode that ends it soonest.

        From the far side, it works back from the milestones of the schedule that was last priced.
        """
        self.side, self.shifts, self.broken = side, MOST_SHIFTS * self.network.count, 0
        self.is_plain = self.timeline.is_whole and not (self.has_ties or self.has_setups or self.network.has_holes)
        self.timeline.clear(side)
        self.changeovers.reset(side)
        self.least_ends.assign(self.network.count, -LARGEST >> 1)
        self.timeline.work += PLACING_STEPS * self.network.count + 2 * self.network.arcs.size()
        if freedom > 0:
            self.budgets.tally(schedule)
        for operation in range(self.network.count):
            node = 2 * operation + side
            self.waiting[operation] = self.network.first_arcs[node + 1] - self.network.first_arcs[node]
            if self.waiting[operation] == 0:
                self.offer(schedule, node)
        while not self.eligible.empty():
            node = pop_least_pair(self.eligible)[1]
            image = opposite(node)
            self.place(schedule, node, -LARGEST if side else schedule.holds[index_of(node)], freedom)
            self.waiting[index_of(node)] = -1
            if self.has_ties:
                self.keep_ties(schedule, node)
            for arc in range(self.network.first_arcs[image], self.network.first_arcs[image + 1]):
                successor = opposite(self.network.arcs[arc][0])
                self.waiting[index_of(successor)] -= 1
                if self.waiting[index_of(successor)] == 0:
                    self.offer(schedule, successor)
        self.dispatches = False
        if side:
            for operation in range(self.network.count):
                schedule.starts[operation] = -self.ends[operation]

    def offer(self, schedule: Schedule, node: int) -> None:
        start = schedule.starts[index_of(node)]
        if self.side:
            start = -start - self.network.durations[schedule.modes[index_of(node)]]
        if self.dispatches:
            for arc in range(self.network.first_arcs[node], self.network.first_arcs[node + 1]):
                start = self.ends[index_of(self.network.arcs[arc][0])]
        priority = 256 * start + self.dice.below(256)  # ties are broken at random
        if self.hasty[node]:
            priority = -LARGEST
        push_pair(self.eligible, (priority, node))

    def place(self, schedule: Schedule, node: int, ready: int, freedom: float) -> None:
        operation, segment, latest = index_of(node), 0, -LARGEST
        for arc in range(self.network.first_arcs[node], self.network.first_arcs[node + 1]):
            before = index_of(self.network.arcs[arc][0])
            ready = max(ready, self.ends[before] + self.network.arcs[arc][1])
            time = self.timeline.times[self.last_segments[before]]
            if latest < time <= ready:
                segment, latest = self.last_segments[before], time
        mode = schedule.modes[operation]
        room = self.earliest(operation, mode, ready, segment)
        if freedom > 0 and self.dice.fraction() < freedom:
            for other in range(self.network.first_modes[operation], self.network.first_modes[operation + 1]):
                if other != mode and self.budgets.affords(mode, other):
                    found = self.earliest(operation, other, ready, segment)
                    # A long mode also takes room from the others.
                    if found[0] + 2 * self.network.durations[other] < room[0] + 2 * self.network.durations[mode]:
                        self.budgets.change(schedule, operation, other)
                        mode, room = other, found
        schedule.starts[operation], self.first_segments[operation] = room[0], room[1]
        self.ends[operation] = max(room[0] + self.network.durations[mode], self.least_ends[operation])
        self.take(schedule, operation, 1)

    def earliest(self, operation: int, mode: int, ready: int, segment: int) -> Pair:
        """Its start, and a segment that begins by then."""
        start = max(ready, -self.prices.latest_end(mode) if self.side else self.network.releases[mode])
        if self.is_plain:
            return self.timeline.find_room(segment, start, -LARGEST, mode)
        until = self.least_ends[operation]
        if not self.elastic[operation]:
            start, until = max(start, until - self.network.durations[mode]), -LARGEST
        first, last = self.timeline.first_parts[mode], self.timeline.first_parts[mode + 1]
        tried = start - 1
        while tried < start:
            tried, segment = start, self.timeline.seek(segment, start)
            start = self.network.next_open(mode, self.side, start)
            if self.has_setups:
                start = self.changeovers.delayed(mode, start)
            for part in range(first, last):
                offset = self.timeline.offsets[2 * part + self.side]
                start = self.timeline.find_room(segment, start + offset, until, part)[0] - offset
        return start, segment

    def take(self, schedule: Schedule, operation: int, sign: int) -> int:
        """Its resources, or with the sign -1 give them back."""
        mode, start, segment = schedule.modes[operation], schedule.starts[operation], self.first_segments[operation]
        if self.is_plain:
            self.last_segments[operation] = self.timeline.occupy(segment, start, self.ends[operation], mode, 1)
            return 0
        self.last_segments[operation] = segment
        for part in range(self.timeline.first_parts[mode], self.timeline.first_parts[mode + 1]):
            begin = start + self.timeline.offsets[2 * part + self.side]
            end = self.ends[operation] if self.elastic[operation] else begin + self.timeline.lengths[part]
            first = self.timeline.seek(segment, begin)
            self.last_segments[operation] = self.timeline.occupy(first, begin, end, part, sign)
        if self.has_setups and sign > 0:
            self.changeovers.add(mode, start)
        elif self.has_setups:
            self.changeovers.remove(mode)
        return 0

    def keep_ties(self, schedule: Schedule, node: int) -> None:
        """Delay what has been placed too early for the node, and then what has been placed too early for that."""
        self.unsettled.assign(1, node)
        while not self.unsettled.empty():
            node = self.unsettled.back()
            self.unsettled.pop_back()
            for tie in self.network.ties[node]:
                other = index_of(tie[0])
                self.least_ends[other] = max(self.least_ends[other], schedule.starts[index_of(node)] - tie[1])
                if self.waiting[other] < 0 and self.ends[other] < self.least_ends[other]:
                    self.shift(schedule, tie[0])
            image = opposite(node)
            for arc in range(self.network.first_arcs[image], self.network.first_arcs[image + 1]):
                other = index_of(self.network.arcs[arc][0])
                ready = self.ends[index_of(node)] + self.network.arcs[arc][1]
                if self.waiting[other] < 0 and schedule.starts[other] < ready:
                    self.shift(schedule, 2 * other + self.side)

    def shift(self, schedule: Schedule, node: int) -> None:
        if self.shifts:
            self.shifts -= 1
            self.timeline.work += PLACING_STEPS
            self.take(schedule, index_of(node), -1)
            self.place(schedule, node, schedule.starts[index_of(node)], 0)
            self.unsettled.push_back(node)
        else:
            self.broken += 1
