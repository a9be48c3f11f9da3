"""`--learning auto`: which extensions are worth their upkeep, judged by counters and never by the clock.

An extension earns the share of nogood literals that are its own, and costs the share of all
work that went into keeping its literals up to date. One that earns twice its cost stays. The others
share a small allowance, the best earners first, and those that it does not cover are retired.
Keeping one too long costs a constant factor and dropping one can cost an exponential one, so the
best earner gets credit, and all stay while they make up most of the nogoods.
"""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.kernel.propagator import Propagator
from fzn_backend.propagators.partial_sums import PartialSums
from fzn_backend.search.descent import Descent

FIRST_TRIAL = 100  # nogoods before the first verdict; each later trial is twice as long
ALLOWANCE = 0.03  # of all work
DOMINANT = 0.6  # of all nogood literals
LEADER_CREDIT = 8


class Trial:
    """The counters of some extensions over the stretches of search in which they were in use."""

    def __init__(self, members: list[Propagator]) -> None:
        self.members = members
        self.length = FIRST_TRIAL
        self.nogoods = 0
        self.work = 0

    def losers(self, mentions: list[float]) -> list[Propagator]:
        self.length = 2 * self.nogoods
        earnings = {member: mentions[member.identifier] / self.nogoods for member in self.members}
        costs = {member: member.upkeep / self.work for member in self.members}
        if sum(earnings.values()) >= DOMINANT:
            return []
        leader = max(self.members, key=earnings.__getitem__)
        allowance, losers = ALLOWANCE, []
        for member in sorted(self.members, key=lambda member: -earnings[member] / (costs[member] + 1e-9)):
            if costs[member] > earnings[member] * (LEADER_CREDIT if member is leader else 0.5):
                allowance -= costs[member]
                if allowance < 0:
                    losers.append(member)
        return losers


class Payoff:
    def __init__(self, descent: Descent, judges: bool) -> None:
        self.descent = descent
        self.judges = judges
        extended = [propagator for propagator in descent.engine.propagators if propagator.extended]
        self.sums = Trial([member for member in extended if isinstance(member, PartialSums)])
        self.others = Trial([member for member in extended if not isinstance(member, PartialSums)])
        self.sums_in_use = True
        self.nogoods = self.work = 0
        self.on_retired: Callable[[list[Propagator]], None] = lambda _: None

    def use_sums(self, wanted: bool) -> None:
        """Only at the root."""
        if self.judges and wanted != self.sums_in_use:
            self.sums_in_use = wanted
            for chain in self.sums.members:
                assert isinstance(chain, PartialSums)
                chain.set_active(wanted)

    def review(self) -> list[Propagator]:
        """Call after each turn. Returns the extensions that should be retired."""
        nogoods, work = self.descent.nogoods, self.descent.engine.work()
        losers = []
        for trial in (self.others, self.sums)[: 1 + self.sums_in_use] if self.judges else ():
            trial.nogoods += nogoods - self.nogoods
            trial.work += work - self.work
            if trial.members and trial.nogoods >= trial.length:
                losers += trial.losers(self.descent.analysis.mentions)
        self.nogoods, self.work = nogoods, work
        return losers

    def retire(self, losers: list[Propagator]) -> None:
        """Only at the root."""
        if losers:
            for member in losers:
                member.retire()
            gone = set(losers)
            for trial in (self.sums, self.others):
                trial.members = [member for member in trial.members if member not in gone]
            self.on_retired(losers)
