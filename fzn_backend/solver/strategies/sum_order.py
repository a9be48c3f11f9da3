"""Search along the order of the partial sums, where `--sum-order` names one that is not the annotation's.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Turn
from fzn_backend.posting.encoder import View, transformed
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search

UNBOUNDED_SUM_WEIGHT = 0.1  # Search along the sums has this part of its share until there is a cost to beat.


def _decisions_in_order(search: Search) -> list[View]:
    """Each is turned so that its least value suits the objective."""
    costs, roots = search.problem.skeleton.costs, search.problem.order.decisions
    return [transformed(search.encoder.root_view(root), -1 if costs.get(root, 0) < 0 else 1) for root in roots]


class SumOrderSearch(BranchAndBound):
    follows_order = serves_sums = True

    def __init__(self, search: Search, share: float) -> None:
        brancher = search.brancher(_decisions_in_order(search), "input_order", "indomain_min")
        super().__init__(search, share, Turn([brancher], bumps_activity=False), None, tuning.ORDERED_STEP_PATIENCE)

    @staticmethod
    def applies(search: Search) -> bool:
        if search.problem.options.sum_order == "auto" or not search.extensions.summation.partial_sums:
            return False
        kind, roots = search.problem.order
        is_annotation = kind == "search" and bool(search.problem.plan.phases)
        return bool(roots) and not is_annotation

    def urgency(self) -> float:
        """Sums of the cost prune nothing until there is a solution to beat."""
        return UNBOUNDED_SUM_WEIGHT if self.problem.optimises and self.search.incumbent is None else 1
