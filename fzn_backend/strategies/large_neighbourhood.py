"""Large neighbourhood search (LNS): most of a solution is assumed, and the rest is searched for a better one.

Source: Shaw, "Using constraint programming and local search methods to solve vehicle routing problems", CP 1998.
"""

from __future__ import annotations

from collections.abc import Sequence

from fzn_backend import tuning
from fzn_backend.branching.brancher import Brancher
from fzn_backend.posting.encoder import Literal
from fzn_backend.search.sharing import Solution
from fzn_backend.search.turn import NO_LIMIT, Outcome, Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.neighbourhoods import Neighbourhoods
from fzn_backend.strategies.strategy import Heuristic


def repair(
    worker: Worker,
    kept: list[Literal],
    most: int,
    failures: int,
    branchers: Sequence[Brancher] = (),
    deadline: int = NO_LIMIT,
    follows_best: bool = True,
) -> tuple[Solution | None, bool]:
    """The best solution found that costs `most` at most, and whether the neighbourhood has been exhausted.

    Each solution doubles the step to the next. The deadline is in work, and the last argument is as in a `Turn`.
    """
    loop = worker.loop
    found, step, end = None, 1, loop.failures + failures
    while True:
        low = worker.encoder.bounds(worker.cost)[0]
        if most < low:
            return found, True
        target = max(most + 1 - step, (low + most) // 2)
        assumed = [worker.encoder.at_most(worker.cost, target), *kept]
        turn = Turn(branchers, assumptions=assumed, is_neighbourhood=True, follows_best=follows_best)
        outcome = loop.run(turn._replace(failures=end - loop.failures, work=deadline - worker.engine.work()))
        solution = worker.solution() if outcome is Outcome.SOLVED else None
        loop.return_to_root()
        if solution:
            worker.submit(solution)
        if solution is None or solution.cost > target or not worker.problem.optimises:
            return found, outcome is not Outcome.PAUSED
        found, step, most = solution, 2 * max(step, most + 1 - solution.cost), solution.cost - 1
        end = max(end, loop.failures + tuning.LNS_EXTRA_FAILURES)


class LargeNeighbourhoodSearch(Heuristic):
    """Around the incumbent."""

    is_sliced = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.neighbourhoods, self.branchers = self.plan()
        self.fruitless = 0

    def plan(self) -> tuple[Neighbourhoods, list[Brancher]]:
        return Neighbourhoods(self.worker, self.worker.problem.order.decisions), []

    def is_ready(self) -> bool:
        return self.worker.incumbent is not None and len(self.neighbourhoods.roots) > 1

    def leave(self) -> None:
        self.neighbourhoods.leave()

    def take_turn(self, work: int) -> None:
        worker, (least, tries_each, most_more) = self.worker, tuning.LNS_FAILURES
        end = worker.engine.work() + work
        while worker.incumbent and (start := worker.engine.work()) < end:
            kind, _, kept = self.neighbourhoods.draw(worker.incumbent)
            failures = least + min(self.fruitless // tries_each, most_more)
            found, exhausted = repair(worker, kept, worker.incumbent.cost - 1, failures, self.branchers)
            kind.record(found is not None, exhausted, worker.engine.work() - start)
            self.fruitless = 0 if found else self.fruitless + 1
            worker.catch_up()


class RelaxAndReconstruct(LargeNeighbourhoodSearch):
    """With the variables, the percentage and the search that the model gives."""

    @staticmethod
    def applies(worker: Worker) -> bool:
        return worker.problem.optimises and bool(worker.problem.plan.relaxed)

    def plan(self) -> tuple[Neighbourhoods, list[Brancher]]:
        problem = self.worker.problem
        roots = [problem.simplified.resolve(variable.index)[1] for variable in problem.plan.relaxed]
        return Neighbourhoods(self.worker, roots, max(problem.plan.kept_percent, 1)), self.worker.annotated
