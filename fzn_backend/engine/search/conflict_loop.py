"""Conflict-driven clause learning (CDCL): propagate, then learn from a conflict or decide.

Source: Ohrimenko, Stuckey and Codish, "Propagation via lazy clause generation", Constraints 14(3), 2009. Here a
literal is a bound on a variable, and needs no Boolean to stand for it.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.engine.kernel.native import DECISION, Literal, Vector, negated
from cython.cimports.fzn_backend.engine.search.outcomes import EXHAUSTED, PAUSED, REFUTED, SOLVED
from cython.cimports.libc.math import exp2

from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.brancher import Brancher, BrancherList
from fzn_backend.engine.kernel.analysis import Analysis
from fzn_backend.engine.kernel.exchange import Exchange
from fzn_backend.engine.kernel.reduction import Reduction
from fzn_backend.engine.search.assumptions import Assumptions
from fzn_backend.engine.search.backtracking import Backtracker
from fzn_backend.engine.search.creep import CreepDetector
from fzn_backend.engine.search.lbd_restarts import LbdRestarts
from fzn_backend.engine.search.turn import Outcome, Turn

OUTCOMES = {PAUSED: Outcome.PAUSED, SOLVED: Outcome.SOLVED, REFUTED: Outcome.REFUTED, EXHAUSTED: Outcome.EXHAUSTED}


class ConflictLoop:
    is_subproblem: bool
    imposed: Literal  # without learning, the bound on the objective, which is set again at every node
    bumps_activity: bool
    follows_longest: bool
    is_aimed: bool  # whether `aim_at` has given VSIDS a solution to follow
    failures: int
    nodes: int
    nogoods: int
    nogood_literals: int
    lbd_total: int
    restarts: int
    opened_at: Vector[int]  # for each level, the failures before its decision
    peak_depth: int
    closed: float  # the part of a binary tree that the conflicts have closed, judging by their depths

    def __init__(
        self, activity: ActivityBrancher, hints: list[Brancher], opener: Brancher, learns: bool, reduction: Reduction
    ) -> None:
        """In a turn that completes, the hints decide first until they are dropped, and then the opener."""
        self.activity = activity
        self.engine = self.activity.engine
        self.trail = self.engine.trail
        self.analysis = Analysis(self.engine)
        self.reduction = reduction
        self.exchange = Exchange(self.engine)
        self.learns = learns
        self.openers = [*hints, opener]
        self.assumptions = Assumptions(self.engine, self.analysis)
        self.backtracker = Backtracker(self.activity, self.analysis)
        self.lbd_restarts = LbdRestarts()
        self.creep = CreepDetector(self.trail)

    def drop_hints(self) -> None:
        self.openers = self.openers[-1:]

    def pin_reasons(self) -> None:
        """Keep the nogoods that the present descent rests on, so that a later turn can come back to it."""
        if self.trail.level:
            self.reduction.pin_reasons()

    def aim_at(self, values: list[int]) -> None:
        """Make VSIDS try these values first."""
        self.activity.targets, self.is_aimed = values, True

    def run(self, turn: Turn) -> Outcome:
        """Search until there is an outcome, or a budget is spent. The trail is left as it then stands."""
        self.begin(turn)
        with cython.nogil:
            outcome = self.explore()
        return OUTCOMES[outcome]

    def begin(self, turn: Turn) -> None:
        if turn.assumptions is not self.assumptions.given:
            self.return_to_root()
            self.assumptions.take(turn)
        branchers = [*self.openers, *turn.branchers, self.activity] if turn.completes else list(turn.branchers)
        self.branchers = BrancherList(branchers)
        self.bumps_activity, self.lbd_restarts.is_enabled = turn.bumps_activity, turn.restarts_by_lbd
        self.activity.follows_best = turn.follows_best
        self.activity.postpone_broad(turn.postpones_broad)
        self.follows_longest = turn.follows_longest and not self.is_aimed
        self.is_subproblem = turn.is_subproblem
        self.analysis.updates_lbd = self.assumptions.are_empty() or self.is_subproblem
        self.failure_limit, self.work_limit = self.failures + turn.failures, self.engine.work() + turn.work

    def return_to_root(self) -> None:
        """Drop all decisions and assumptions. Nothing is propagated."""
        self.backtracker.end_enumeration()
        self.assumptions.drop()

    def core(self) -> list[Literal]:
        """Some assumptions that cannot hold together. Call it straight after a turn was refuted."""
        return self.assumptions.core()

    def explore(self) -> int:
        consistent = True
        while True:
            consistent = consistent and self.trail.assign(self.imposed, DECISION, 0) and self.engine.propagate()
            if consistent and self.trail.level == 0 and not self.assumptions.are_empty():
                consistent = self.assumptions.open_level()
            if not consistent:
                self.failures += 1
                if self.assumptions.are_refuted():
                    return REFUTED
                if not (self.recover() if self.learns else self.backtracker.flip()):
                    return EXHAUSTED
                consistent = True
                continue
            if self.failures >= self.failure_limit or self.engine.work() >= self.work_limit:
                return PAUSED
            if self.reduction.is_due():
                self.reduction.reduce()
            if self.lbd_restarts.is_due(self.failures):
                self.restart()
            if self.branchers.first_to_choose(0) == self.branchers.count:
                return SOLVED
            before = self.trail.entries.size()
            consistent = self.engine.prepare(self.branchers.choice)
            self.activity.is_choice_pending = consistent and self.trail.entries.size() > before
            if consistent and self.trail.entries.size() == before:
                self.decide(self.branchers.choice)

    def decide(self, literal: Literal) -> None:
        """A caller may decide too, after a turn that has found nothing to decide. The same turn can then go on."""
        self.nodes += 1
        self.engine.decide(literal)
        self.opened_at.resize(self.trail.level)
        self.opened_at.push_back(self.failures)
        self.peak_depth = max(self.peak_depth, self.trail.level)

    def recover(self) -> bool:
        """Learn a nogood from the conflict, and jump back to where it propagates. False if search is exhausted."""
        if self.trail.level == 0 or not self.analysis.analyse():
            return self.backtracker.close_branch(self.analysis.conflict_level if self.trail.level else 0)
        self.closed += exp2(-1.0 * self.trail.level)
        self.activity.reward(self.analysis.involved, self.bumps_activity)
        if self.follows_longest:
            self.activity.aim_at_trail(self.analysis.level_start)
        # In a fixed order, a nogood that sums up a large subtree would be costly to learn again.
        worth = 1 if self.bumps_activity else self.failures - self.opened_at[self.trail.level]
        self.backtracker.backtrack(max(self.analysis.backjump_level, self.analysis.enumeration_level))
        self.creep.note_step(negated(self.analysis.nogood[0]))
        lbd = self.analysis.lbd
        if not (self.assumptions.are_empty() or self.assumptions.is_neighbourhood or self.is_subproblem):
            lbd += self.analysis.nogood.size() >> 2  # many assumptions count as one level, which flatters the nogood
        self.engine.nogoods.add_asserting(self.analysis.nogood, lbd, worth)
        self.engine.nogoods.decay()
        self.nogoods += 1
        self.lbd_total += self.analysis.lbd
        self.nogood_literals += self.analysis.nogood.size()
        self.lbd_restarts.record(lbd)
        self.exchange.offer(self.analysis.nogood, lbd)
        return True

    def decisions(self, most: int) -> list[Literal]:
        """The first decisions on the trail, after any assumptions."""
        first = 0 if self.assumptions.are_empty() else 1
        levels = range(first, min(self.trail.level, first + most))
        return [self.engine.literal_at(self.trail.levels[level].entries) for level in levels]

    def restart(self) -> None:
        self.restarts += 1
        self.lbd_restarts.last_restart = self.failures
        self.backtracker.backtrack(self.analysis.enumeration_level if self.assumptions.are_empty() else 1)

    def values(self) -> list[int]:
        """The value of each variable, or its least one."""
        return [self.trail.lower[2 * index] for index in range(self.trail.phases.size())]
