"""Fixes whole decisions by dom/wdeg, while the other searches cannot find a first solution.

Source: Boussemart, Hemery, Lecoutre and Sais, "Boosting systematic search by weighting constraints", ECAI 2004.
Unlike there, constraints have no weights. A variable's weighted degree grows whenever conflict analysis meets one of
its literals, in any of the worker's searches.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search


class WeightedDegreeSearch(BranchAndBound):
    ends_descents = False  # Each decision looks at all the variables.

    def __init__(self, search: Search) -> None:
        super().__init__(search, Turn(bumps_activity=False), Restart("luby", tuning.LUBY_UNIT))

    def is_ready(self) -> bool:
        """Of several workers, every other one tries it, and early."""
        role = self.search.role
        if self.search.incumbent or not self.loop.failures:
            return False
        if role.has_company:
            return role.number % 2 == 1 and self.loop.failures >= tuning.HARD_FAILURES
        return self.engine.work() >= tuning.OPENING_WORK

    def enter(self) -> None:
        super().enter()
        search, skeleton = self.search, self.problem.skeleton
        if not self.style.branchers:
            views = [self.encoder.root_view(root) for root in skeleton.searched or skeleton.primary]
            self.style = self.style._replace(branchers=[search.brancher(views, "dom_w_deg", "indomain_min", degree=1)])
