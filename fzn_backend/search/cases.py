"""Search for when nogoods creep over a broad domain, each ruling out one position and no more.

It first decides in which order things lie. What is left are differences and linears, whose cycles fail
wherever in the horizon they are. It then halves the broad domains instead of trying their ends.
"""

from __future__ import annotations

from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.constraints import post_cases
from fzn_backend.search.strategy import TreeSearch
from fzn_backend.search.worker import Worker


class CaseSearch(TreeSearch):
    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share, [], Restart("luby", 100), patience=0)

    def enter(self) -> None:
        worker, engine = self.worker, self.worker.engine
        if not self.branchers:
            post_cases(worker.encoder)
            variables = [2 * index for index in range(engine.variable_count()) if not engine.is_extension(2 * index)]
            views = [(1, worker.cost[1] if own == worker.cost[1] & ~1 else own, 0) for own in variables]
            broad = [(view, 0) for view in views if worker.encoder.size(view) > 2]
            self.branchers = [worker.activity, worker.brancher(broad, "anti_first_fail", "indomain_split")]
        self.configure(self.branchers, ordered=False)
        self.target = None
        worker.activity.postpone_broad(True)

    def leave(self) -> None:
        self.worker.activity.postpone_broad(False)
