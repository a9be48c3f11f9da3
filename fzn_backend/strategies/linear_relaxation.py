"""Branch and bound with a linear relaxation, which is built once search has gone on long enough to afford it.

The source is that of propagators/relaxation.py.
"""

from __future__ import annotations

from math import isfinite

from fzn_backend import tuning
from fzn_backend.branching.fractional import FractionalBrancher
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.linears import gather
from fzn_backend.posting.objective import cost_terms
from fzn_backend.posting.relaxation import post_relaxation, relaxation_size
from fzn_backend.propagators.relaxation import Relaxation
from fzn_backend.search.turn import Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.branch_and_bound import BranchAndBound


class RelaxationSearch(BranchAndBound):
    """Its share follows how much of the gap the root closed, and how many of its failures the relaxation finds."""

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share, Turn(follows_best=False), Restart("luby", tuning.LUBY_UNIT))
        self.full_share = share
        self.size = relaxation_size(worker.encoder)
        self.relaxation: Relaxation | None = None
        self.first_bound = worker.encoder.bounds(worker.cost)[0]
        self.root_bound: float | None = None  # on the cost, once the root is solved
        self.failures = 0

    @staticmethod
    def applies(worker: Worker) -> bool:
        return worker.problem.optimises

    def is_ready(self) -> bool:
        saved = self.worker.engine.work() * self.full_share
        return (
            self.size <= tuning.RELAXATION_TERMS
            and saved >= tuning.RELAXATION_SAVINGS * tuning.RELAXATION_WORK * self.size
        )

    def enter(self) -> None:
        super().enter()
        worker = self.worker
        if self.relaxation is None:
            terms, limit = gather(worker.encoder, *cost_terms(worker.encoder, worker.problem.structure, worker.cost))
            self.relaxation = post_relaxation(worker.encoder, terms, limit, worker.cost)
            worker.engine.add_effort(tuning.RELAXATION_WORK * self.size)
            if self.relaxation is None:
                self.size = tuning.RELAXATION_TERMS + 1
                return
            self.style = self.style._replace(branchers=[FractionalBrancher(worker.activity, self.relaxation)])
        self.relaxation.set_active(True)

    def leave(self) -> None:
        if self.relaxation:
            self.relaxation.set_active(False)

    def take_turn(self, work: int) -> None:
        worker, relaxation = self.worker, self.relaxation
        if relaxation is None:
            return
        end, failures = worker.engine.work() + work, worker.loop.failures
        while self.root_bound is None and worker.engine.work() < end:
            relaxation.wake()
            worker.catch_up()
            if relaxation.is_solved():
                scale, _, offset = worker.cost
                bound = scale * relaxation.program.least_cost() + offset
                self.root_bound = max(bound, self.first_bound) if isfinite(bound) else self.first_bound
        if self.root_bound is None:
            self.share *= tuning.UNSOLVED_ROOT_DECAY
            return
        super().take_turn(end - worker.engine.work())
        self.failures += worker.loop.failures - failures
        best = worker.incumbent.cost if worker.incumbent else worker.encoder.bounds(worker.cost)[1]
        closed = min((self.root_bound - self.first_bound) / max(best - self.first_bound, 1), 1)
        found = relaxation.conflicts / (self.failures + 20)
        least, for_gap, for_failures = tuning.RELAXATION_SHARE_TERMS
        self.share = self.full_share * (least + for_gap * closed**3 + for_failures * min(found, 1))
