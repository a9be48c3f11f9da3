"""Beam search over the states of the model's dynamic programme, wider each time, as one of the strategies.

The programme may be looser than the model. So the kernel checks each path, and a pass proves only a bound.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.solver.strategies.order_length import order_length
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy

if TYPE_CHECKING:
    from fzn_backend.specialists.forward.node import Node
    from fzn_backend.specialists.states.passes import Passes

MOST_PROGRAMME_CONSTRAINTS = 40_000  # No dynamic programme is sought in a model with more constraints than this.
MOST_REFUSED_PATHS = 12  # The search over states stops for good when the kernel has refused this many of its paths.
PROOF_HORIZON = 30.0  # A proof is in sight if it is expected to take at most this many times the work done so far.
MOST_STATE_PART = 0.7  # The search over states gets this part of all work while a proof is in sight.
ACCEPTED, REFUSED = "solutions of the search over states", "refused paths of the search over states"
UNKNOWN = frozenset(["sber_disjunctive", "sber_cumulative", "sber_diffn", "sber_diffn_k", "sber_subcircuit"])


class StateSearch(Strategy):
    """It has most of the work while its last pass is expected soon."""

    keeps_extensions = is_eager = is_sliced = True

    def __init__(self, search: Search, share: float) -> None:
        super().__init__(search, share)
        self.passes: Passes | None = None
        self.is_usable = True

    @staticmethod
    def applies(search: Search) -> bool:
        problem = search.problem
        constraints = problem.simplified.constraints
        return (
            problem.options.learning in ("auto", "extended")
            and not problem.unbounded
            and len(constraints) <= MOST_PROGRAMME_CONSTRAINTS
            and not any(constraint.name in UNKNOWN for constraint in constraints)
        )

    @cached_property
    def patience_factor(self) -> float:
        return tuning.ORDER_PATIENCE_FACTOR if order_length(self.search) else 1.0

    def is_ready(self) -> bool:
        if self.has_question() or not self.is_usable:  # the programme knows nothing of a question's assumptions
            return False
        if self.passes:
            return self.passes.is_worth_running(self.search.cost_bounds()[1])
        return self.has_waited(tuning.PROGRAMME_PATIENCE * self.problem.graph_work, self.patience_factor)

    def reserved_part(self) -> float:
        expected = self.passes.expected_work() if self.passes else 1
        return MOST_STATE_PART * min(PROOF_HORIZON * self.engine.work() / expected, 1.0)

    def take_turn(self, work: int) -> None:
        from fzn_backend.specialists.forward.sums import UnknownFormError

        self.search.catch_up()
        try:
            self._search(self.passes or self._derive(), work)
        except UnknownFormError as error:
            self.search.role.say(f"no dynamic programme: {str(error) or 'the graph cannot hold the model'}")
            self.passes, self.is_usable = None, False

    def _derive(self) -> Passes:
        from fzn_backend.specialists.states.derivation import ProgrammeDerivation
        from fzn_backend.specialists.states.passes import Passes

        problem = self.problem
        self.charge_building(problem.graph_work)
        self.derivation = derivation = ProgrammeDerivation(self.encoder)
        orders = [problem.skeleton.searched, problem.order.decisions, problem.skeleton.primary]
        try:
            self.passes = Passes(min(derivation.programmes(orders), key=lambda own: round(max(own.bits))))
        finally:
            self.charge_building(tuning.PROGRAMME_NODE_WORK * derivation.node_count)
        self.search.role.say(f"dynamic programme: {self.passes.programme.description(derivation.name_of)}")
        return self.passes

    def _search(self, passes: Passes, work: int) -> None:
        search, end = self.search, self.engine.work() + work
        while self.is_ready() and (left := end - self.engine.work()) > 0:
            most = search.cost_bounds()[1]
            beam = passes.beam or passes.begin(self._is_allowed, most)
            work, count = beam.work, beam.count
            beam.run(left, most)
            self.engine.add_effort(beam.work - work)
            search.states += beam.count - count
            if beam.is_over():
                self._conclude(passes, most)

    def _is_allowed(self, node: Node, value: int) -> bool:
        low, high = self.encoder.bounds(self.encoder.view(self.derivation.statement.terms.get(node, value)))
        return low <= value <= high

    def _conclude(self, passes: Passes, most: int) -> None:
        """Every better solution has a path that was dropped, or that costs no less than the one found."""
        search, programme, beam = self.search, passes.programme, passes.end()
        cost, is_exact = beam.cost(), beam.least_dropped is None
        search.role.say(f"dynamic programme: {beam.count} states at width {beam.width}{', none dropped' * is_exact}")
        inputs = programme.draft.decode(beam.path()) if cost is not None and cost <= most else None
        is_refused = cost is not None and inputs is not None and not self._hand_over(inputs, cost)
        bound = min(own for own in (most + 1, cost, beam.least_dropped) if own is not None)
        search.require([self.encoder.at_least(search.cost, bound)])
        search.catch_up()
        failed = self.derivation.failed_checks(programme, inputs) if inputs and is_refused else set()
        if not is_exact and self.reserved_part() > MOST_STATE_PART / 2:
            failed -= programme.draft.wrapped  # they seldom change the optimum, which is quicker to prove without them
        if failed:
            passes.restart(self.derivation.stricter(programme, failed))
        elif is_exact or beam.is_overrun or self.encoder.applied[REFUSED] > MOST_REFUSED_PATHS:
            self.passes, self.is_usable = None, False

    def _hand_over(self, inputs: dict[Node, int], cost: int) -> bool:
        encoder = self.encoder
        kept = [encoder.at_most(self.search.cost, cost)]
        for term, value in self.derivation.assignment(inputs):
            kept += [encoder.at_least(encoder.view(term), value), encoder.at_most(encoder.view(term), value)]
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.LITERAL_WORK * len(kept))
        outcome = self.search.advance(Turn(assumptions=kept, failures=tuning.COMPLETING_FAILURES))
        encoder.applied[ACCEPTED if outcome is Outcome.SOLVED else REFUSED] += 1
        return outcome is Outcome.SOLVED
