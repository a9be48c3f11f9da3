"""Search along the order of the partial sums, where `--sum-order` names one that is not the annotation's.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Turn
from fzn_backend.posting.encoder import View, transformed
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Sums, UnsuitedError


def _decisions_in_order(search: Search) -> list[View]:
    """Each is turned so that its least value suits the objective."""
    costs, roots = search.problem.skeleton.costs, search.problem.order.decisions
    return [transformed(search.encoder.root_view(root), -1 if costs.get(root, 0) < 0 else 1) for root in roots]


class SumOrderSearch(BranchAndBound):
    sums = Sums.PARTIAL

    def __init__(self, search: Search) -> None:
        if search.problem.options.sum_order == "auto" or not search.extensions.summation.partial_sums:
            raise UnsuitedError("no order of partial sums is named")
        kind, roots = search.problem.order
        if not roots or (kind == "search" and search.problem.plan.phases):
            raise UnsuitedError("the annotation follows that order")
        brancher = search.brancher(_decisions_in_order(search), "input_order", "indomain_min")
        super().__init__(search, Turn([brancher], bumps_activity=False), None, tuning.ORDERED_STEP_PATIENCE)

    def is_ready(self) -> bool:
        """Sums of the cost prune nothing until there is a solution to beat."""
        return self.search.incumbent is not None or not self.problem.optimises
