"""Branch and bound with a linear relaxation, which is built once search has gone on long enough to afford it."""

from __future__ import annotations

from math import isfinite

from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.linears import gather
from fzn_backend.posting.objective import cost_terms
from fzn_backend.posting.relaxation import post_relaxation, relaxation_size
from fzn_backend.propagators.relaxation import Relaxation
from fzn_backend.search.fractions import FractionBrancher
from fzn_backend.search.strategy import TreeSearch
from fzn_backend.search.worker import Worker

BUILDING_WORK = 500  # for each term
MOST_TERMS = 300_000


class RelaxedSearch(TreeSearch):
    """Its share follows how much of the gap the root closed, and how many of its failures the relaxation finds."""

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share, [], Restart("luby", 100), patience=2)
        self.full_share = share
        self.size = relaxation_size(worker.encoder)
        self.relaxation: Relaxation | None = None
        self.first_bound = worker.encoder.bounds(worker.cost)[0]
        self.root_bound: float | None = None  # on the cost, once the root is solved
        self.failures = 0

    def is_ready(self) -> bool:
        saved = self.worker.engine.work() * self.full_share
        return self.size <= MOST_TERMS and saved >= 1.5 * BUILDING_WORK * self.size

    def enter(self) -> None:
        worker = self.worker
        if self.relaxation is None:
            terms, limit = gather(worker.encoder, *cost_terms(worker.encoder, worker.problem.structure, worker.cost))
            self.relaxation = post_relaxation(worker.encoder, terms, limit, worker.cost)
            worker.engine.add_effort(BUILDING_WORK * self.size)
            if self.relaxation is None:
                self.size = MOST_TERMS + 1
                return
            self.branchers = [FractionBrancher(worker.activity, self.relaxation)]
        self.configure(self.branchers, ordered=False)
        self.target = None
        worker.activity.follows_targets = False
        self.relaxation.set_active(True)

    def leave(self) -> None:
        if self.relaxation:
            self.relaxation.set_active(False)

    def turn(self, work: int) -> None:
        worker, relaxation = self.worker, self.relaxation
        if relaxation is None:
            return
        end, failures = worker.engine.work() + work, worker.descent.failures
        while self.root_bound is None and worker.engine.work() < end:
            relaxation.wake()
            worker.catch_up()
            if relaxation.is_solved():
                scale, _, offset = worker.cost
                bound = scale * relaxation.program.least_cost() + offset
                self.root_bound = max(bound, self.first_bound) if isfinite(bound) else self.first_bound
        if self.root_bound is None:
            self.share *= 0.9
            return
        super().turn(end - worker.engine.work())
        self.failures += worker.descent.failures - failures
        best = worker.known.cost if worker.known else worker.encoder.bounds(worker.cost)[1]
        closed = min((self.root_bound - self.first_bound) / max(best - self.first_bound, 1), 1)
        found = relaxation.conflicts / (self.failures + 20)
        self.share = self.full_share * (0.03 + 6 * closed**3 + 2 * min(found, 1))
