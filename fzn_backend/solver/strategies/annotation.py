"""The model's own search, with its own restarts."""

from __future__ import annotations

from collections.abc import Sequence

from fzn_backend.base import tuning
from fzn_backend.engine.branching.brancher import Brancher
from fzn_backend.engine.search.turn import Turn
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, Sums, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

SHALLOW_DEPTH = 6.5  # The annotation counts as doing well while its conflicts typically come within this depth.
DEPTH_MEMORY = 0.95  # Each turn of the annotation keeps this part of the record of its earlier depths.
ANNOTATION_STEP_PATIENCE = 300  # On its own, the annotation gives this many solutions before it asks for larger steps.


class AnnotatedSearch(BranchAndBound):
    def __init__(self, search: Search, branchers: Sequence[Brancher], is_free: bool, is_alone: bool = True) -> None:
        """It is free beside the strategies of the portfolio, and alone if there are no other workers."""
        problem = search.problem
        lone_patience = 0 if problem.unbounded else ANNOTATION_STEP_PATIENCE
        patience = tuning.ORDERED_STEP_PATIENCE if is_free else lone_patience
        super().__init__(search, Turn(branchers, bumps_activity=not branchers), problem.plan.restart, patience)
        self.sums = Sums.PARTIAL if branchers else Sums.NONE
        self.follows_opening = is_free and is_alone and problem.becomes_free
        # Of its recent turns, to begin with those of the opening.
        self.closed, self.failures = self.loop.closed, float(self.loop.failures)

    @classmethod
    def for_worker(cls, worker: Worker) -> Strategy:
        if not worker.problem.plan.phases or worker.problem.options.branching != "model":
            raise UnsuitedError("there is no annotation to follow")
        return cls(worker, worker.annotated, is_free=True, is_alone=not worker.role.has_company)

    def leave(self) -> None:
        if self.problem.becomes_free:
            self.loop.pin_reasons()

    def take_turn(self, work: int) -> None:
        loop = self.loop
        closed, failures = loop.closed, loop.failures
        super().take_turn(work)
        self.closed = DEPTH_MEMORY * self.closed + loop.closed - closed
        self.failures = DEPTH_MEMORY * self.failures + loop.failures - failures

    def promise(self) -> float:
        """After the opening: while it decides the first solution, or fails so early that its tree is small."""
        is_shallow = self.closed * 2**SHALLOW_DEPTH > self.failures
        return 1.0 if self.follows_opening and (self.search.inquiry or is_shallow) else 0.0
