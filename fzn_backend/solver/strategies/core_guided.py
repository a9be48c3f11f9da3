"""Core-guided search, which works on the cost from below.

All terms of a linear cost are assumed at their least. A set of them that cannot be, a core, is
replaced by a new variable for its sum, which is at least one higher. Heavy terms come first (stratification).
A new sum is raised while that is easy (exhaustion), and the gap bounds every term (hardening). The restated cost
becomes a constraint, whose sums the nogoods of all strategies then speak of (boosting).
A cost that is not a sum is its own only term, and is probed by bisection from below.

Source: Gange, Berg, Demirović and Stuckey, "Core-guided and core-boosted search for CP", CPAIOR 2020.
Here a core always takes its least weight off each of its terms. Boosting is no single switch to branch and bound: the
searches take turns, and the restated cost is posted again as cores accumulate.
"""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import bound_of, opposite, variable_of
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.constraints.linears import gather
from fzn_backend.posting.encoder import Literal, View, negation
from fzn_backend.posting.objective import RestatedCost, cost_terms
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

CORE_BOOSTING = 1.2  # The restated cost is posted anew when the cores have grown by this factor.
MOST_CORES = 20_000  # Core-guided search ends after this many cores, as each adds to the model.
IDLE_ROUND_CORES = 100  # A round that meets all its assumptions counts as this many cores towards that end.
MINIMISED_CORE = 40  # Only cores of at most this size are shrunk.
PROBE_FAILURES = 10  # An attempt to shrink a core, raise a term or complete a local optimum gets this many failures.
STRATUM_DIVISOR = 3  # A stratum takes in the terms that are lighter than its heaviest by at most one part in this.
STRIDE_RETREAT = 4  # The step by which a cost of one term is probed is divided by this when a turn ends undecided.
CORE_ROUND_WORK = 5000  # This much work is charged for each round.
CORE_TERM_WORK = 150  # This much work is charged for each term of the cost in each round.
LARGEST_TOTAL = 2**56


class Core(NamedTuple):
    weight: int
    variables: list[int]
    least: int  # of their sum


