"""Branch and bound by the relaxation of a model with reals. Other strategies let it rest while it prunes nothing."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.light_typing import TYPE_CHECKING
from fzn_backend.model.search_plan import Restart
from fzn_backend.search.turn import NO_LIMIT, Turn
from fzn_backend.strategies.branch_and_bound import BranchAndBound
from fzn_backend.worker.interface import Search
from fzn_backend.worker.strategy import Strategy
from fzn_backend.worker.worker import Worker

if TYPE_CHECKING:
    from fzn_backend.reals.relaxation import RealRelaxation


class RealRelaxationSearch(BranchAndBound):
    """Its share follows how many of its failures the relaxation finds."""

    is_sliced = False

    def __init__(self, search: Search, share: float, relaxation: RealRelaxation) -> None:
        from fzn_backend.reals.fractional import MixedBrancher

        style = Turn([MixedBrancher(search.loop.activity, relaxation)], follows_best=False)
        super().__init__(search, share, style, Restart("luby", tuning.FOCUSED_LUBY_UNIT), patience=NO_LIMIT)
        self.relaxation = relaxation
        self.failures = self.conflicts = tuning.PRIOR_FAILURES

    @classmethod
    def for_worker(cls, worker: Worker, share: float) -> Strategy:
        assert worker.completion and worker.completion.relaxation
        return cls(worker, share, worker.completion.relaxation)

    @staticmethod
    def applies(search: Search) -> bool:
        system = search.problem.model.reals
        return system is not None and system.needs_relaxation()

    def urgency(self) -> float:
        return tuning.LEAST_RELAXATION_WEIGHT + self.conflicts / self.failures

    def enter(self) -> None:
        super().enter()
        self.relaxation.may_rest = False
        self.relaxation.wake()

    def leave(self) -> None:
        self.relaxation.may_rest = True

    def take_turn(self, work: int) -> None:
        failures, conflicts = self.loop.failures, self.relaxation.conflicts
        super().take_turn(work)
        self.failures += self.loop.failures - failures
        self.conflicts += self.relaxation.conflicts - conflicts
