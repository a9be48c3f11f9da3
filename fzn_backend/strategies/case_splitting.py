"""Search for when nogoods creep over a broad domain, each ruling out one position and no more.

It first decides in which order things lie. What is left are differences and linears, whose cycles fail
wherever in the horizon they are. It then halves the broad domains instead of trying their ends.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.kernel.signs import plus_side
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.constraints import post_cases
from fzn_backend.search.turn import Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.branch_and_bound import BranchAndBound


class CaseSplitting(BranchAndBound):
    admits_case_splitting = False

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share, Turn(postpones_broad=True), Restart("luby", tuning.LUBY_UNIT), patience=0)

    def enter(self) -> None:
        super().enter()
        worker, engine = self.worker, self.worker.engine
        if not self.style.branchers:
            post_cases(worker.encoder)
            variables = [own for own in range(0, 2 * engine.variable_count(), 2) if not engine.is_extension(own)]
            views = [(1, worker.cost[1] if own == plus_side(worker.cost[1]) else own, 0) for own in variables]
            broad = [view for view in views if worker.encoder.size(view) > 2]
            halving = worker.brancher(broad, "anti_first_fail", "indomain_split")
            self.style = self.style._replace(branchers=[worker.activity, halving])
