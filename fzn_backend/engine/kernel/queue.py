"""Which propagators listen to which bounds, and the queue of those that must run."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LAST,
    LAZY,
    WHEN_FIXED,
    Entry,
    Literal,
    Pair,
    Slot,
    Subscription,
    Vector,
)

from fzn_backend.engine.kernel.trail import Trail


class PropagationQueue:
    slots: Vector[Slot]
    changed: Vector[Vector[int]]  # for each propagator, the tags that fired since it last ran
    subscriptions: Vector[Vector[Subscription]]
    deferrals: Vector[Vector[Subscription]]  # for each unsigned variable, those that prune it before a decision
    counters: Vector[Vector[Pair]]  # for each variable, (weight, propagator)
    is_heard: Vector[int]  # for each variable, whether it ever had a subscription or a counter
    heads: Vector[int]  # one linked queue for each priority
    tails: Vector[int]

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.last_priority = LAST  # A probe may do without the dear propagators.
        self.heads.assign(LAST + 1, -1)
        self.tails.assign(LAST + 1, -1)

    def add_variable(self) -> None:
        self.subscriptions.resize(self.trail.lower.size())
        self.counters.resize(self.trail.lower.size())
        self.is_heard.resize(self.trail.lower.size())

    def enrol(self, priority: int) -> int:
        propagator = self.slots.size()
        self.slots.push_back(Slot(0, 0, (0, 0), -1, priority, False, False))
        self.changed.resize(propagator + 1)
        self.schedule(propagator)
        return propagator

    def subscribe(self, propagator: int, variable: int, tag: int) -> None:
        """Wake the propagator when the variable's lower bound rises. Every tag fires once at the start."""
        if not self.trail.is_fixed(variable):
            self.subscriptions[variable].push_back(Subscription(propagator, tag))
            self.is_heard[variable] = 1
        if tag >= 0:
            self.changed[propagator].push_back(tag)
        self.schedule(propagator)

    def defer(self, propagator: int, variable: int, tag: int) -> None:
        """Call the propagator's `prune_chosen` before each decision on the variable."""
        self.deferrals.resize(max(self.deferrals.size(), (variable >> 1) + 1))
        self.deferrals[variable >> 1].push_back(Subscription(propagator, tag))

    def unsubscribe(self, propagator: int, variable: int) -> None:
        kept = 0
        for subscription in self.subscriptions[variable]:
            if subscription.propagator != propagator:
                self.subscriptions[variable][kept] = subscription
                kept += 1
        self.subscriptions[variable].resize(kept)

    def count_slack(self, propagator: int, terms: Vector[Pair], limit: int, threshold: int, condition: Literal) -> None:
        """Keep `limit - least value of the terms` in the slot, and wake only below the threshold."""
        for term in terms:
            weight, variable = term
            limit -= weight * self.trail.root[variable]
            self.counters[variable].push_back((weight, propagator))
            self.is_heard[variable] = 1
        self.slots[propagator].slack = limit
        self.slots[propagator].threshold = threshold
        self.slots[propagator].condition = condition

    def stop_counting(self, propagator: int, terms: Vector[Pair]) -> None:
        """Stop keeping the propagator's slack up to date. Only at the root."""
        for term in terms:
            kept = 0
            for counter in self.counters[term[1]]:
                if counter[1] != propagator:
                    self.counters[term[1]][kept] = counter
                    kept += 1
            self.counters[term[1]].resize(kept)

    def schedule(self, propagator: int) -> None:
        if self.slots[propagator].queued:
            return
        self.slots[propagator].queued = True
        self.slots[propagator].following = -1
        priority = self.slots[propagator].priority
        if self.heads[priority] < 0:
            self.heads[priority] = propagator
        else:
            self.slots[self.tails[priority]].following = propagator
        self.tails[priority] = propagator

    def announce(self, position: int) -> None:
        entry = self.trail.entries[position]
        slots = self.slots.data()
        for counter in self.counters[entry.variable]:
            weight, propagator = counter
            slots[propagator].slack -= weight * (entry.bound - entry.before)
            if slots[propagator].slack < slots[propagator].threshold and self.can_act(propagator):
                self.schedule(propagator)
        if self.trail.latest[entry.variable] == position:  # otherwise a newer entry will do it
            self.wake_subscribers(entry)

    def can_act(self, propagator: int) -> bool:
        """An inequality prunes its terms only under its condition, and otherwise can only make that false."""
        if self.slots[propagator].slack < 0:
            return not self.trail.is_false(self.slots[propagator].condition)
        return self.trail.holds(self.slots[propagator].condition)

    def wake_subscribers(self, entry: Entry) -> None:
        slots = self.slots.data()
        fixed = self.trail.is_fixed(entry.variable)
        for subscription in self.subscriptions[entry.variable]:
            propagator = subscription.propagator
            if subscription.tag == WHEN_FIXED and not fixed:
                continue
            if entry.cause == LAZY - propagator and slots[propagator].idempotent:
                continue
            if subscription.tag >= 0:
                self.changed[propagator].push_back(subscription.tag)
            self.schedule(propagator)

    def retract(self, start: int, end: int) -> None:
        """Give back the slack that these announced entries took."""
        for position in range(start, end):
            if self.is_heard[self.trail.entries[position].variable]:
                entry = self.trail.entries[position]
                for counter in self.counters[entry.variable]:
                    self.slots[counter[1]].slack += counter[0] * (entry.bound - entry.before)

    def take(self) -> int:
        """The next propagator to run, or -1."""
        for priority in range(self.last_priority + 1):
            propagator = self.heads[priority]
            if propagator >= 0:
                self.heads[priority] = self.slots[propagator].following
                self.slots[propagator].queued = False
                return propagator
        return -1

    def clear(self) -> None:
        last, self.last_priority = self.last_priority, LAST
        while (propagator := self.take()) >= 0:
            self.changed[propagator].clear()
        self.last_priority = last
