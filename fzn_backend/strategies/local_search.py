"""Local search by weighted violations, for models of linears and clauses. The kernel checks what it comes up with.

The source is that of search/violations.py.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.kernel.signs import index_of, opposite
from fzn_backend.posting.relaxation import relaxation_size
from fzn_backend.search.sharing import Solution
from fzn_backend.search.turn import NO_LIMIT
from fzn_backend.search.violations import Walk
from fzn_backend.search.walk_rows import WalkRows
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.large_neighbourhood import repair
from fzn_backend.strategies.strategy import Strategy

# Its rows say what these do, or else the kernel often finds them satisfied.
UNDERSTOOD = {"Linear", "Differences", "AtMostOne", "PartialSums", "AllDifferentBounds", "AllDifferentDomain", "Lex"}


class LocalSearch(Strategy):
    """Its share dwindles while it finds nothing."""

    keeps_extensions = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.full_share = share
        self.posting_work = tuning.WALK_POSTING_WORK * relaxation_size(worker.encoder)
        self.walk: Walk | None = None
        self.start: Solution | None = None  # that it last set out from
        self.is_usable = True

    @staticmethod
    def applies(worker: Worker) -> bool:
        return all(type(propagator).__name__ in UNDERSTOOD for propagator in worker.engine.propagators)

    def is_ready(self) -> bool:
        worker = self.worker
        if worker.inquiry and worker.inquiry.assumptions:  # its rows know nothing of those
            return False
        return self.is_usable and worker.engine.work() * self.full_share >= self.posting_work

    def take_turn(self, work: int) -> None:
        worker = self.worker
        worker.catch_up()
        if self.walk is None:
            rows = WalkRows(worker)
            self.walk, self.is_usable = rows.walk, rows.is_usable
            worker.engine.add_effort(self.posting_work)
            self.savings = self.posting_work
        end, improvements = worker.engine.work() + work, worker.improvements
        if self.is_usable and worker.incumbent and worker.incumbent is not self.start:
            self._start_from(self.walk, worker.incumbent)
        while self.is_usable and (left := end - worker.engine.work()) > 0:
            most = worker.encoder.bounds(worker.cost)[1]
            if self.walk.run(min(most, NO_LIMIT), left):
                self._complete(self.walk, most)
        self.start = worker.incumbent
        faded = max(self.share * tuning.WALK_DECAY, self.full_share / 10)
        self.share = self.full_share if worker.improvements > improvements else faded

    def _start_from(self, walk: Walk, solution: Solution) -> None:
        for column, variable in enumerate(walk.variables):
            low, high = self.worker.engine.bounds(variable)
            if index_of(variable) < self.worker.posted_variables:
                walk.move(column, min(max(solution.values[index_of(variable)], low), high))

    def _complete(self, walk: Walk, most: int) -> None:
        pairs = zip(walk.variables, walk.values, strict=True)
        kept = [literal for variable, value in pairs for literal in ((variable, value), (opposite(variable), -value))]
        self.worker.engine.add_effort(tuning.NEIGHBOURHOOD_WORK[0] + 20 * len(kept))
        repair(self.worker, kept, most, tuning.PROBE_FAILURES)
        self.worker.catch_up()
