"""Branch and cut by the relaxation of a model with reals. Other strategies let it rest while it prunes nothing."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import plus_side
from fzn_backend.engine.search.turn import NO_LIMIT, Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

if TYPE_CHECKING:
    from fzn_backend.reals.relaxation.propagator import RealRelaxation

REAL_CUT_PROGRESS = 0.01  # A round of cuts over reals stalls if it adds less than this part to what all have gained.


class RealRelaxationSearch(BranchAndBound):
    """Its promise is how many of its failures the relaxation finds."""

    def __init__(self, search: Search, relaxation: RealRelaxation) -> None:
        from fzn_backend.reals.relaxation.fractional import MixedBrancher
        from fzn_backend.reals.relaxation.mixed_rounding import MixedRounding

        style = Turn([MixedBrancher(search.loop.activity, relaxation)], follows_best=False)
        super().__init__(search, style, Restart("luby", tuning.FOCUSED_LUBY_UNIT), patience=NO_LIMIT)
        self.relaxation = relaxation
        self.failures = self.conflicts = tuning.PRIOR_FAILURES
        self.rounding = MixedRounding(relaxation, plus_side(search.cost.variable) or -1)
        self.stalls = 0 if tuning.ROUNDED_PATH and not all(self.rounding.is_real) else tuning.CUT_STALLS
        self.first_bound, self.last_bound = inf, -inf
        self.cut_for: Solution | None = None  # the first incumbent that it has seen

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

    def take_turn(self, work: int) -> None:
        end, failures, conflicts = self.engine.work() + work, self.loop.failures, self.relaxation.conflicts
        if self.search.incumbent and not self.cut_for:  # the first cost bounds more of the reals
            self.stalls, self.cut_for = min(self.stalls, tuning.CUT_STALLS - 1), self.search.incumbent
        while self.stalls < tuning.CUT_STALLS and self.engine.work() < end:
            self._cut_root()
        if self.stalls >= tuning.CUT_STALLS or not self.search.incumbent:
            super().take_turn(max(end - self.engine.work(), work // 2))
        self.failures += self.loop.failures - failures
        self.conflicts += self.relaxation.conflicts - conflicts

    def _cut_root(self) -> None:
        """One round. It is a stall if the last has hardly raised the bound."""
        relaxation = self.relaxation
        self.loop.return_to_root()
        relaxation.wake()
        self.search.catch_up()
        if relaxation.is_unfinished():
            return
        bound = relaxation.bound()
        first = self.first_bound = min(self.first_bound, bound)
        has_risen = bound - self.last_bound > REAL_CUT_PROGRESS * (bound - first)
        self.stalls, self.last_bound = 0 if has_risen else self.stalls + 1, bound
        count = self.rounding.separate() if relaxation.is_optimal() else 0
        self.engine.add_effort(tuning.PIECE_TERM_WORK * self.rounding.steps // 3)
        if count:
            self.encoder.applied["mixed rounding cuts"] += count
        else:
            self.stalls = tuning.CUT_STALLS
