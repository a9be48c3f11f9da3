"""Large neighbourhood search: most of a solution is assumed, and the rest is searched for a better one."""

from __future__ import annotations

from fzn_backend.posting.encoder import Literal
from fzn_backend.search.board import Solution
from fzn_backend.search.brancher import Brancher
from fzn_backend.search.neighbourhoods import Neighbourhoods
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.strategy import Heuristic
from fzn_backend.search.worker import NO_LIMIT, Worker

FAILURES = 60  # for one neighbourhood, at first


def repair(worker: Worker, kept: list[Literal], most: int, failures: int) -> tuple[Solution | None, bool]:
    """The best solution found that costs `most` at most, and whether the neighbourhood has been exhausted.

    Each solution doubles the step to the next.
    """
    descent = worker.descent
    found, step, end = None, 1, descent.failures + failures
    while True:
        low = worker.encoder.bounds(worker.cost)[0]
        if most < low:
            return found, True
        target = max(most + 1 - step, (low + most) // 2)
        descent.assume_for_now([worker.encoder.at_most(worker.cost, target), *kept])
        outcome = descent.run(end - descent.failures, NO_LIMIT)
        solution = worker.solution() if outcome is Outcome.SOLVED else None
        descent.assume([])
        if solution:
            worker.submit(solution)
        if solution is None or solution.cost > target:
            return found, outcome is not Outcome.PAUSED
        found, step, most = solution, 2 * max(step, most + 1 - solution.cost), solution.cost - 1
        end = max(end, descent.failures + 20)


class NeighbourhoodSearch(Heuristic):
    """Around the best solution."""

    def __init__(self, worker: Worker, share: float, neighbourhoods: Neighbourhoods, branchers: list[Brancher]) -> None:
        super().__init__(worker, share)
        self.neighbourhoods = neighbourhoods
        self.branchers = branchers
        self.fruitless = 0

    def is_ready(self) -> bool:
        return self.worker.known is not None and len(self.neighbourhoods.roots) > 1

    def enter(self) -> None:
        self.configure(self.branchers, ordered=False)

    def turn(self, work: int) -> None:
        worker = self.worker
        end = worker.engine.work() + work
        while worker.known and (start := worker.engine.work()) < end:
            kind, _, kept = self.neighbourhoods.draw(worker.known)
            found, exhausted = repair(worker, kept, worker.known.cost - 1, FAILURES + min(self.fruitless // 4, 500))
            kind.record(found is not None, exhausted, worker.engine.work() - start)
            self.fruitless = 0 if found else self.fruitless + 1
            worker.catch_up()
