"""Enumeration by several workers. Their subproblems differ in the output, so each solution lies in just one.

A turn ends by breaking what is left of a subproblem into parts, along the decisions that led to the last solution.

Source: Zhang, Bonacina and Hsiang, "PSATO: a distributed propositional prover and its application to quasigroup
problems", Journal of Symbolic Computation 21, 1996.
The parts are its guiding paths. Here only decisions on the output make a path, so a subproblem without a solution so
far is instead halved on an output variable when a worker is idle.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.solver.strategies.case_splitting import CaseSplitting
from fzn_backend.solver.worker.strategy import Strategy, Sums
from fzn_backend.solver.worker.worker import Worker


class SharedEnumeration(Strategy):
    def __init__(self, worker: Worker) -> None:
        """It takes the place of all other strategies, and so has the whole worker."""
        super().__init__(worker)
        self.worker = worker
        self.style = Turn()
        if self.problem.plan.phases and self.problem.options.branching == "model":
            self.sums, self.style = Sums.PARTIAL, Turn(worker.annotated, bumps_activity=False)

    def enter(self) -> None:
        if self.loop.creep.is_creeping and not self.style.postpones_broad:
            cases = CaseSplitting(self.worker)
            cases.enter()
            self.style = cases.style

    def take_turn(self, work: int) -> None:
        worker = self.worker
        end = self.engine.work() + work
        while worker.subproblems.stack and self.engine.work() < end:
            worker.catch_up()
            worker.subproblems.replace(self._search(end))
        if not worker.subproblems.stack:
            self.engine.add_effort(work // 4)
            worker.shared.pause()
            self.problem.stop.check()

    def _search(self, end: int) -> list[list[Literal]]:
        """Returns what is left of the subproblem in hand."""
        worker, loop = self.worker, self.loop
        is_open = loop.backtracker.enter_subproblem(list(worker.subproblems.literals)) and self.engine.propagate()
        upper = self._upper_half()
        failures, solutions, start = loop.failures, worker.improvements, self.engine.work()
        while is_open:
            pause_at = self.engine.work() + tuning.ENUMERATION_SLICE
            while is_open and (left := pause_at - self.engine.work()) > 0:
                is_open = worker.advance(self.style._replace(work=left)) is not Outcome.EXHAUSTED
            # What has not led to a solution starts over, so it goes on unless that serves an idle worker.
            is_wanted = worker.shared.demand > 0 and (upper is not None or len(worker.subproblems.stack) > 1)
            if worker.improvements > solutions and (is_wanted or self.engine.work() >= end):
                break
            if loop.failures > failures and (is_wanted or self.engine.work() >= 2 * start):
                break
        parts = loop.backtracker.leave_subproblem()
        if is_open and upper and len(parts) == len(worker.subproblems.stack) == 1 and worker.shared.demand > 0:
            return [[*parts[0], upper], [*parts[0], negation(upper)]]
        return parts if is_open else []

    def _upper_half(self) -> Literal | None:
        """Of the first output variable that is open."""
        for _, variable, _ in self.worker.shown:
            low, high = self.engine.bounds(variable)
            if low < high:
                return variable, (low + high) // 2 + 1
        return None
