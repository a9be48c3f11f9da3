"""Neighbourhood search that also takes steps which gain nothing, to cross plateaus and leave local optima.

A worker's kernel knows only solutions that beat the best, so this one has a kernel of its own.
"""

from __future__ import annotations

from fzn_backend.posting.encoder import Literal
from fzn_backend.search.board import Solution
from fzn_backend.search.neighbourhoods import Neighbourhoods
from fzn_backend.search.repair import FAILURES, repair
from fzn_backend.search.strategy import Heuristic
from fzn_backend.search.worker import Worker

POSTING_WORK = 2000  # for each variable and constraint
PATIENCE = 1_000_000  # in work, of its share, for which the best solution must have stood


class WanderingSearch(Heuristic):
    """Where a neighbourhood holds nothing better, it forces a variable to change, at a cost within a margin."""

    def __init__(self, worker: Worker, share: float, roots: list[int]) -> None:
        super().__init__(worker, share)
        self.roots = roots
        self.posting_work = POSTING_WORK * (worker.posted_variables + len(worker.problem.simplified.constraints))
        self.walk: tuple[Worker, Neighbourhoods] | None = None
        self.current: Solution | None = None
        self.best: Solution | None = None
        self.margin = 0.0  # over the best cost; it follows what lets one forced change in four succeed

    def is_ready(self) -> bool:
        worker = self.worker
        stuck = (worker.engine.work() - worker.known_since) * self.share > self.posting_work + PATIENCE
        return (stuck or self.walk is not None) and worker.known is not None and len(self.roots) > 1

    def turn(self, work: int) -> None:
        worker = self.worker
        if self.walk is None:
            companion = worker.post_companion()
            self.walk = companion, Neighbourhoods(companion, self.roots)
            worker.engine.add_effort(self.posting_work)
        companion, neighbourhoods = self.walk
        if len(neighbourhoods.roots) < 2:
            self.roots = []
            return
        start, improvements = companion.engine.work(), companion.improvements
        while companion.engine.work() < start + work:
            if self.best is not worker.board.best:
                self.current = self.best = worker.board.best
            self._step(companion, neighbourhoods)
        worker.engine.add_effort(companion.engine.work() - start)
        worker.improvements += companion.improvements - improvements
        worker.catch_up()

    def _step(self, companion: Worker, neighbourhoods: Neighbourhoods) -> None:
        assert self.current
        assert self.best
        start = companion.engine.work()
        companion.aim_at(self.current)
        kind, free, kept = neighbourhoods.draw(self.current)
        found, exhausted = repair(companion, kept, self.current.cost - 1, FAILURES // 2)
        kind.record(found is not None, exhausted, companion.engine.work() - start)
        if found is None and exhausted and (change := self._change(companion, free)):
            most = self.best.cost + int(self.margin)
            found, _ = repair(companion, [change, *kept], max(most, self.current.cost), FAILURES // 2)
            self.margin = self.margin * 0.8 if found else self.margin * 1.07 + 0.1
            self.margin = min(self.margin, abs(self.best.cost) + 1)
        self.current = found or self.current

    def _change(self, companion: Worker, free: list[int]) -> Literal | None:
        assert self.current
        variable = companion.random.choice(free or [0])
        value = self.current.values[variable >> 1]
        changes = [(variable, value + 1), (variable ^ 1, 1 - value)]
        changes = [literal for literal in changes if companion.engine.truth(literal) is None]
        return companion.random.choice(changes) if changes else None
