"""Fixes whole decisions by dom/wdeg, while the other searches cannot find a first solution.

Source: Boussemart, Hemery, Lecoutre and Sais, "Boosting systematic search by weighting constraints", ECAI 2004.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.model.search_plan import Restart
from fzn_backend.search.turn import Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.branch_and_bound import BranchAndBound


class WeightedDegreeSearch(BranchAndBound):
    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share, Turn(bumps_activity=False), Restart("luby", tuning.LUBY_UNIT))

    def is_ready(self) -> bool:
        """Every other worker of several tries it early."""
        worker = self.worker
        if worker.incumbent or worker.loop.failures <= 0:
            return False
        if worker.role.number % 2 and worker.loop.failures > tuning.FRUITLESS_FAILURES:
            return True
        return worker.engine.work() >= tuning.OPENING_WORK and not worker.role.has_company

    def enter(self) -> None:
        super().enter()
        worker, structure = self.worker, self.worker.problem.structure
        if not self.style.branchers:
            views = [worker.encoder.root_view(root) for root in structure.searched or structure.primary]
            self.style = self.style._replace(branchers=[worker.brancher(views, "dom_w_deg", "indomain_min", degree=1)])
