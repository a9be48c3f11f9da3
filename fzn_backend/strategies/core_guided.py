"""Core-guided search, which works on the cost from below.

All terms of a linear cost are assumed at their least. A set of them that cannot be, a core, is
replaced by a new variable for its sum, which is at least one higher. Heavy terms come first (stratification).
A new sum is raised while that is easy (exhaustion), and the gap bounds every term (hardening). The restated cost
becomes a constraint, whose sums the nogoods of all strategies then speak of (boosting).
A cost that is not a sum is its own only term, and is probed by bisection from below.

Source: Gange, Berg, Demirović and Stuckey, "Core-guided and core-boosted search for CP", CPAIOR 2020.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.kernel.signs import opposite
from fzn_backend.light_typing import NamedTuple
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.posting.linears import gather
from fzn_backend.posting.objective import cost_terms
from fzn_backend.search.turn import NO_LIMIT, Outcome, Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.strategy import Strategy


class Core(NamedTuple):
    weight: int
    variables: list[int]
    least: int  # of their sum


class CoreGuidedSearch(Strategy):
    """The cost is at least `offset + sum(weight * variable)`."""

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.weights: dict[int, int] = {}
        self.offset = 0
        self.threshold = 0  # of stratification: lighter terms are not assumed yet
        self.waiting: list[Core] = []  # those that have no variable yet
        self.cores = 0
        self.boosted_cores = 0
        self.advanced_at = 0  # the work done by its last core
        self.stride = 1  # how far above its least a cost of one term is assumed

    @staticmethod
    def applies(worker: Worker) -> bool:
        return worker.problem.optimises

    def is_ready(self) -> bool:
        return self.cores < tuning.MOST_CORES

    def urgency(self) -> float:
        """It gives way when the bound has stood for long."""
        return tuning.STALLED_WEIGHT + self.advanced_at / (self.worker.engine.work() + 1)

    def enter(self) -> None:
        if not self.threshold:
            terms, limit = cost_terms(self.worker.encoder, self.worker.problem.structure, self.worker.cost)
            self.weights, self.offset = {variable: weight for weight, variable in terms}, -limit
            self.threshold = max(self.weights.values(), default=1)

    def leave(self) -> None:
        if self.cores > self.boosted_cores * tuning.CORE_BOOSTING and tuning.CORE_BOOSTING:
            self._restate()
            self._boost()

    def _boost(self) -> None:
        """Post that the cost is at least its restated form, in place of the last such constraint."""
        worker, encoder = self.worker, self.worker.encoder
        worker.catch_up()
        self.boosted_cores = self.cores
        views = [(1, variable, 0) for variable in self.weights]
        terms, limit = gather(encoder, [*self.weights.values(), -1], [*views, worker.cost], -self.offset)
        worker.restated.post(terms, limit)
        if worker.trade and tuning.SHARES_RESTATEMENT:
            worker.trade.publish((terms, limit))

    def _bound(self) -> int:
        bound = self.offset + sum(weight * least for weight, _, least in self.waiting)
        return bound + sum(weight * self.worker.engine.bounds(variable)[0] for variable, weight in self.weights.items())

    def _harden(self) -> None:
        """No term can rise by more than the gap."""
        worker, bound = self.worker, self._bound()
        worker.require([worker.encoder.at_least(worker.cost, bound)])
        gap = worker.encoder.bounds(worker.cost)[1] - bound
        for variable, weight in self.weights.items() if gap >= 0 and tuning.CORE_HARDENING else ():
            low, high = worker.engine.bounds(variable)
            if weight * (high - low) > gap:
                worker.require([(opposite(variable), -low - gap // weight)])

    def _try(self, assumptions: list[Literal], failures: int, work: int = NO_LIMIT) -> Outcome:
        return self.worker.advance(Turn(restarts_by_lbd=True, assumptions=assumptions, failures=failures, work=work))

    def take_turn(self, work: int) -> None:
        worker = self.worker
        end = worker.engine.work() + work
        while (left := end - worker.engine.work()) > 0 and self.is_ready():
            worker.engine.add_effort(tuning.CORE_WORK[0] + tuning.CORE_WORK[1] * len(self.weights))
            outcome = self._try(self._assumptions(), NO_LIMIT, left)
            if outcome is Outcome.REFUTED:
                self._relax(self._shrink(worker.loop.core()))
            elif outcome is Outcome.SOLVED:
                self.stride = 1
                self._widen()
            else:
                self.stride = max(self.stride // 4, 1)
                self._restate()
            worker.catch_up()

    def _assumptions(self) -> list[Literal]:
        spans = {
            variable: self.worker.engine.bounds(variable)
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
        worker = self.worker
        needed: list[Literal] = []
        while core and 1 < len(core) + len(needed) <= tuning.MINIMISED_CORE:
            candidate = core.pop()
            if self._try(needed + core, tuning.PROBE_FAILURES) is Outcome.REFUTED:
                smaller = set(worker.loop.core())
                core = [literal for literal in core if literal in smaller]
            else:
                needed.append(candidate)
        return needed + core

    def _relax(self, core: list[Literal]) -> None:
        """Learn the core, take its weight off its terms, and raise the bound on the cost by that."""
        worker = self.worker
        worker.require([negation(literal) for literal in core])
        self.cores += len(core) > 1
        self.advanced_at = worker.engine.work()
        variables = [opposite(literal[0]) for literal in core]
        if len(core) > 1:
            weight = min(self.weights[variable] for variable in variables)
            self.waiting.append(Core(weight, variables, 1 - sum(literal[1] for literal in core)))
            for variable in variables:
                self.weights[variable] -= weight
                if self.weights[variable] == 0:
                    del self.weights[variable]
        else:
            self.stride *= 2
            self._probe(variables)
        worker.catch_up()
        self._harden()

    def _probe(self, variables: list[int]) -> None:
        """One term failed alone: double its step while that is refuted quickly."""
        worker = self.worker
        for variable in variables:
            step = 2
            while True:
                worker.catch_up()
                low, high = worker.engine.bounds(variable)
                if low + step >= high:
                    break
                if self._try([(opposite(variable), -low - step)], tuning.PROBE_FAILURES) is not Outcome.REFUTED:
                    break
                worker.require([(variable, low + step + 1)])
                step *= 2

    def _exhaust(self, variable: int) -> None:
        """Raise a new sum for as long as its least value is refuted quickly."""
        worker = self.worker
        for _ in range(tuning.CORE_EXHAUSTION):
            worker.catch_up()
            low, high = worker.engine.bounds(variable)
            if low == high or self._try([(opposite(variable), -low)], tuning.PROBE_FAILURES) is not Outcome.REFUTED:
                break
            worker.require([(variable, low + 1)])

    def _widen(self) -> None:
        """The assumptions could be met: bring in the waiting cores, or else lighter terms."""
        if not self._restate():
            lighter = [weight for weight in self.weights.values() if weight < self.threshold]
            self.threshold = max(max(lighter, default=1) * tuning.STRATUM[0] // tuning.STRATUM[1], 1)
            self.cores += 0 if lighter else 100  # the cost is more than these terms, so this ends here

    def _restate(self) -> bool:
        """Give each waiting core a variable for its sum, as a new term. Returns whether there were any."""
        worker = self.worker
        worker.catch_up()
        totals = []
        for weight, variables, least in self.waiting:
            most = sum(worker.engine.bounds(variable)[1] for variable in variables)
            if max(abs(least), abs(most)) > 2**56:
                self.cores, self.offset = tuning.MOST_CORES, self.offset + weight * least
                continue
            totals.append(worker.restated.add_total(variables, least, most))
            self.weights[totals[-1]] = weight
        restated, self.waiting = bool(self.waiting), []
        for variable in totals:
            self._exhaust(variable)
        worker.catch_up()
        self._harden()
        return restated
