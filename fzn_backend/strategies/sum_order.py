"""Search along the order of the partial sums, where that is not the annotation's.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.posting.encoder import View, transformed
from fzn_backend.search.turn import Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.branch_and_bound import BranchAndBound


def decisions_in_order(worker: Worker) -> list[View]:
    """Each is turned so that its least value suits the objective."""
    costs, roots = worker.problem.structure.costs, worker.problem.order.decisions
    return [transformed(worker.encoder.root_view(root), -1 if costs.get(root, 0) < 0 else 1) for root in roots]


class SumOrderSearch(BranchAndBound):
    follows_order = serves_sums = True

    def __init__(self, worker: Worker, share: float) -> None:
        brancher = worker.brancher(decisions_in_order(worker), "input_order", "indomain_min")
        super().__init__(worker, share, Turn([brancher], bumps_activity=False), None, tuning.STEP_PATIENCE[1])

    @staticmethod
    def applies(worker: Worker) -> bool:
        if not worker.summation.chains:
            return False
        kind, roots = worker.problem.order
        return bool(roots) and (kind != "search" or not worker.problem.plan.phases)

    def urgency(self) -> float:
        """Sums of the cost prune nothing until there is a solution to beat."""
        return tuning.UNBOUNDED_SUM_WEIGHT if self.worker.problem.optimises and self.worker.incumbent is None else 1
