"""Local search as one of the strategies. It shares solutions with the others, and the kernel checks each of its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.posting.encoder import Literal
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.specialists.local_search.rounds import Rounds

MOST_GRAPH_WORK = 2_000_000_000  # A graph that takes more work than this is never built.
GREEDY_LENGTH = 80  # The kernel would take long over a poor first solution for an order of this length.


class LocalSearch(Specialist):
    rounds: Rounds

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.building_work = self.problem.graph_work
        if self.problem.model.has_flows:
            raise UnsuitedError("the model's floats are flows")
        if self.building_work > MOST_GRAPH_WORK:
            raise UnsuitedError("its graph would be too large")
        self.known: Solution | None = None  # the last incumbent that it has seen
        # A variable with more values than the model has decisions is a time or the like, which follows from an order.
        domains = [self.problem.simplified.domains[root] for root in self.problem.skeleton.primary]
        decisions = sum(domain.high - domain.low < len(domains) for domain in domains)
        self.order_length = self.encoder.structures.order_length(decisions)
        self.is_built = False

    def promise(self) -> float:
        """It is at home in the optimisation of an order. On a long one, a round takes long to gain anything."""
        if not (self.order_length and self.problem.optimises):
            return 0.0
        if self.order_length >= GREEDY_LENGTH:
            return tuning.ORDER_PROMISE if self.is_built else 1.0
        return 0.0 if self.is_built else tuning.ORDER_PROMISE

    def build(self) -> None:
        from fzn_backend.specialists.routes.choice import rounds_for

        rounds = rounds_for(self.problem.simplified, self.encoder.structures, self.problem.plan, self.search.random)
        if rounds is None:
            raise UnsuitedError("the graph cannot hold the model")
        self.rounds, self.is_built = rounds, True

    def take_turn(self, work: int) -> None:
        search, rounds = self.search, self.rounds
        search.catch_up()
        end, incumbent = self.engine.work() + work, search.incumbent
        if incumbent and incumbent is not self.known and not rounds.starts_below(incumbent.cost):
            rounds.adopt(lambda term: self.encoder.value_of(term, incumbent.values), incumbent.cost)
        while (left := end - self.engine.work()) > 0:
            start = rounds.graph.work
            has_improved = rounds.run(min(left, self.stretch))
            self.engine.add_effort(rounds.graph.work - start)
            if has_improved:
                self.propose(self._fixing(rounds.best_values()))
        self.known = search.incumbent

    def _fixing(self, values: dict[int, int]) -> list[Literal]:
        pairs = [(variable, value) for root, value in values.items() if (variable := self.encoder.variables[root]) > 0]
        return [literal for variable, value in pairs for literal in ((variable, value), (opposite(variable), -value))]
