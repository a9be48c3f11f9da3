"""The model's own search, with its own restarts."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.search.turn import Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.branch_and_bound import BranchAndBound


class AnnotatedSearch(BranchAndBound):
    def __init__(self, worker: Worker, share: float, is_free: bool = True) -> None:
        self.follows_order = bool(worker.annotated)
        style = Turn(worker.annotated, bumps_activity=not self.follows_order)
        _, free_patience, own_patience = tuning.STEP_PATIENCE
        patience = free_patience if is_free else 0 if worker.problem.unbounded else own_patience
        super().__init__(worker, share, style, worker.problem.plan.restart, patience)

    @staticmethod
    def applies(worker: Worker) -> bool:
        return bool(worker.problem.plan.phases) and worker.problem.options.branching == "model"
