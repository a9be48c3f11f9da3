"""Branch and cut on a linear relaxation, of integers or of reals: rounds of cuts, the tree, dives and RINS.

Every cut is derived from the root's bounds, so it holds all over the tree, wherever its point lies.
"""

from __future__ import annotations

from math import isfinite
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import NO_LIMIT
from fzn_backend.lp.simplex.fractional import FractionalBrancher
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.strategies.diving import Diver
from fzn_backend.solver.strategies.large_neighbourhood import LargeNeighbourhoodSearch
from fzn_backend.solver.strategies.neighbourhoods import InducedNeighbourhoods

if TYPE_CHECKING:
    from fzn_backend.lp.cuts.pool import CutPool
    from fzn_backend.lp.simplex.relaxation import Relaxation
    from fzn_backend.reals.relaxation.propagator import RealRelaxation
    from fzn_backend.solver.sharing.messenger import Messenger

CUTTING_TURNS = 8  # After this many turns, cuts get only half of each.
LEADING_TURNS = 100  # It has all the work for at most this many turns.
TREE_CUT_PART = 0.15  # Cuts in the tree take at most this part of the work there.
CUT_PROGRESS = 0.003  # A round of cuts stalls if it closes less than this part of the gap.
CUT_WORTH = 0.05  # The long cuts stay only if all the cuts together have closed this part of the gap.
DIVING_PERIOD = 3  # One in this many turns seeks solutions instead of a proof.
CUTTING_RATIO = 3  # Between its dives, the root of a nearly linear model is cut for this many times as long.
EARLY_DIVE = 10  # A dive at the root of a nearly linear model gets this many times the work that is done by then.


