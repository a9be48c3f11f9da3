"""`--learning auto`: which extensions are worth their upkeep, judged by counters and never by the clock.

An extension earns the share of nogood literals that are its own, and costs the share of all work
that went into keeping its literals up to date. One that earns twice its cost stays. The others
share a small allowance, the best earners first, and those that it does not cover are retired.

Keeping one too long costs a constant factor, and dropping one can cost an exponential one. So the
best earner gets credit, all stay while they are few or make up most of the nogoods, and retired
sums get a new trial each time the search has grown fourfold.
"""

from __future__ import annotations

from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.propagators.partial_sums import PartialSums
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.engine.search.turn import NO_LIMIT

FIRST_TRIAL = 100  # Extensions are first judged after this many nogoods.
FIRST_RETRIAL = 10_000  # Retired sums get a second trial after this many nogoods.
RETRIAL_GROWTH = 4  # Each further trial waits until the nogoods have grown by this factor.
RETRIAL_DIVISOR = 50  # A further trial lasts for the nogoods so far, divided by this.
SLOW_NOGOOD = 100_000  # This much work counts as one more nogood, so that a slow search is judged too.
UPKEEP_ALLOWANCE = 0.03  # The extensions that do not earn their upkeep may together take this part of all work.
DOMINANT_EARNINGS = 0.6  # All extensions stay while they make up this part of the literals of nogoods.
UPKEEP_CREDIT = 0.5  # An extension may take this many times as large a part of the work as it has of the literals.
LEADER_CREDIT = 8.0  # The extension with the most literals may take this many times as large a part of the work.
FEW_SUMS = 3  # If at most this many linears have partial sums, they always keep them.


class ExtensionTrial:
    """The counters of some extensions, over the stretches of search in which they were in use."""

    def __init__(self, members: list[Propagator], length: int, mentions: list[float]) -> None:
        self.members = members
        self.length = length
        self.nogoods = self.work = 0
        self.start = {member: (mentions[member.identifier] if mentions else 0, member.upkeep) for member in members}

    def is_due(self) -> bool:
        return bool(self.members and self.nogoods) and self.nogoods + self.work // SLOW_NOGOOD >= self.length

    def dismiss_losers(self, mentions: list[float]) -> list[Propagator]:
        self.length = 2 * (self.nogoods + self.work // SLOW_NOGOOD)
        earnings = {item: (mentions[item.identifier] - self.start[item][0]) / self.nogoods for item in self.members}
        costs = {item: (item.upkeep - self.start[item][1]) / self.work for item in self.members}
        if sum(earnings.values()) >= DOMINANT_EARNINGS:
            return []
        leader = max(self.members, key=earnings.__getitem__)
        ranked = sorted(self.members, key=lambda member: -earnings[member] / (costs[member] + 1e-9))
        allowance = UPKEEP_ALLOWANCE
        self.members = []
        losers: list[Propagator] = []
        for member in ranked:
            credit = LEADER_CREDIT if member is leader else UPKEEP_CREDIT
            earns_keep = costs[member] <= earnings[member] * credit
            if not earns_keep:
                allowance -= costs[member]
            (self.members if earns_keep or allowance >= 0 else losers).append(member)
        return losers


class Payoff:
    def __init__(self, loop: ConflictLoop, judges: bool) -> None:
        self.loop = loop
        self.engine = loop.engine
        self.analysis = loop.analysis
        self.judges = judges
        self.partial_sums: list[PartialSums] = []
        self.sums = ExtensionTrial([], FIRST_TRIAL, [])
        extended = [propagator for propagator in loop.engine.propagators if propagator.extended]
        self.others = ExtensionTrial(extended if judges else [], FIRST_TRIAL, [])
        self.sums_in_use = True
        self.nogoods = self.work = 0
        self.next_retrial = FIRST_RETRIAL
        self.losers: list[Propagator] = []

    def adopt(self, partial_sums: list[PartialSums]) -> None:
        if self.judges:
            self.partial_sums = partial_sums
            self.sums = ExtensionTrial(list(partial_sums), FIRST_TRIAL, [])

    def review(self) -> bool:
        """Call after each turn. Returns whether `apply` has something new to do."""
        nogoods, work = self.loop.nogoods, self.engine.work()
        for trial in [self.others, self.sums] if self.sums_in_use else [self.others]:
            trial.nogoods += nogoods - self.nogoods
            trial.work += work - self.work
            if trial.is_due() and (trial is self.others or len(self.partial_sums) > FEW_SUMS):
                self.losers += trial.dismiss_losers(self._mentions())
        self.nogoods, self.work = nogoods, work
        if nogoods >= self.next_retrial and len(self.sums.members) < len(self.partial_sums) and not self.losers:
            self.next_retrial = RETRIAL_GROWTH * nogoods
            self.sums = ExtensionTrial(list(self.partial_sums), nogoods // RETRIAL_DIVISOR, self._mentions())
            return True
        return bool(self.losers)

    def _mentions(self) -> list[float]:
        """Analysis has not heard of the propagators that came after its last conflict."""
        mentions = self.analysis.mentions
        return mentions + [0.0] * (len(self.engine.propagators) - len(mentions))

    def apply(self, sums_wanted: bool) -> list[Propagator]:
        """Retire the losers, and return them. Sums rest while the search does not follow their order."""
        retired, self.losers = self.losers, []
        for member in retired:
            member.retire()
        self.sums_in_use = sums_wanted
        active = set(self.sums.members) if sums_wanted else ()
        for sums in self.partial_sums:
            sums.set_active(sums in active)
        return retired

    def turn_limit(self) -> int:
        """How much work a turn may take without running far past the end of a trial."""
        pace = self.work // max(self.nogoods, 1)
        return pace * self.sums.length if self.sums.nogoods == 0 and self.nogoods and self.partial_sums else NO_LIMIT
