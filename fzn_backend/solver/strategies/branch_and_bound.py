"""Branch and bound with restarts. When solutions come in a stream of small gains, it assumes ever larger ones."""

from __future__ import annotations

from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.encoder import Literal
from fzn_backend.solver.strategies.restarts import schedule
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy

STEP_PATIENCE = 2  # After this many solutions, VSIDS asks each next one to be better by a growing step.
EASY_FAILURES = 200  # A solution that is found within this many failures doubles the step.
STEP_GAIN_CAP = 4  # A solution that overshoots the step counts as at most this many steps.
STEP_FAILURES = 300  # A step is given up after this many failures.
STEP_RETREAT = 8  # A step that has been given up is divided by this.


class BranchAndBound(Strategy):
    """A complete search: it runs under the standing assumptions, to a verdict on them."""

    breaks_symmetries = False  # whether it does so when there is nothing else to assume

    def __init__(self, search: Search, style: Turn, restart: Restart | None, patience: int | None = None) -> None:
        """The style is its turn but for assumptions and budgets. Steps grow after `patience` solutions."""
        super().__init__(search)
        self.style = style
        self.restarts = schedule(restart if search.problem.learns else None)
        self.until_restart = next(self.restarts)
        self.patience = STEP_PATIENCE if patience is None else patience
        self.step = 1
        self.target = 0  # the cost that is assumed within reach
        self.assumptions: tuple[Literal, ...] = ()  # that say so, if any
        self.turn = style  # with the standing assumptions and those
        self.parts: tuple[object, ...] = ()  # that it was made of
        self.allowance = 0  # of failures, for reaching it

    def enter(self) -> None:
        self.assumptions = ()

    def take_turn(self, work: int) -> None:
        search, loop = self.search, self.loop
        end = self.engine.work() + work
        while (left := end - self.engine.work()) > 0:
            start, previous = loop.failures, search.incumbent
            budget = min(self.until_restart, self.allowance) if self.assumptions else self.until_restart
            standing = search.standing_assumptions()
            guards = search.symmetry_guards if self.breaks_symmetries and not standing else ()
            outcome = search.advance(self._turn(standing or guards)._replace(failures=budget, work=left))
            failures = loop.failures - start
            self.until_restart -= failures
            self.allowance -= failures
            if outcome is Outcome.SOLVED and search.incumbent:
                self._adapt_step(previous.cost - search.incumbent.cost if previous else 0, failures)
            elif outcome is Outcome.REFUTED and standing:
                search.learn_core()
                if self.assumptions:
                    self._fall_back(is_refuted=True)
            elif outcome is Outcome.REFUTED and guards and not self.assumptions:
                search.require([])
                search.catch_up()
            elif self.assumptions and (outcome is Outcome.REFUTED or self.allowance <= 0):
                if outcome is Outcome.REFUTED:
                    search.require([self.encoder.at_least(search.cost, self.target + 1)])
                self._fall_back(outcome is Outcome.REFUTED)
            if self.until_restart <= 0:
                self.restart()

    def restart(self) -> None:
        self.loop.restart()
        self.until_restart = next(self.restarts)

    def _turn(self, standing: tuple[Literal, ...]) -> Turn:
        """Its assumptions stay the same object while they last, so that search goes on where it was."""
        if self.parts != (self.style, standing, self.assumptions):
            self.parts = self.style, standing, self.assumptions
            self.turn = self.style._replace(assumptions=standing + self.assumptions, is_subproblem=bool(standing))
        return self.turn

    def _adapt_step(self, gain: int, failures: int) -> None:
        self.assumptions = ()
        if self.problem.learns and self.search.solution_count() > self.patience:
            if failures < EASY_FAILURES:
                self.step = 2 * max(self.step, min(gain, STEP_GAIN_CAP * self.step))
            else:
                self.step = max(self.step // 2, 1)
            self._assume_step()

    def _assume_step(self) -> None:
        search = self.search
        low, high = search.cost_bounds()
        self.step = min(self.step, (high - low) // 2 + 1)
        if self.step > 1:
            self.target, self.allowance = high + 1 - self.step, STEP_FAILURES
            self.assumptions = (self.encoder.at_most(search.cost, self.target),)

    def _fall_back(self, is_refuted: bool) -> None:
        self.search.catch_up()
        self.assumptions = ()
        self.step = max(self.step // (2 if is_refuted else STEP_RETREAT), 1)
        self._assume_step()
