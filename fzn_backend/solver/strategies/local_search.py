"""Local search as one of the strategies. It shares solutions with the others, and the kernel checks each of its own."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.solver.strategies.order_length import order_length
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy

if TYPE_CHECKING:
    from fzn_backend.specialists.local_search.rounds import Rounds

MOST_GRAPH_WORK = 2_000_000_000  # A graph that takes more work than this is never built.
GRAPH_PATIENCE = 4.0  # While solutions still come, local search waits for this many times the work of its graph.
SETTLED_GRAPH_PATIENCE = 14.0  # When no solutions come, local search waits for this many times the work of its graph.
LARGE_GRAPH_WORK = 12_000_000  # Beyond about this much work, a larger graph lengthens the wait only by an eighth.
GREEDY_LENGTH = 80  # A model that is about a permutation of this length gets its graph at once.
GREEDY_GRAPH_WORK = 300_000_000  # Only a graph that takes at most this much work is built at once.
MOST_WALK_PART = 0.75  # Local search gets this part of all work while its credit is fresh.
LONG_ORDER_FRESHNESS = 0.8  # While a long order still improves, local search keeps this part of its greatest part.
LEAST_WALK_LEAD = 0.35  # Its part shrinks by the square of its rate of gain over the others', down to this ratio.
PROGRESS_FORGETTING = 2.0  # In that rate, a gain counts by the part of the work that was done by then, to this power.
CREDIT_SPAN = 1.5  # The credit of local search is fresh until the work done is this many times as large.
FIRST_CREDIT = 0.5  # Local search starts with this part of the work of building its graph as credit.
CREDIT_RATE = 0.5  # Each solution of local search moves its credit this part of the way to the work done.
OVERTAKEN_CREDIT = 0.6  # A better solution from another strategy multiplies the credit of local search by this.
REPEATED_CREDIT = 0.7  # A hot round that only comes back to the best cost multiplies the credit by this.
MOST_REFUSALS = 5  # Local search stops for good when the kernel has refused this many of its solutions.
ACCEPTED, REFUSED = "solutions of local search", "refused solutions of local search"


class Progress:
    """Gains in the cost, and the work that they took. Older ones count for less."""

    def __init__(self) -> None:
        self.gain = self.work = 0.0

    def record(self, gain: int, work: int, memory: float) -> None:
        self.gain, self.work = memory * self.gain + gain, memory * self.work + work

    def rate(self) -> float:
        return self.gain / (self.work + 1)


class LocalSearch(Strategy):
    """Its share is large while its last solution is recent and the others gain no faster, and then dwindles."""

    keeps_extensions = is_eager = is_sliced = True

    def __init__(self, search: Search, share: float) -> None:
        super().__init__(search, share)
        self.rounds: Rounds | None = None
        self.known: Solution | None = None  # the last incumbent that it has seen
        self.credit = 0.0  # the work done when it last found a solution, or a part of that once others have done better
        self.is_usable = True
        self.own, self.others = Progress(), Progress()
        self.left_at = 0  # the work done at the end of its last turn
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
        if self.rounds:
            return True
        if self.order_length >= GREEDY_LENGTH and self.problem.graph_work <= GREEDY_GRAPH_WORK:
            return True  # the kernel would take long over a poor first solution
        least = tuning.GRAPH_CONSTRAINT_WORK * len(self.problem.simplified.constraints)  # which is quick to count
        return (
            self._can_afford(least)
            and self._can_afford(self.problem.graph_work)
            and self.problem.graph_work <= MOST_GRAPH_WORK
        )

    def _can_afford(self, building_work: int) -> bool:
        """A short proof should not wait for the graph, so search must have lasted for several times its building."""
        is_improving = self.problem.optimises and not self.is_incumbent_settled()
        patience = GRAPH_PATIENCE if is_improving else SETTLED_GRAPH_PATIENCE
        patience *= tuning.ORDER_PATIENCE_FACTOR if self.order_length else 1
        return self.has_waited(patience * min(building_work, LARGE_GRAPH_WORK + building_work // 8))

    def reserved_part(self) -> float:
        freshness = CREDIT_SPAN * self.credit / (self.engine.work() + 1) if self.rounds else 1.0
        if self.order_length >= GREEDY_LENGTH and not self.is_incumbent_settled():
            freshness = max(freshness, LONG_ORDER_FRESHNESS)  # the others' small gains must not crowd it out
        own, others = self.own.rate(), self.others.rate()
        lead = max(own / others, LEAST_WALK_LEAD) ** 2 if others > own else 1.0
        orderings = self.rounds.model.orderings if self.rounds else []
        machines = sum(bool(ordering.starts) for ordering in orderings)  # a move on one shifts the tasks of them all
        return MOST_WALK_PART * min(freshness, 1.0) * lead / max(machines, len(self.encoder.structures.resources), 1)

    def take_turn(self, work: int) -> None:
        search = self.search
        search.catch_up()
        rounds = self.rounds or self._build()
        if rounds is None:
            return
        began, known, incumbent = self.engine.work(), self.known, search.incumbent
        end = began + work
        if incumbent and incumbent is not self.known:
            rounds.adopt(lambda term: self.encoder.value_of(term, incumbent.values), incumbent.cost)
            if self.known:
                self.credit *= OVERTAKEN_CREDIT
        while self.is_usable and (left := end - self.engine.work()) > 0:
            start, repeats = rounds.graph.work, rounds.repeats
            has_improved = rounds.run(min(left, tuning.LEAST_TURN + tuning.HANDING_RATIO * self.handing_work))
            self.engine.add_effort(rounds.graph.work - start)
            self.credit *= REPEATED_CREDIT ** (rounds.repeats - repeats)
            if has_improved:
                self._hand_over(rounds.best_values())
        self.known = search.incumbent
        if incumbent and self.known:
            memory = (self.left_at / self.engine.work()) ** PROGRESS_FORGETTING
            if known:
                self.others.record(known.cost - incumbent.cost, began - self.left_at, memory)
            self.own.record(incumbent.cost - self.known.cost, self.engine.work() - began, memory)
        self.left_at = self.engine.work()

    def _build(self) -> Rounds | None:
        from fzn_backend.specialists.local_search.rounds import rounds_for

        self.rounds = rounds_for(
            self.problem.simplified, self.encoder.structures, self.problem.plan, self.search.random
        )
        self.is_usable = self.rounds is not None
        self.charge_building(self.problem.graph_work)
        self.credit = FIRST_CREDIT * self.problem.graph_work
        return self.rounds

    def _hand_over(self, values: dict[int, int]) -> None:
        """The kernel reports the solution if it can complete it, which it always should."""
        start = self.engine.work()
        pairs = [(variable, value) for root, value in values.items() if (variable := self.encoder.variables[root]) > 0]
        kept = [literal for variable, value in pairs for literal in ((variable, value), (opposite(variable), -value))]
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.LITERAL_WORK * len(kept))
        outcome = self.search.advance(Turn(assumptions=kept, failures=tuning.COMPLETING_FAILURES))
        self.search.catch_up()
        self.credit += CREDIT_RATE * (self.engine.work() - self.credit)
        self.handing_work = self.engine.work() - start
        self.encoder.applied[ACCEPTED if outcome is Outcome.SOLVED else REFUSED] += 1
        self.is_usable = self.encoder.applied[REFUSED] < MOST_REFUSALS
