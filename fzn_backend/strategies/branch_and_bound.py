"""Branch and bound with restarts. When solutions come in a stream of small gains, it assumes ever larger ones."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.search.turn import Outcome, Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.restarts import schedule
from fzn_backend.strategies.strategy import Strategy


class BranchAndBound(Strategy):
    is_sliced = True

    def __init__(
        self, worker: Worker, share: float, style: Turn, restart: Restart | None, patience: int | None = None
    ) -> None:
        """The style is its turn but for assumptions and budgets. Steps grow after `patience` solutions."""
        super().__init__(worker, share)
        self.style = style
        self.restarts = schedule(restart if worker.problem.learns else None)
        self.until_restart = next(self.restarts)
        self.patience = tuning.STEP_PATIENCE[0] if patience is None else patience
        self.step = 1
        self.target = 0  # the cost that is assumed within reach
        self.assumptions: tuple[Literal, ...] = ()  # that say so, if any
        self.turn = style  # with the worker's subproblem and those assumptions
        self.parts: tuple[object, ...] = ()  # that it was made of
        self.allowance = 0  # of failures, for reaching it

    def enter(self) -> None:
        self.assumptions = ()

    def take_turn(self, work: int) -> None:
        worker, loop = self.worker, self.worker.loop
        end = worker.engine.work() + work
        while (left := end - worker.engine.work()) > 0:
            start, previous = loop.failures, worker.incumbent
            budget = min(self.until_restart, self.allowance) if self.assumptions else self.until_restart
            subproblem = worker.standing_assumptions()
            outcome = worker.advance(self._turn(subproblem)._replace(failures=budget, work=left))
            failures = loop.failures - start
            self.until_restart -= failures
            self.allowance -= failures
            if outcome is Outcome.SOLVED and worker.incumbent:
                self._adapt_step(previous.cost - worker.incumbent.cost if previous else 0, failures)
            elif outcome is Outcome.REFUTED and subproblem:
                self._learn_core(subproblem)
            elif self.assumptions and (outcome is Outcome.REFUTED or self.allowance <= 0):
                if outcome is Outcome.REFUTED:
                    worker.require([worker.encoder.at_least(worker.cost, self.target + 1)])
                self._fall_back(outcome is Outcome.REFUTED)
            if self.until_restart <= 0:
                loop.restart()
                self.until_restart = next(self.restarts)

    def _turn(self, subproblem: tuple[Literal, ...]) -> Turn:
        """Its assumptions stay the same object while they last, so that search goes on where it was."""
        if self.parts != (self.style, subproblem, self.assumptions):
            self.parts = self.style, subproblem, self.assumptions
            self.turn = self.style._replace(assumptions=subproblem + self.assumptions, is_subproblem=bool(subproblem))
        return self.turn

    def _learn_core(self, subproblem: tuple[Literal, ...]) -> None:
        """It closes the subproblem, unless it needs the step."""
        worker = self.worker
        core = worker.loop.core()
        worker.loop.exchange.send(core)
        worker.require([negation(literal) for literal in core])
        worker.catch_up()
        if worker.inquiry or set(core) <= set(subproblem):
            worker.refute_standing(core)
        if self.assumptions:
            self._fall_back(is_refuted=True)

    def _adapt_step(self, gain: int, failures: int) -> None:
        self.assumptions = ()
        if self.worker.problem.learns and self.worker.shared.solutions > self.patience:
            is_easy = failures < tuning.EASY_FAILURES
            self.step = 2 * max(self.step, min(gain, 4 * self.step)) if is_easy else max(self.step // 2, 1)
            self._assume_step()

    def _assume_step(self) -> None:
        worker = self.worker
        low, high = worker.encoder.bounds(worker.cost)
        self.step = min(self.step, (high - low) // 2 + 1)
        if self.step > 1:
            self.target, self.allowance = high + 1 - self.step, tuning.STEP_FAILURES
            self.assumptions = (worker.encoder.at_most(worker.cost, self.target),)

    def _fall_back(self, is_refuted: bool) -> None:
        self.worker.catch_up()
        self.assumptions = ()
        self.step = max(self.step // (2 if is_refuted else tuning.STEP_RETREAT), 1)
        self._assume_step()
