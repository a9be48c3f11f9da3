"""The serial scheme, which starts one operation after another as soon as it can, and forward-backward improvement.

Sources: Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited", European Journal of
Operational Research 90(2), 1996; Valls, Ballestín and Quintanilla, "Justification and RCPSP: a technique that pays",
the same journal, 165(2), 2005.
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
    side_of,
)

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Network, Schedule
from fzn_backend.specialists.shops.timeline import Timeline

PLACING_STEPS = 12  # This many steps are charged for placing an operation, beside those on the timeline.


class SerialScheme:
    eligible: Vector[Pair]  # a heap of (priority, node)
    waiting: Vector[int]  # for each operation, how many of its predecessors are not placed
    ends: Vector[int]  # for each operation that is placed, the segment that begins at its end

    def __init__(self, network: Network, timeline: Timeline, dice: Dice) -> None:
        self.network = network
        self.timeline = timeline
        self.dice = dice
        self.waiting.resize(self.network.count)
        self.ends.resize(self.network.count)

    def justify(self, schedule: Schedule, side: int, freedom: float) -> None:
        """Make a schedule of any starts, from this side, and push it back and forth while that shortens it."""
        self.generate(schedule, side, freedom)
        before = LARGEST
        while side or schedule.makespan < before:
            side, before = 1 - side, schedule.makespan
            self.generate(schedule, side, 0)

    def generate(self, schedule: Schedule, side: int, freedom: float) -> None:
        """The starts give the order. With the chance `freedom`, an operation takes the mode that ends it soonest."""
        self.timeline.clear()
        self.timeline.work += PLACING_STEPS * self.network.count + 2 * self.network.arcs.size()
        for operation in range(self.network.count):
            node = 2 * operation + side
            self.waiting[operation] = self.network.first_arcs[node + 1] - self.network.first_arcs[node]
            if self.waiting[operation] == 0:
                self.offer(schedule, node)
        schedule.makespan = -LARGEST
        while not self.eligible.empty():
            node = pop_least_pair(self.eligible)[1]
            image = opposite(node)
            end = self.place(schedule, node, freedom)
            schedule.makespan = max(schedule.makespan, end + self.network.releases[image])
            for arc in range(self.network.first_arcs[image], self.network.first_arcs[image + 1]):
                successor = opposite(self.network.arcs[arc][0])
                self.waiting[index_of(successor)] -= 1
                if self.waiting[index_of(successor)] == 0:
                    self.offer(schedule, successor)
        if side:
            for operation in range(self.network.count):
                schedule.starts[operation] = schedule.makespan - self.timeline.times[self.ends[operation]]

    def offer(self, schedule: Schedule, node: int) -> None:
        start = schedule.starts[index_of(node)]
        if side_of(node):
            start = -start - self.network.durations[schedule.modes[index_of(node)]]
        push_pair(self.eligible, (256 * start + self.dice.below(256), node))  # ties are broken at random

    def place(self, schedule: Schedule, node: int, freedom: float) -> int:
        """Returns its end."""
        operation, ready, segment = index_of(node), self.network.releases[node], 0
        for arc in range(self.network.first_arcs[node], self.network.first_arcs[node + 1]):
            after = self.ends[index_of(self.network.arcs[arc][0])]
            ready = max(ready, self.timeline.times[after] + self.network.arcs[arc][1])
            if self.timeline.times[after] > self.timeline.times[segment]:
                segment = after
        mode = schedule.modes[operation]
        duration = self.network.durations[mode]
        room = self.timeline.find_room(segment, ready, duration, mode)
        if freedom > 0 and self.dice.fraction() < freedom:
            for other in range(self.network.first_modes[operation], self.network.first_modes[operation + 1]):
                length = self.network.durations[other]
                found = self.timeline.find_room(segment, ready, length, other)
                if found[0] + 2 * length < room[0] + 2 * duration:  # a long mode also takes room from the others
                    mode, duration, room = other, length, found
        schedule.starts[operation], schedule.modes[operation] = room[0], mode
        self.ends[operation] = self.timeline.occupy(room[1], room[0], duration, mode)
        return room[0] + duration
