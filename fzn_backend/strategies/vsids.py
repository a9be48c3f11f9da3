"""Search by VSIDS alone. An odd-numbered worker restarts when its nogoods get worse, the others by Luby's sequence.

The sources are those of branching/activity.py, kernel/reduction.py and restarts.py.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.model.search_plan import Restart
from fzn_backend.search.turn import Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.branch_and_bound import BranchAndBound


class ActivitySearch(BranchAndBound):
    def __init__(self, worker: Worker, share: float) -> None:
        is_focused = worker.role.number % 2 == 1
        style = Turn(restarts_by_lbd=is_focused, follows_best=worker.role.number % 4 < 2)
        restart = Restart("luby", tuning.FOCUSED_LUBY_UNIT if is_focused else tuning.LUBY_UNIT)
        super().__init__(worker, share, style, restart)