class CoreGuidedSearch(Strategy):
    """The cost is at least `offset + sum(weight * variable)`."""

    def __init__(self, search: Search, restated: RestatedCost) -> None:
        super().__init__(search)
        if not self.problem.optimises:
            raise UnsuitedError("there is no objective")
        self.restated = restated
        self.weights: dict[int, int] = {}
        self.offset = 0
        self.threshold = 0  # of stratification: lighter terms are not assumed yet
        self.waiting: list[Core] = []  # those that have no variable yet
        self.cores = 0
        self.boosted_cores = 0
        self.end = 0  # the work at which probes stop searching: a turn's length after the end of the turn
        self.stride = 1  # how far above its least a cost of one term is assumed

    @classmethod
    def for_worker(cls, worker: Worker) -> Strategy:
        return cls(worker, worker.restated)

    def is_ready(self) -> bool:
        return self.cores < MOST_CORES

    def enter(self) -> None:
        if not self.threshold:
            terms, limit = cost_terms(self.encoder, self.problem.skeleton, self.search.cost)
            self.weights, self.offset = {variable: weight for weight, variable in terms}, -limit
            self.threshold = max(self.weights.values(), default=1)

    def leave(self) -> None:
        if self.cores > self.boosted_cores * CORE_BOOSTING:
            self._restate()
            self._boost()

    def _boost(self) -> None:
        """Post that the cost is at least its restated form, in place of the last such constraint."""
        search, encoder = self.search, self.encoder
        search.catch_up()
        self.boosted_cores = self.cores
        views = [View(1, variable) for variable in self.weights]
        terms, limit = gather(encoder, [*self.weights.values(), -1], [*views, search.cost], -self.offset)
        self.restated.publish(terms, limit)

    def _bound(self) -> int:
        bound = self.offset + sum(weight * least for weight, _, least in self.waiting)
        return bound + sum(weight * self.engine.bounds(variable)[0] for variable, weight in self.weights.items())

    def _harden(self) -> None:
        """No term can rise by more than the gap."""
        search, bound = self.search, self._bound()
        search.require([self.encoder.at_least(search.cost, bound)])
        gap = search.cost_bounds()[1] - bound
        for variable, weight in self.weights.items():
            low, high = self.engine.bounds(variable)
            if weight * (high - low) > gap >= 0:
                search.require([(opposite(variable), -low - gap // weight)])

    def _try(self, assumptions: list[Literal]) -> Outcome:
        work = self.end - self.engine.work()
        return self.search.advance(
            Turn(restarts_by_lbd=True, assumptions=assumptions, failures=PROBE_FAILURES, work=work)
        )

    def take_turn(self, work: int) -> None:
        search = self.search
        end = self.engine.work() + work
        self.end = end + work
        while (left := end - self.engine.work()) > 0 and self.is_ready():
            self.engine.add_effort(CORE_ROUND_WORK + CORE_TERM_WORK * len(self.weights))
            outcome = search.advance(Turn(restarts_by_lbd=True, assumptions=self._assumptions(), work=left))
            if outcome is Outcome.REFUTED:
                self._relax(self._shrink(self.loop.core()))
            elif outcome is Outcome.SOLVED:
                self.stride = 1
                self._widen()
            else:
                self.stride = max(self.stride // STRIDE_RETREAT, 1)
                self._restate()
            search.catch_up()

    def _assumptions(self) -> list[Literal]:
        spans = {
            variable: self.engine.bounds(variable)
            for variable, weight in self.weights.items()
            if weight >= self.threshold
        }
        stride = self.stride if len(self.weights) == 1 and not self.waiting else 1
        return [
            (opposite(variable), -min(low + stride - 1, (low + high) // 2))
            for variable, (low, high) in spans.items()
            if low < high
        ]

    def _shrink(self, core: list[Literal]) -> list[Literal]:
        """Drop the assumptions that a short search shows to be unneeded."""
        needed: list[Literal] = []
        while core and 1 < len(core) + len(needed) <= MINIMISED_CORE:
            candidate = core.pop()
            if self._try(needed + core) is Outcome.REFUTED:
                smaller = set(self.loop.core())
                core = [literal for literal in core if literal in smaller]
            else:
                needed.append(candidate)
        return needed + core

    def _relax(self, core: list[Literal]) -> None:
        """Learn the core, take its weight off its terms, and raise the bound on the cost by that."""
        search = self.search
        search.require([negation(literal) for literal in core])
        variables = [opposite(variable_of(literal)) for literal in core]
        if len(core) > 1:
            self.cores += 1
            weight = min(self.weights[variable] for variable in variables)
            self.waiting.append(Core(weight, variables, 1 - sum(bound_of(literal) for literal in core)))
            for variable in variables:
                self.weights[variable] -= weight
                if self.weights[variable] == 0:
                    del self.weights[variable]
        else:
            self.stride *= 2
            self._probe(variables)
        search.catch_up()
        self._harden()

    def _probe(self, variables: list[int]) -> None:
        """One term failed alone: double its step while that is refuted quickly."""
        search = self.search
        for variable in variables:
            step = 2
            while True:
                search.catch_up()
                low, high = self.engine.bounds(variable)
                if low + step >= high:
                    break
                if self._try([(opposite(variable), -low - step)]) is not Outcome.REFUTED:
                    break
                search.require([(variable, low + step + 1)])
                step *= 2

    def _exhaust(self, variable: int) -> None:
        """Raise a new sum for as long as its least value is refuted quickly."""
        search = self.search
        for _ in range(tuning.CORE_EXHAUSTION):
            search.catch_up()
            low, high = self.engine.bounds(variable)
            if low == high or self._try([(opposite(variable), -low)]) is not Outcome.REFUTED:
                break
            search.require([(variable, low + 1)])

    def _widen(self) -> None:
        """The assumptions could be met: bring in the waiting cores, or else lighter terms."""
        if not self._restate():
            lighter = [weight for weight in self.weights.values() if weight < self.threshold]
            heaviest = max(lighter, default=1)
            self.threshold = max(heaviest * (STRATUM_DIVISOR - 1) // STRATUM_DIVISOR, 1)
            if not lighter:  # the cost is more than these terms, so this strategy has to end some time
                self.cores += IDLE_ROUND_CORES

    def _restate(self) -> bool:
        """Give each waiting core a variable for its sum, as a new term. Returns whether there were any."""
        search = self.search
        search.catch_up()
        totals = []
        for weight, variables, least in self.waiting:
            most = sum(self.engine.bounds(variable)[1] for variable in variables)
            if max(abs(least), abs(most)) > LARGEST_TOTAL:
                self.cores, self.offset = MOST_CORES, self.offset + weight * least
                continue
            totals.append(self.restated.add_total(variables, least, most))
            self.weights[totals[-1]] = weight
        restated, self.waiting = bool(self.waiting), []
        for variable in totals:
            self._exhaust(variable)
        search.catch_up()
        self._harden()
        return restated
