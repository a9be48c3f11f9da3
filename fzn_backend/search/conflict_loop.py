"""Conflict-driven clause learning (CDCL): propagate, then learn from a conflict or decide.

Sources: Ohrimenko, Stuckey and Codish, "Propagation via lazy clause generation", Constraints 14(3), 2009; for
assumptions, Eén and Sörensson, "An extensible SAT-solver", SAT 2003.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.kernel.native import (
    BROAD,
    DECISION,
    LARGEST,
    PERMANENT,
    Literal,
    Map,
    Vector,
    index_of,
    negated,
    opposite,
    widen,
)
from cython.cimports.fzn_backend.search.outcomes import EXHAUSTED, PAUSED, REFUTED, SOLVED
from cython.cimports.libc.math import exp2

from fzn_backend import tuning
from fzn_backend.branching.activity import ActivityBrancher
from fzn_backend.branching.brancher import Brancher
from fzn_backend.kernel.analysis import Analysis
from fzn_backend.kernel.reduction import Reduction
from fzn_backend.light_typing import TYPE_CHECKING
from fzn_backend.search.exchange import Exchange
from fzn_backend.search.turn import Outcome, Turn

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

OUTCOMES = {PAUSED: Outcome.PAUSED, SOLVED: Outcome.SOLVED, REFUTED: Outcome.REFUTED, EXHAUSTED: Outcome.EXHAUSTED}


class ConflictLoop:
    """All assumptions share decision level 1, so a conflict there refutes them.

    A nogood that rests on assumptions names them, and so holds for good. Those of a neighbourhood are too many for
    that: one activation literal stands for them all, and is made false when they are dropped.

    An enumeration reverses the decisions whose solutions it has all seen. Nothing else records that, so search
    never jumps below the last such level, the enumeration level, until that is exhausted too.
    """

    borrowed: Vector[object]
    assumptions: Vector[Literal]
    scratch: Vector[Literal]
    floor_level: int  # 1 while that level holds the subproblem of an enumeration
    is_subproblem: bool
    imposed: Literal  # without learning, the bound on the objective, which is set again at every node
    choice: Literal
    is_neighbourhood: bool
    activation: int  # a variable: `activation <= n` is the activation literal of the n-th neighbourhood
    slivers: Map  # for each variable, how often a nogood has taken a mere sliver off its broad domain
    is_creeping: bool  # whether that has gone on for long
    bumps_activity: bool
    follows_longest: bool
    is_aimed: bool  # at a solution
    restarts_by_lbd: bool
    failures: int
    nodes: int
    nogoods: int
    nogood_literals: int
    lbd_total: int
    restarts: int
    last_restart: int
    opened_at: Vector[int]  # for each level, the failures before its decision
    peak_depth: int
    closed: float  # the part of a binary tree that the conflicts have closed, judging by their depths
    recent_lbd: float
    usual_lbd: float

    # Inlined in the .pxd.
    borrow: Callable[[Brancher], None]
    consult: Callable[[int], bool]

    def __init__(
        self, activity: ActivityBrancher, hints: list[Brancher], opener: Brancher, learns: bool, keeps_order: bool
    ) -> None:
        """In a turn that completes, the hints decide first until they are dropped, and then the opener."""
        self.activity = activity
        self.engine = self.activity.engine
        self.trail = self.engine.trail
        self.analysis = Analysis(self.engine)
        self.reduction = Reduction(self.engine.nogoods, keeps_order)
        self.exchange = Exchange(self.engine)
        self.learns = learns
        self.openers = [*hints, opener]
        self.assumed: Sequence[Literal] = ()
        self.fast_window, self.slow_window = tuning.LBD_WINDOWS
        self.lbd_margin, self.least_run = tuning.LBD_MARGIN, tuning.LEAST_RUN
        self.most_slivers = tuning.CREEPING_SLIVERS

    def drop_hints(self) -> None:
        self.openers = self.openers[-1:]

    def aim_at(self, values: list[int]) -> None:
        """Make them the ones that VSIDS tries first."""
        self.activity.targets, self.is_aimed = values, True

    def impose(self, literal: Literal) -> None:
        self.imposed = literal

    def run(self, turn: Turn) -> Outcome:
        """Search until there is an outcome, or a budget is spent. The trail is left as it then stands."""
        self.begin(turn)
        return OUTCOMES[self.explore_freely(self.failures + turn.failures, self.engine.work() + turn.work)]

    def begin(self, turn: Turn) -> None:
        if turn.assumptions is not self.assumed:
            self.assume(turn.assumptions, turn.is_neighbourhood)
        self.branchers = [*self.openers, *turn.branchers, self.activity] if turn.completes else list(turn.branchers)
        self.borrowed.clear()
        for brancher in self.branchers:
            self.borrow(brancher)
        self.bumps_activity, self.restarts_by_lbd = turn.bumps_activity, turn.restarts_by_lbd
        self.activity.follows_best = turn.follows_best
        self.activity.postpone_broad(turn.postpones_broad)
        self.follows_longest = turn.follows_longest and not self.is_aimed
        self.is_subproblem = turn.is_subproblem
        self.analysis.updates_lbd = (self.assumptions.empty() or self.is_subproblem) and tuning.UPDATES_LBD > 0

    def assume(self, literals: Sequence[Literal], is_neighbourhood: bool) -> None:
        """Start from the root. The literals are set by `assume_all`, whenever search leaves it."""
        self.return_to_root()
        self.assumed, self.is_neighbourhood = literals, is_neighbourhood
        if is_neighbourhood:
            self.activation = self.activation or self.engine.add_extension(0, 0, LARGEST)
            self.assumptions.push_back((opposite(self.activation), -self.trail.lower[self.activation]))
        for literal in literals:
            self.assumptions.push_back(literal)

    def return_to_root(self) -> None:
        """Drop all decisions and assumptions. Nothing is propagated."""
        self.end_enumeration()
        if self.is_neighbourhood:
            self.trail.conclude((self.activation, self.trail.lower[self.activation] + 1))
        self.assumptions.clear()
        self.assumed, self.is_neighbourhood = (), False
        self.analysis.assumed_entries = 0

    def explore_freely(self, failure_limit: int, work_limit: int) -> int:
        with cython.nogil:
            return self.explore(failure_limit, work_limit)

    def explore(self, failure_limit: int, work_limit: int) -> int:
        consistent = True
        while True:
            consistent = consistent and self.trail.assign(self.imposed, DECISION, 0) and self.engine.propagate()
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
            if self.reduction.is_due():
                self.reduction.reduce()
            if (
                self.restarts_by_lbd
                and self.failures > self.last_restart + self.least_run
                and self.recent_lbd > self.usual_lbd
            ):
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
        """Open level 1 with the assumptions, and propagate. False on a conflict, which `core` can explain."""
        self.trail.open_level()
        left = due = self.assumptions.size()  # a neighbourhood is propagated in batches, which shrink towards the end
        for literal in self.assumptions:
            left -= 1
            if not (self.is_neighbourhood and self.trail.is_false(literal)) and not self.trail.assign(
                literal, DECISION, 0
            ):
                return False
            if left <= due:
                if not self.engine.propagate():
                    return False
                due = left - (left >> 3) if self.is_neighbourhood else left
        self.analysis.assumed_entries = self.trail.entries.size() if self.is_neighbourhood else 0
        return True

    def refutes_assumptions(self) -> bool:
        """Whether the current conflict needs no decision beyond level 1."""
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
        """Learn a nogood from the conflict, and jump back to where it propagates. False if search is exhausted."""
        if self.trail.level == 0 or not self.analysis.analyse():
            return self.close_branch(self.analysis.conflict_level if self.trail.level else 0)
        self.closed += exp2(-1.0 * self.trail.level)
        self.activity.reward(self.analysis.involved, self.bumps_activity)
        if self.follows_longest:
            self.activity.aim_at_trail(self.analysis.level_start)
        # In a fixed order, a nogood that sums up a large subtree would be dear to learn again.
        worth = 1 if self.bumps_activity else self.failures - self.opened_at[self.trail.level]
        self.backtrack(max(self.analysis.backjump_level, self.analysis.enumeration_level))
        self.note_sliver(negated(self.analysis.nogood[0]))
        lbd = self.analysis.lbd + (
            0
            if self.assumptions.empty() or self.is_neighbourhood or self.is_subproblem
            else self.analysis.nogood.size() >> 2
        )
        self.engine.nogoods.add_asserting(self.analysis.nogood, lbd, worth)
        self.engine.nogoods.decay()
        self.nogoods += 1
        self.lbd_total += self.analysis.lbd
        self.nogood_literals += self.analysis.nogood.size()
        self.recent_lbd += (lbd - self.recent_lbd) / self.fast_window
        self.usual_lbd += (self.lbd_margin * lbd - self.usual_lbd) / min(self.nogoods, self.slow_window)
        self.exchange.offer(self.analysis.nogood, lbd)
        return True

    def note_sliver(self, literal: Literal) -> None:
        variable, bound = literal
        if (widen(bound) - self.trail.lower[variable]) * BROAD <= self.trail.width(variable):
            self.slivers[index_of(variable)] += 1
            self.is_creeping = self.is_creeping or self.slivers[index_of(variable)] >= self.most_slivers

    def note_solution(self) -> None:
        """Search is getting somewhere, so it is not creeping."""
        self.slivers.clear()

    def close_branch(self, level: int) -> bool:
        """No new solution lies below the decisions through this level: reverse its own. False at the floor."""
        if level <= self.floor_level:
            self.trail.refuted = self.trail.refuted or level == 0
            return False
        self.backtrack(level)
        self.analysis.enumeration_level = level - 1
        return self.flip()

    def end_enumeration(self) -> None:
        """Return to the root, with a nogood for each decision that an enumeration has reversed."""
        decisions: list[Literal] = []
        nogoods = []
        for position in range(self.trail.entries.size() if self.analysis.enumeration_level else 0):
            entry = self.trail.entries[position]
            if entry.cause == DECISION and entry.level <= self.analysis.enumeration_level:
                if entry.level > len(decisions):
                    decisions.append((entry.variable, entry.bound))
                else:
                    nogoods.append([*decisions, negated((entry.variable, entry.bound))])
        self.backtrack(0)
        for nogood in nogoods:
            self.scratch = nogood
            self.engine.nogoods.add_at_root(self.scratch, PERMANENT)

    def enter_subproblem(self, literals: list[Literal]) -> bool:
        """From the root, after propagation: confine an enumeration to them. False if one is false already."""
        self.trail.open_level()
        self.floor_level = self.analysis.enumeration_level = 1
        for literal in literals:
            if not self.trail.assign(literal, DECISION, 0):
                return False
        return True

    def leave_subproblem(self) -> list[list[Literal]]:
        """Return to the root. The result is what has not been enumerated, in disjoint parts, the largest first."""
        path: list[Literal] = []
        parts = []
        for position in range(self.trail.entries.size()):
            entry = self.trail.entries[position]
            if entry.cause == DECISION and entry.level <= self.analysis.enumeration_level:
                if entry.level > 1 and position == self.trail.levels[entry.level - 1].entries:
                    parts.append([*path, negated((entry.variable, entry.bound))])
                path.append((entry.variable, entry.bound))
        self.floor_level = 0
        self.backtrack(0)
        return [*parts, path]

    def decisions(self, most: int) -> list[Literal]:
        """The first ones, after any assumptions."""
        first = 0 if self.assumptions.empty() else 1
        levels = range(first, min(self.trail.level, first + most))
        return [self.engine.literal_at(self.trail.levels[level].entries) for level in levels]

    def flip(self) -> bool:
        """Take the other branch of the last decision, as plain depth-first search does."""
        if self.trail.level == 0:
            return False
        entry = self.trail.entries[self.trail.levels.back().entries]
        self.backtrack(self.trail.level - 1)
        return self.trail.assign(negated((entry.variable, entry.bound)), DECISION, 0)

    def backtrack(self, level: int) -> None:
        self.engine.backtrack(level)
        self.activity.restore()
        self.analysis.enumeration_level = min(self.analysis.enumeration_level, level)

    def restart(self) -> None:
        self.restarts += 1
        self.last_restart = self.failures
        self.backtrack(self.analysis.enumeration_level if self.assumptions.empty() else 1)

    def core(self) -> list[Literal]:
        """Straight after a turn was refuted: some of its assumptions that cannot hold together."""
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
        """The value of each variable, or its least one."""
        return [self.trail.lower[2 * index] for index in range(self.trail.phases.size())]
