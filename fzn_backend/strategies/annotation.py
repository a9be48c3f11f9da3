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
        # Of its recent turns, to begin with those of the opening.
        self.closed, self.failures = worker.loop.closed, float(worker.loop.failures)

    @staticmethod
    def applies(worker: Worker) -> bool:
        return bool(worker.problem.plan.phases) and worker.problem.options.branching == "model"

    def leave(self) -> None:
        worker = self.worker
        if worker.problem.becomes_free and worker.engine.trail.level:
            worker.loop.reduction.pin_reasons()

    def take_turn(self, work: int) -> None:
        loop = self.worker.loop
        closed, failures = loop.closed, loop.failures
        super().take_turn(work)
        self.closed = tuning.DEPTH_MEMORY * self.closed + loop.closed - closed
        self.failures = tuning.DEPTH_MEMORY * self.failures + loop.failures - failures

    def reserved_part(self) -> float:
        """After the opening: while it decides the first solution, or fails so early that its tree is small."""
        worker = self.worker
        if worker.is_opening or not worker.problem.becomes_free or worker.role.has_company:
            return 0.0
        is_shallow = self.closed * 2**tuning.SHALLOW_DEPTH > self.failures
        return tuning.ANNOTATION_PART if worker.inquiry or is_shallow else 0.0
