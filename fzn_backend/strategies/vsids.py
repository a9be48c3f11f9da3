"""Search by VSIDS alone, in a stable mode that stays near good assignments and a focused one that restarts often.

Source: Biere and Fleury, "Chasing target phases", Pragmatics of SAT 2020.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.model.search_plan import Restart
from fzn_backend.search.turn import Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.branch_and_bound import BranchAndBound


class ActivitySearch(BranchAndBound):
    """It aims at the incumbent, or until there is one at the longest trail."""

    def __init__(self, worker: Worker, share: float) -> None:
        is_free = worker.problem.is_free or (worker.problem.becomes_free and not worker.is_opening)
        style = Turn(follows_longest=is_free and bool(tuning.FOLLOWS_LONGEST))
        super().__init__(worker, share, style, Restart("luby", tuning.LUBY_UNIT))

    def take_turn(self, work: int) -> None:
        self.worker.activity.forget_longest()
        super().take_turn(work)


class FocusedSearch(BranchAndBound):
    """It keeps to the saved phases, and restarts when its nogoods get worse."""

    def __init__(self, worker: Worker, share: float) -> None:
        style = Turn(restarts_by_lbd=True, follows_best=False)
        super().__init__(worker, share, style, Restart("luby", tuning.FOCUSED_LUBY_UNIT))

    def is_ready(self) -> bool:
        """Its restarts would only repeat the long descents of an easy model."""
        return self.worker.loop.failures >= tuning.FOCUSED_PATIENCE
