"""Branch and cut by the relaxation of a model with reals. Other strategies let it rest while it prunes nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import NO_LIMIT, Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.solver.strategies.branch_and_cut import BranchAndCut
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

if TYPE_CHECKING:
    from fzn_backend.reals.relaxation.propagator import RealRelaxation


class RealRelaxationSearch(BranchAndCut):
    """Its promise is how many of its failures the relaxation finds."""

    relaxation: RealRelaxation

    def __init__(self, search: Search, relaxation: RealRelaxation) -> None:
        super().__init__(search, Turn(follows_best=False), Restart("luby", tuning.FOCUSED_LUBY_UNIT), patience=NO_LIMIT)
        self.use(relaxation)
        self.failures = self.conflicts = tuning.PRIOR_FAILURES

    @classmethod
    def for_worker(cls, worker: Worker) -> Strategy:
        system = worker.problem.model.reals
        if system is None or not system.needs_relaxation():
            raise UnsuitedError("no reals need it")
        assert worker.completion and worker.completion.relaxation
        return cls(worker, worker.completion.relaxation)

    def promise(self) -> float:
        return min(self.conflicts / self.failures, 1)

    def enter(self) -> None:
        super().enter()
        self.relaxation.may_rest = False
        self.relaxation.wake()

    def leave(self) -> None:
        self.relaxation.may_rest = True

    def relaxed_cost(self) -> float:
        return self.program.bound()

    def gap_above(self, bound: float) -> float:
        """The cost may have no upper bound yet."""
        return min(self.relaxation.box.span(self.search.cost.variable)[1] - bound, 1 + abs(bound))
