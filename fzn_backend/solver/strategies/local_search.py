"""Local search as one of the strategies. It shares solutions with the others, and the kernel checks each of its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.posting.plan_branchers import hinted_values
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.specialists.local_search.rounds import Rounds

MOST_GRAPH_WORK = 2_000_000_000  # A graph that takes more work than this is never built.
WORKER_PERIOD, FIRST_WORKERS = 8, 2  # Of each so many workers, so many try local search from the start.
WIDE_GAP_FACTOR = 4  # A gap counts as wide if this many times it would be the whole cost.
LARGE_GRAPH_WORK = 16_000_000  # A model whose graph takes more than this is ever less likely to have a short proof.
TRAILING_HOPE = 0.5  # It keeps this part of its promise while the best solution is another strategy's.
CACHED_NODES = 12_000  # In a graph of more nodes than this, steps miss the cache, and count for more,
MOST_SLOWNESS = 2.0  # up to this many times.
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
        self.is_wanted = search.role.number % WORKER_PERIOD < FIRST_WORKERS

    def is_ready(self) -> bool:
        """Most workers build no graph until local search has succeeded in another."""
        incumbent = self.search.incumbent
        self.is_wanted = self.is_wanted or bool(incumbent and incumbent.strategy == type(self).__name__)
        return self.is_wanted and super().is_ready()

    def promise(self) -> float:
        """Where the gap is wide: at first in a large model, and later for as long as its hot rounds gain."""
        if not self.problem.optimises or self.problem.is_nearly_linear:
            return 0.0
        if self.problem.options.start_from:  # An earlier plan needs polish, unless another strategy has begun on that.
            return self.rounds.cooling.hope if self.is_built else float(self.search.solution_count() == 1)
        low, high = self.search.cost_bounds()
        width = min(WIDE_GAP_FACTOR * (high - low) / max(abs(high), 1), 1)
        largeness = 1 - LARGE_GRAPH_WORK / max(self.building_work, LARGE_GRAPH_WORK)
        hope = largeness
        if self.is_built and self.search.incumbent:
            cooling = self.rounds.cooling
            hope = cooling.hope * (1 if cooling.follows_clock and largeness else max(self.age() ** 2, largeness))
            if not cooling.follows_clock and self.search.incumbent.strategy != type(self).__name__:
                hope *= TRAILING_HOPE
        return max(self._order_promise(), width * hope)

    def _order_promise(self) -> float:
        """It is at home in the optimisation of an order. On a long one, a round takes long to gain anything."""
        if not self.order_length:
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
        self.search.forward = rounds.model
        self.slowness = min(max(len(rounds.model.order) / CACHED_NODES, 1), MOST_SLOWNESS)
        rounds.cooling.seconds_left = self.problem.stop.seconds_left
        if self.problem.options.start_from:
            values = hinted_values(self.problem, self.encoder)
            rounds.replan(lambda term: self.encoder.value_of(term, values))

    def take_turn(self, work: int) -> None:
        search, rounds = self.search, self.rounds
        search.catch_up()
        end, incumbent = self.engine.work() + work, search.incumbent
        if incumbent and incumbent is not self.known and not rounds.starts_below(incumbent.cost):
            rounds.adopt(lambda term: self.encoder.value_of(term, incumbent.values), incumbent.cost)
        while (left := end - self.engine.work()) > 0:
            start = rounds.graph.work
            has_improved = rounds.run(min(left, self.stretch))
            self.engine.add_effort(int(self.slowness * (rounds.graph.work - start)))
            if has_improved:
                self.propose_values(rounds.best_values())
            elif not search.solution_count() and (broken := len(rounds.graph.violated)):
                search.fewest_broken = min(broken, search.fewest_broken or broken)
        self.known = search.incumbent