class BranchAndCut(BranchAndBound):
    """A subclass hands its relaxation to `use`, and says what the costs mean."""

    messenger: Messenger | None = None  # if cuts are shared with the other workers
    size = 0  # how many terms the building of the separators is charged for
    root_bound: float | None = None  # on the cost, once the root is solved
    uncut_bound = 0.0
    pool: CutPool | None = None
    stalls = 0  # rounds of cuts in a row that did not move the bound
    turns = failures = conflicts = tree_work = tree_cut_work = 0  # of this strategy alone
    next_dive = 0  # the work at which it next dives between rounds of cuts
    dive_savings = dive_work = 0  # the work that has been saved up for the next dive, and that it is expected to take

    def use(self, relaxation: Relaxation | RealRelaxation) -> None:
        self.relaxation, self.program = relaxation, relaxation.program
        self.brancher = FractionalBrancher(self.loop.activity, self.program)
        self.style = self.style._replace(branchers=[self.brancher])
        self.diver = Diver(self.search, relaxation, self.brancher)
        self.induced = InducedNeighbourhoods(self.search, self.program)
        self.rins = LargeNeighbourhoodSearch(self.search, self.induced) if self.problem.optimises else None
        self.has_integers = sum(self.program.is_real) < len(self.program.variables)

    def relaxed_cost(self) -> float:
        """By the last solve, roughly."""
        raise NotImplementedError

    def gap_above(self, bound: float) -> float:
        """How far that bound on the cost is from ending the search."""
        raise NotImplementedError

    def leads(self) -> bool:
        """In a nearly linear model the others gain little before the root is cut, but for a first solution."""
        return (
            self.stalls < tuning.CUT_STALLS
            and self.search.incumbent is not None
            and self.problem.is_nearly_linear
            and self.turns < LEADING_TURNS
        )

    def take_turn(self, work: int) -> None:
        if self.search.role.has_company:  # each slice starts at the root, so it must outlast a solve
            work = max(work, tuning.SIMPLEX_WORK)
        end, failures, conflicts = self.engine.work() + work, self.loop.failures, self.program.conflicts
        self.turns += 1
        if self.has_integers:
            self._cut_root(end - work // 2 if self.turns > CUTTING_TURNS and not self.leads() else end)
            if self.root_bound is None:
                return
        if self.engine.work() >= end:
            return
        if (
            self.has_integers
            and self.turns % (DIVING_PERIOD - self.problem.is_nearly_linear) == 0
            and not self.has_question()
        ):
            self._seek_solutions(end)
        else:
            self._branch(end)
        self.failures += self.loop.failures - failures
        self.conflicts += self.program.conflicts - conflicts

    def _branch(self, end: int) -> None:
        start, self.brancher.tries = self.engine.work(), True
        super().take_turn(end - start)
        self.tree_work += self.engine.work() - start
        self.brancher.tries = False
        self._cut_node()

    def restart(self) -> None:
        self._cut_node()
        super().restart()

    def _cut_node(self) -> None:
        """Search is about to leave the node anyway."""
        if self.pool and self.tree_cut_work <= TREE_CUT_PART * self.tree_work:
            start = self.engine.work()
            self._separate(is_root=False)
            self.tree_cut_work += self.engine.work() - start

    def _cut_root(self, end: int) -> None:
        """Solve the root, and add rounds of cuts until they stall."""
        if self.stalls >= tuning.CUT_STALLS and self.turns.bit_count() == 1:  # search has tightened the root since
            self.stalls -= 1
        while self.stalls < tuning.CUT_STALLS and self._solve_root(end):
            last, bound = self.root_bound, self.relaxed_cost()
            if last is None:
                self.uncut_bound = bound
            else:
                self.stalls = 0 if bound > last + CUT_PROGRESS * self.gap_above(last) else self.stalls + 1
            self.root_bound, self.induced.guide = bound, self.program.values()
            if self.engine.work() >= self.next_dive:
                self._dive_early()
            if not all(map(isfinite, self.induced.guide)) or not self._separate(is_root=True):
                self.stalls = tuning.CUT_STALLS
            is_gain_small = bound < self.uncut_bound + CUT_WORTH * self.gap_above(self.uncut_bound)
            if self.pool and self.stalls >= tuning.CUT_STALLS and is_gain_small:
                self.pool.forget_long()
            if self.stalls >= tuning.CUT_STALLS and self.next_dive < NO_LIMIT:
                self.diver.dives = 0
                self._dive_early()
                self.next_dive = NO_LIMIT

    def _dive_early(self) -> None:
        if self.problem.is_nearly_linear and not self.has_question():
            start = self.engine.work()
            self.diver.dive(EARLY_DIVE * start)
            self.next_dive = self.engine.work() + CUTTING_RATIO * (self.engine.work() - start)
            self._solve_root(self.next_dive + tuning.SIMPLEX_WORK)

    def _solve_root(self, end: int) -> bool:
        self.assumptions = ()
        while self.engine.work() < end:
            self.loop.return_to_root()
            self.relaxation.wake()
            self.search.catch_up()
            if self.program.is_solved():
                return True
        return False

    def _separate(self, is_root: bool) -> bool:
        """Cut off the relaxation's last solution. It returns to the root, and says whether it has added any cut."""
        from fzn_backend.lp.rows.separators import cut_pool

        if not (tuning.CUTS_A_ROUND and self.program.is_optimal()):
            return False
        self.relaxation.is_paused = True
        try:
            self.search.catch_up()
            if self.pool is None:
                self.pool = cut_pool(self.encoder, self.program)
                self.engine.add_effort(tuning.CUT_POOL_WORK * self.size)
            offered = self.pool.from_variables(self.messenger.take_cuts()) if self.messenger else []
            cuts, steps = self.pool.separate(self.relaxation.spans(), is_root, offered, is_root and self.stalls > 0)
        finally:
            self.relaxation.is_paused = False
        self.relaxation.wake()
        self.engine.add_effort(tuning.CUT_WORK * steps)
        if self.messenger:
            for terms, limit in self.pool.over_variables(set(cuts).difference(offered)):
                self.messenger.send_cut(terms, limit)
        return bool(cuts)

    def _seek_solutions(self, end: int) -> None:
        """Dive, and then search where the root's solution and the incumbent differ."""
        self.assumptions = ()
        self.search.catch_up()
        self.dive_savings += max(end - self.engine.work(), 0)
        if self.dive_savings >= self.dive_work:
            self._dive()
        if self.rins:
            self.rins.style = self.style._replace(work=end - self.engine.work())
            self.rins.take_turn(self.rins.style.work)

    def _dive(self) -> None:
        """A dive that is cut short finds nothing, so the next one then waits for twice the work."""
        start = self.engine.work()
        is_over = self.diver.dive(self.dive_savings)
        self.dive_savings, self.dive_work = 0, (1 if is_over else 2) * (self.engine.work() - start)
