"""Search by VSIDS alone, in a stable mode that stays near good assignments and a focused one that restarts often.

Source: Biere and Fleury, "Chasing target phases", Pragmatics of SAT 2020.
Unlike there, the phases are never reset (rephasing), both modes share one order of activity, and the incumbent replaces
the target phases once there is one.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Sums, UnsuitedError


class ActivitySearch(BranchAndBound):
    """It aims at the incumbent, or until there is one at the longest trail."""

    def __init__(self, search: Search, follows_longest: bool = True) -> None:
        self.activity = search.loop.activity
        style = Turn(follows_longest=follows_longest and search.problem.uses_portfolio)
        super().__init__(search, style, Restart("luby", tuning.LUBY_UNIT))

    def take_turn(self, work: int) -> None:
        self.activity.forget_longest()
        super().take_turn(work)


class FocusedSearch(BranchAndBound):
    """It keeps to the saved phases, and restarts when its nogoods get worse."""

    breaks_symmetries = True

    def __init__(self, search: Search) -> None:
        style = Turn(restarts_by_lbd=True, follows_best=False)
        super().__init__(search, style, Restart("luby", tuning.FOCUSED_LUBY_UNIT))

    def is_ready(self) -> bool:
        """Its restarts would only repeat the long descents of an easy model."""
        return self.loop.failures >= tuning.HARD_FAILURES


class SumTreeSearch(FocusedSearch):
    """It also branches on trees of sums over the linears that explain the most (engine/propagators/sum_tree.py)."""

    sums = Sums.TREES

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if self.problem.options.learning == "basic":
            raise UnsuitedError("learning is basic")
        self.trees = search.extensions.trees
        self.next_look = tuning.TREE_NOGOODS  # at the linears, in nogoods

    def is_ready(self) -> bool:
        if self.loop.nogoods >= self.next_look:
            self.next_look *= 2
            self.trees.choose(self.loop.nogoods)
        return self.trees.has_any()
