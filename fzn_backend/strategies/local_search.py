"""Local search as one of the strategies. It shares solutions with the others, and the kernel checks each of its own."""

from __future__ import annotations

from functools import cached_property

from fzn_backend import tuning
from fzn_backend.kernel.signs import opposite
from fzn_backend.light_typing import TYPE_CHECKING
from fzn_backend.search.turn import Outcome, Turn
from fzn_backend.sharing.state import Solution
from fzn_backend.strategies.order_length import order_length
from fzn_backend.worker.interface import Search
from fzn_backend.worker.strategy import Strategy

if TYPE_CHECKING:
    from fzn_backend.local_search.rounds import Rounds

ACCEPTED, REFUSED = "solutions of local search", "refused solutions of local search"


class LocalSearch(Strategy):
    """Its share is large while its last solution is recent, and then dwindles."""

    keeps_extensions = is_eager = is_sliced = True

    def __init__(self, search: Search, share: float) -> None:
        super().__init__(search, share)
        self.rounds: Rounds | None = None
        self.known: Solution | None = None  # the last incumbent that it has seen
        self.credit = 0.0  # the work done when it last found a solution, or a part of that once others have done better
        self.is_usable = True
        self.own_gain = self.other_gain = 0  # in the cost, since it began
        self.handing_work = 0  # that the last solution took the kernel

    @staticmethod
    def applies(search: Search) -> bool:
        return not search.problem.model.has_flows

    @cached_property
    def order_length(self) -> int:
        """Local search is at home in the optimisation of a permutation."""
        return order_length(self.search) if self.problem.optimises else 0

    def is_ready(self) -> bool:
        if self.has_question() or not self.is_usable:  # the graph knows nothing of a question's assumptions
            return False
        if self.search.is_shop:
            return False
        if self.order_length >= tuning.GREEDY_LENGTH and self.problem.graph_work <= tuning.GREEDY_GRAPH_WORK:
            return True  # the kernel would take long over a poor first solution
        least = tuning.GRAPH_CONSTRAINT_WORK * len(self.problem.simplified.constraints)  # which is quick to count
        return (
            self._has_waited(least)
            and self._has_waited(self.problem.graph_work)
            and self.problem.graph_work <= tuning.MOST_GRAPH_WORK
        )

    def _has_waited(self, building_work: int) -> bool:
        """A short proof should not wait for the graph, so search must have lasted for several times its building."""
        is_improving = self.problem.optimises and not self.is_incumbent_settled()
        patience = tuning.GRAPH_PATIENCE if is_improving else tuning.SETTLED_GRAPH_PATIENCE
        patience *= tuning.ORDER_PATIENCE_FACTOR if self.order_length else 1
        return self.engine.work() >= patience * min(building_work, tuning.LARGE_GRAPH_WORK + building_work // 8)

    def reserved_part(self) -> float:
        freshness = tuning.CREDIT_SPAN * self.credit / (self.engine.work() + 1) if self.rounds else 1.0
        if self.order_length >= tuning.GREEDY_LENGTH and not self.is_incumbent_settled():
            # The others' small gains must not crowd it out, but large ones show that they are the better at this.
            own_part = (self.own_gain + 1) / (self.own_gain + self.other_gain + 1)
            freshness = max(freshness, tuning.LONG_ORDER_FRESHNESS * own_part**2)
        orderings = self.rounds.model.orderings if self.rounds else []
        machines = sum(bool(ordering.starts) for ordering in orderings)  # a move on one shifts the tasks of them all
        return tuning.MOST_WALK_PART * min(freshness, 1.0) / max(machines, 1)

    def take_turn(self, work: int) -> None:
        search = self.search
        search.catch_up()
        rounds = self.rounds or self._build()
        if rounds is None:
            return
        end, incumbent = self.engine.work() + work, search.incumbent
        if incumbent and incumbent is not self.known:
            rounds.adopt(lambda term: self.encoder.value_of(term, incumbent.values), incumbent.cost)
            if self.known:
                self.credit *= tuning.OVERTAKEN_CREDIT
                self.other_gain += self.known.cost - incumbent.cost
        while self.is_usable and (left := end - self.engine.work()) > 0:
            start, repeats = rounds.graph.work, rounds.repeats
            has_improved = rounds.run(min(left, tuning.LEAST_TURN + tuning.HANDING_RATIO * self.handing_work))
            self.engine.add_effort(rounds.graph.work - start)
            self.credit *= tuning.REPEATED_CREDIT ** (rounds.repeats - repeats)
            if has_improved:
                self._hand_over(rounds.best_values())
        self.known = search.incumbent
        if incumbent and self.known:
            self.own_gain += incumbent.cost - self.known.cost

    def _build(self) -> Rounds | None:
        from fzn_backend.local_search.rounds import rounds_for

        self.rounds = rounds_for(self.problem.simplified, self.problem.plan, self.search.random)
        self.is_usable = self.rounds is not None
        self.engine.add_effort(self.problem.graph_work)
        self.savings, self.credit = self.problem.graph_work, tuning.FIRST_CREDIT * self.problem.graph_work
        return self.rounds

    def _hand_over(self, values: dict[int, int]) -> None:
        """The kernel reports the solution if it can complete it, which it always should."""
        start = self.engine.work()
        pairs = [(variable, value) for root, value in values.items() if (variable := self.encoder.variables[root]) > 0]
        kept = [literal for variable, value in pairs for literal in ((variable, value), (opposite(variable), -value))]
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.LITERAL_WORK * len(kept))
        outcome = self.search.advance(Turn(assumptions=kept, failures=tuning.COMPLETING_FAILURES))
        self.search.catch_up()
        self.credit += tuning.CREDIT_RATE * (self.engine.work() - self.credit)
        self.handing_work = self.engine.work() - start
        self.encoder.applied[ACCEPTED if outcome is Outcome.SOLVED else REFUSED] += 1
        self.is_usable = self.encoder.applied[REFUSED] < tuning.MOST_REFUSALS
