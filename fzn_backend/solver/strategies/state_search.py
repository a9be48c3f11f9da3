"""Beam search over the states of the model's dynamic programme, wider each time, as one of the strategies.

The programme may be looser than the model. So the kernel checks each path, and a pass proves only a bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.posting.encoder import Literal
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.specialists.forward.node import Node
    from fzn_backend.specialists.states.derivation import ProgrammeDerivation
    from fzn_backend.specialists.states.passes import Passes
    from fzn_backend.specialists.states.programme import Programme

MOST_PROGRAMME_CONSTRAINTS = 40_000  # No dynamic programme is sought in a model with more constraints than this.
PROOF_HORIZON = 30.0  # A proof is in sight if it is expected to take at most this many times the work done so far.
UNKNOWN = frozenset(["sber_disjunctive", "sber_cumulative", "sber_diffn", "sber_diffn_k", "sber_subcircuit"])


class StateSearch(Specialist):
    derivation: ProgrammeDerivation

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        constraints = self.problem.simplified.constraints
        if self.problem.options.learning not in ("auto", "extended"):
            raise UnsuitedError("learning is basic")
        if self.problem.unbounded or len(constraints) > MOST_PROGRAMME_CONSTRAINTS:
            raise UnsuitedError("the model is unbounded or too large")
        if unknown := next((constraint.name for constraint in constraints if constraint.name in UNKNOWN), None):
            raise UnsuitedError(f"it has no states for {unknown.removeprefix('sber_')}")
        self.building_work = tuning.PROGRAMME_GRAPHS * self.problem.graph_work
        self.is_about_order = self.encoder.structures.order_length(len(self.problem.skeleton.primary)) > 0
        self.passes: Passes | None = None

    def is_ready(self) -> bool:
        return super().is_ready() and (not self.passes or self.passes.is_worth_running(self.search.cost_bounds()[1]))

    def promise(self) -> float:
        """It is 1 while the pass that drops no state is expected soon."""
        if self.passes is None:
            return tuning.ORDER_PROMISE if self.is_about_order else 0.0
        return min(PROOF_HORIZON * self.engine.work() / self.passes.expected_work(), 1.0)

    def build(self) -> None:
        from fzn_backend.specialists.states.derivation import ProgrammeDerivation

        problem = self.problem
        orders = [problem.skeleton.searched, problem.order.decisions, problem.skeleton.primary]
        with _if_derivable():
            self.derivation = derivation = ProgrammeDerivation(self.encoder)
            self._begin(min(derivation.programmes(orders), key=lambda programme: round(max(programme.bits))))

    def _begin(self, programme: Programme) -> None:
        from fzn_backend.specialists.states.passes import Passes

        self.passes = Passes(programme)
        self.search.role.say(f"dynamic programme: {programme.description(self.derivation.name_of)}")

    def take_turn(self, work: int) -> None:
        search, passes = self.search, self.passes
        assert passes
        search.catch_up()
        end = self.engine.work() + work
        while self.is_ready() and (left := end - self.engine.work()) > 0:
            most = search.cost_bounds()[1]
            with _if_derivable():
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
        search.role.say(
            f"dynamic programme: {beam.count} states at width {beam.width}{', none dropped' if is_exact else ''}"
        )
        inputs = programme.draft.decode(beam.path()) if cost is not None and cost <= most else None
        is_refused = cost is not None and inputs is not None and not self.propose(self._path(inputs, cost))
        bound = min(limit for limit in (most + 1, cost, beam.least_dropped) if limit is not None)
        search.require([self.encoder.at_least(search.cost, bound)])
        search.catch_up()
        failed = self.derivation.failed_checks(programme, inputs) if inputs and is_refused else set()
        if not is_exact and self.promise() > 1 / 2:
            failed -= programme.draft.wrapped  # they seldom change the optimum, which is quicker to prove without them
        if failed:
            self._begin(self.derivation.stricter(programme, failed))
        elif is_exact or beam.is_overrun:
            raise UnsuitedError("a wider beam would show no more")

    def _path(self, inputs: dict[Node, int], cost: int) -> list[Literal]:
        return [self.encoder.at_most(self.search.cost, cost), *self.encoder.fixing(self.derivation.assignment(inputs))]


@contextmanager
def _if_derivable() -> Iterator[None]:
    from fzn_backend.specialists.forward.sums import UnknownFormError

    try:
        yield
    except UnknownFormError as error:
        raise UnsuitedError(f"no dynamic programme: {str(error) or 'the graph cannot hold the model'}") from None
