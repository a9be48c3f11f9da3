"""LNS with threshold accepting: it also takes steps that gain nothing, to cross plateaus and leave local optima.

A worker's kernel knows only solutions that beat the best, so this strategy has a helper with a kernel of its own.

Source: Dueck and Scheuer, "Threshold accepting: a general purpose optimization algorithm appearing superior to
simulated annealing", Journal of Computational Physics 90, 1990.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.kernel.signs import index_of, opposite
from fzn_backend.posting.encoder import Literal
from fzn_backend.search.sharing import Solution
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.large_neighbourhood import repair
from fzn_backend.strategies.neighbourhoods import Neighbourhoods
from fzn_backend.strategies.strategy import Heuristic


class ThresholdAccepting(Heuristic):
    """Where a neighbourhood holds nothing better, it forces a variable to change, at a cost within the threshold."""

    keeps_extensions = is_sliced = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.roots = worker.problem.order.decisions
        size = worker.posted_variables + len(worker.problem.simplified.constraints)
        self.posting_work = tuning.THRESHOLD_POSTING_WORK * size
        self.walk: tuple[Worker, Neighbourhoods] | None = None
        self.current: Solution | None = None
        self.best: Solution | None = None
        self.threshold = 0.0  # over the best cost; it follows what lets one forced change in four succeed

    def is_ready(self) -> bool:
        worker = self.worker
        waited = (worker.engine.work() - worker.incumbent_since) * self.share
        stuck = waited > self.posting_work + tuning.THRESHOLD_PATIENCE
        return (stuck or self.walk is not None) and worker.incumbent is not None and len(self.roots) > 1

    def take_turn(self, work: int) -> None:
        worker = self.worker
        if self.walk is None:
            helper = worker.new_helper()
            self.walk = helper, Neighbourhoods(helper, self.roots)
            worker.engine.add_effort(self.posting_work)
            self.savings = self.posting_work
        helper, neighbourhoods = self.walk
        if len(neighbourhoods.roots) < 2:
            self.roots = []
            return
        start, improvements = helper.engine.work(), helper.improvements
        while helper.engine.work() < start + work:
            if self.best is not worker.shared.best:
                self.current = self.best = worker.shared.best
            self._step(helper, neighbourhoods)
        worker.engine.add_effort(helper.engine.work() - start)
        worker.improvements += helper.improvements - improvements
        worker.catch_up()

    def _step(self, helper: Worker, neighbourhoods: Neighbourhoods) -> None:
        assert self.current
        assert self.best
        start, failures = helper.engine.work(), tuning.LNS_FAILURES[0] // 2
        helper.aim_at(self.current)
        kind, free, kept = neighbourhoods.draw(self.current)
        found, exhausted = repair(helper, kept, self.current.cost - 1, failures)
        kind.record(found is not None, exhausted, helper.engine.work() - start)
        if found is None and exhausted and (change := self._change(helper, free)):
            most = self.best.cost + int(self.threshold)
            found, _ = repair(helper, [change, *kept], max(most, self.current.cost), failures)
            shrinkage, growth, addend = tuning.THRESHOLD_STEPS
            self.threshold = self.threshold * shrinkage if found else self.threshold * growth + addend
            self.threshold = min(self.threshold, abs(self.best.cost) + 1)
        self.current = found or self.current

    def _change(self, helper: Worker, free: list[int]) -> Literal | None:
        assert self.current
        variable = helper.random.choice(free or [0])
        value = self.current.values[index_of(variable)]
        changes = [(variable, value + 1), (opposite(variable), 1 - value)]
        changes = [literal for literal in changes if helper.engine.truth(literal) is None]
        return helper.random.choice(changes) if changes else None
