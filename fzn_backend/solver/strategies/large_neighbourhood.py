"""Large neighbourhood search (LNS): most of a solution is assumed, and the rest is searched for a better one.

Source: Shaw, "Using constraint programming and local search methods to solve vehicle routing problems", CP 1998.
The paper removes related visits and reinserts them by limited discrepancy search. Here the neighbourhoods suit any
model and adapt their size, and the repair is a learning search with a limit on failures.
"""

from __future__ import annotations

from fzn_backend.engine.search.turn import Turn
from fzn_backend.solver.strategies.neighbourhoods import DecisionNeighbourhoods, Neighbourhoods
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

LNS_FAILURES = 60  # A neighbourhood gets at least this many failures.
LNS_TRIES_EACH = 4  # Neighbourhoods get one more failure for each run of this many fruitless ones.
MOST_LNS_GROWTH = 500  # Fruitless neighbourhoods add at most this many failures to the next.


class LargeNeighbourhoodSearch(Strategy):
    """Around the incumbent."""

    style = Turn()  # of each repair, but for its failures

    def __init__(self, search: Search, neighbourhoods: Neighbourhoods | None = None) -> None:
        super().__init__(search)
        if not self.problem.optimises:
            raise UnsuitedError("there is no objective")
        self.neighbourhoods = neighbourhoods or DecisionNeighbourhoods(search, self.problem.order.decisions)
        self.fruitless = 0

    def is_ready(self) -> bool:
        return self.search.incumbent is not None and len(self.neighbourhoods.variables) > 1

    def leave(self) -> None:
        self.neighbourhoods.leave()

    def take_turn(self, work: int) -> None:
        search, end = self.search, self.engine.work() + work
        while (incumbent := search.incumbent) and (start := self.engine.work()) < end:
            kind, kept = self.neighbourhoods.draw(incumbent)
            failures = LNS_FAILURES + min(self.fruitless // LNS_TRIES_EACH, MOST_LNS_GROWTH)
            found, is_exhausted = search.repair(kept, incumbent.cost - 1, self.style._replace(failures=failures))
            kind.record(found is not None, is_exhausted, self.engine.work() - start)
            self.fruitless = 0 if found else self.fruitless + 1
            search.catch_up()


class RelaxAndReconstruct(LargeNeighbourhoodSearch):
    """With the variables, the percentage and the search that the model gives."""

    @classmethod
    def for_worker(cls, worker: Worker) -> Strategy:
        plan, simplified = worker.problem.plan, worker.problem.simplified
        if not plan.relaxed:
            raise UnsuitedError("the model does not ask for it")
        roots = list(map(simplified.root_of, plan.relaxed))
        strategy = cls(worker, DecisionNeighbourhoods(worker, roots, max(plan.kept_percent, 1)))
        strategy.style = Turn(worker.annotated)
        return strategy
