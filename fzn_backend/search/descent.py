"""The inner loop of every search: propagate, learn from a conflict or decide, and restart when due."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_backend.kernel.native import (
    BROAD,
    DECISION,
    LARGEST,
    PERMANENT,
    Literal,
    Map,
    Vector,
    negated,
    widen,
)
from cython.cimports.fzn_backend.search.rules import EXHAUSTED, PAUSED, REFUTED, SOLVED

from fzn_backend.kernel.analysis import Analysis
from fzn_backend.kernel.forgetting import Forgetting
from fzn_backend.search.activity import ActivityBrancher
from fzn_backend.search.brancher import Brancher
from fzn_backend.search.outcome import Outcome

if TYPE_CHECKING:
    from collections.abc import Callable

OUTCOMES = {PAUSED: Outcome.PAUSED, SOLVED: Outcome.SOLVED, REFUTED: Outcome.REFUTED, EXHAUSTED: Outcome.EXHAUSTED}


class Descent:
    """All assumptions share decision level 1, so a conflict there refutes them.

    An enumeration reverses the decisions whose solutions it has all seen. Nothing else records that,
    so search stays above the last such level, the floor, until that is exhausted too.
    """

    borrowed: Vector[object]
    assumptions: Vector[Literal]
    scratch: Vector[Literal]
    exports: Vector[Literal]  # short nogoods for other workers, each ended by the true literal
    shared_variables: int  # signed variables below this are the same in all workers
    shared_glue: int  # a nogood within this is exported, unless its length is over the square of it
    demand: Literal  # without learning, the bound on the objective, imposed at every node
    choice: Literal
    lenient: bool  # whether an assumption that is already false is passed over
    epoch: int  # a variable whose bound stands for such assumptions in nogoods, and moves on when they are dropped
    slivers: Map  # for each variable, how often a nogood has taken a mere sliver off its broad domain
    is_creeping: bool  # whether that has gone on for long
    scoring: bool
    restarts_by_glue: bool
    failures: int
    nodes: int
    nogoods: int
    nogood_literals: int
    restarts: int
    last_restart: int
    opened_at: Vector[int]  # for each level, the failures before its decision
    peak_depth: int
    recent_glue: float
    usual_glue: float

    # Inlined in the .pxd.
    borrow: Callable[[Brancher], None]
    consult: Callable[[int], bool]

    def __init__(self, activity: ActivityBrancher, learns: bool) -> None:
        self.activity = activity
        self.engine = self.activity.engine
        self.trail = self.engine.trail
        self.analysis = Analysis(self.engine)
        self.forgetting = Forgetting(self.engine.nogoods)
        self.learns = learns
        self.branch_by([])

    def branch_by(self, branchers: list[Brancher], completes: bool = True) -> None:
        """Activity search decides whatever these leave open, or else that counts as solved."""
        self.branchers = [*branchers, self.activity] if completes else branchers
        self.borrowed.clear()
        for brancher in self.branchers:
            self.borrow(brancher)

    def assume(self, literals: list[Literal]) -> None:
        self.leave_floor()
        if self.lenient:
            self.trail.conclude((self.epoch, self.trail.lower[self.epoch] + 1))
        self.assumptions = literals
        self.lenient = False
        self.analysis.granted = 0

    def assume_for_now(self, literals: list[Literal]) -> None:
        """Those that are false by their turn are passed over. Nogoods are short, and void once these are dropped."""
        self.assume([])
        self.epoch = self.epoch or self.engine.add_extension(0, 0, LARGEST)
        self.assumptions = [(self.epoch ^ 1, -self.trail.lower[self.epoch]), *literals]
        self.lenient = True

    def run(self, failures: int, work: int) -> Outcome:
        """Search until there is an outcome, or either budget is spent. A later call goes on from there."""
        return OUTCOMES[self.explore_freely(self.failures + failures, self.engine.work() + work)]

    def explore_freely(self, failure_limit: int, work_limit: int) -> int:
        with cython.nogil:
            return self.explore(failure_limit, work_limit)

    def explore(self, failure_limit: int, work_limit: int) -> int:
        consistent = True
        while True:
            consistent = consistent and self.trail.assign(self.demand, DECISION, 0) and self.engine.propagate()
            if consistent and self.trail.level == 0 and not self.assumptions.empty():
                consistent = self.assume_all()
            if not consistent:
                self.failures += 1
                if not self.assumptions.empty() and self.refutes_assumptions():
                    return REFUTED
                if not (self.recover() if self.learns else self.flip()):
                    return EXHAUSTED
                consistent = True
                continue
            if self.failures >= failure_limit or self.engine.effort + self.engine.nogoods.visits >= work_limit:
                return PAUSED
            if self.forgetting.is_due():
                self.forgetting.reduce()
            if self.restarts_by_glue and self.failures > self.last_restart + 50 and self.recent_glue > self.usual_glue:
                self.restart()
            if not self.choose():
                return SOLVED
            before = self.trail.entries.size()
            consistent = self.engine.prepare(self.choice)
            self.activity.is_choice_pending = consistent and self.trail.entries.size() > before
            if consistent and self.trail.entries.size() == before:
                self.decide(self.choice)

    def decide(self, literal: Literal) -> None:
        self.nodes += 1
        self.engine.decide(literal)
        self.opened_at.resize(self.trail.level)
        self.opened_at.push_back(self.failures)
        self.peak_depth = max(self.peak_depth, self.trail.level)

    def assume_all(self) -> bool:
        self.trail.open_level()
        left = due = self.assumptions.size()  # lenient ones are propagated in batches, which shrink towards the end
        for literal in self.assumptions:
            left -= 1
            if not (self.lenient and self.trail.is_false(literal)) and not self.trail.assign(literal, DECISION, 0):
                return False
            if left <= due:
                if not self.engine.propagate():
                    return False
                due = left - (left >> 3) if self.lenient else left
        self.analysis.granted = self.trail.entries.size() if self.lenient else 0
        return True

    def refutes_assumptions(self) -> bool:
        if self.trail.level <= 1:
            return self.trail.level == 1
        self.engine.explain_failure()  # a propagator that rested may report an older conflict
        return 0 <= self.analysis.begin() < self.trail.levels[1].entries

    def choose(self) -> bool:
        index = 0
        while index < self.borrowed.size() and not self.consult(index):
            index += 1
        return index < self.borrowed.size()

    def recover(self) -> bool:
        if self.trail.level == 0 or not self.analysis.analyse():
            return self.close_branch(self.analysis.conflict_level if self.trail.level else 0)
        self.activity.reward(self.analysis.involved, self.scoring)
        # In a fixed order, a nogood that sums up a large subtree would be dear to learn again.
        worth = 1 if self.scoring else self.failures - self.opened_at[self.trail.level]
        self.backtrack(max(self.analysis.backjump_level, self.analysis.floor))
        self.note_sliver(negated(self.analysis.nogood[0]))
        glue = self.analysis.glue + (
            0 if self.assumptions.empty() or self.lenient else self.analysis.nogood.size() >> 2
        )
        self.engine.nogoods.add_asserting(self.analysis.nogood, glue, worth)
        self.engine.nogoods.decay()
        self.nogoods += 1
        self.nogood_literals += self.analysis.nogood.size()
        self.recent_glue += (glue - self.recent_glue) / 32
        self.usual_glue += (1.1 * glue - self.usual_glue) / min(self.nogoods, 4096)
        if self.analysis.nogood.size() <= self.shared_glue * (self.shared_glue if glue <= self.shared_glue else 1):
            self.export()
        return True

    def note_sliver(self, literal: Literal) -> None:
        variable, bound = literal
        if (widen(bound) - self.trail.lower[variable]) * BROAD <= self.trail.width(variable):
            self.slivers[variable >> 1] += 1
            self.is_creeping = self.is_creeping or self.slivers[variable >> 1] >= 500

    def forgive_slivers(self) -> None:
        """Search is getting somewhere."""
        self.slivers.clear()

    def close_branch(self, level: int) -> bool:
        """No new solution lies below the decisions through this level: reverse its own. False at the root."""
        if level == 0:
            self.trail.refuted = True
            return False
        self.backtrack(level)
        self.analysis.floor = level - 1
        return self.flip()

    def leave_floor(self) -> None:
        """Return to the root, with a nogood for each decision that an enumeration has reversed."""
        decisions: list[Literal] = []
        nogoods = []
        for position in range(self.trail.entries.size() if self.analysis.floor else 0):
            entry = self.trail.entries[position]
            if entry.cause == DECISION and entry.level <= self.analysis.floor:
                if entry.level > len(decisions):
                    decisions.append((entry.variable, entry.bound))
                else:
                    nogoods.append([*decisions, negated((entry.variable, entry.bound))])
        self.backtrack(0)
        for nogood in nogoods:
            self.scratch = nogood
            self.engine.nogoods.add_at_root(self.scratch, PERMANENT)

    def flip(self) -> bool:
        """Take the other branch of the last decision, as plain depth-first search does."""
        if self.trail.level == 0:
            return False
        entry = self.trail.entries[self.trail.levels.back().entries]
        self.backtrack(self.trail.level - 1)
        return self.trail.assign(negated((entry.variable, entry.bound)), DECISION, 0)

    def export(self) -> None:
        size = self.exports.size()
        for literal in self.analysis.nogood:
            if literal[0] >= self.shared_variables or self.trail.extension_of[literal[0] >> 1] >= 0:
                self.exports.resize(size)
                break
            self.exports.push_back(literal)
        else:
            self.exports.push_back((0, 0))

    def adopt(self, literals: list[Literal]) -> None:
        """Take in another worker's exports. Only at the root."""
        self.scratch.clear()
        for literal in literals:
            if literal[0]:
                self.scratch.push_back(literal)
            else:
                self.engine.nogoods.add_at_root(self.scratch, 3)
                self.scratch.clear()

    def backtrack(self, level: int) -> None:
        self.engine.backtrack(level)
        self.activity.restore()
        self.analysis.floor = min(self.analysis.floor, level)

    def restart(self) -> None:
        self.restarts += 1
        self.last_restart = self.failures
        self.backtrack(self.analysis.floor if self.assumptions.empty() else 1)

    def core(self) -> list[Literal]:
        """After a refutation: assumptions that cannot hold together."""
        failed = self.trail.failed
        if failed.cause == DECISION:
            self.engine.explanation.literals.assign(1, negated((failed.variable, failed.bound)))
        else:
            self.engine.explain_failure()
        self.analysis.reduce_to_decisions()
        if failed.cause == DECISION:
            self.analysis.nogood.push_back((failed.variable, failed.bound))
        return list(self.analysis.nogood)

    def values(self) -> list[int]:
        """The value of each unsigned variable, or its least one."""
        return [self.trail.lower[2 * index] for index in range(self.trail.phases.size())]
