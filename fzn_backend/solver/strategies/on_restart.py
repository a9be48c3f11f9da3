"""A meta-search that the model itself describes, with MiniZinc 2.10's `on_restart`.

`status()`, `sol(x)`, `last_val(x)` and `uniform_on_restart` are variables, whose values are assumed anew for each run
between restarts. A run ends with a solution, a refutation or its limit of failures.

Source: the documentation of experimental/on_restart.mzn in MiniZinc's standard library.
"""

from __future__ import annotations

from enum import IntEnum

from fzn_backend.base import tuning
from fzn_backend.base.state import SearchOverError
from fzn_backend.engine.branching.brancher import Preferences
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.model.data import Term
from fzn_backend.model.directives import calls
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.solver.strategies.restarts import schedule
from fzn_backend.solver.worker.strategy import Strategy
from fzn_backend.solver.worker.worker import Worker


class RunStatus(IntEnum):
    """Of the last run, as MiniZinc numbers it. It stays START until there is a solution."""

    START = 1
    UNKNOWN = 2
    UNSAT = 3
    SAT = 4


class OnRestartSearch(Strategy):
    def __init__(self, worker: Worker) -> None:
        """It takes the place of all other strategies, and so has the whole worker."""
        super().__init__(worker)
        self.worker = worker
        problem = self.problem
        self.statuses, self.markers, self.copies, self.memories, self.dice = (
            calls(problem.model, f"sber_on_restart_{name}")
            for name in ("status", "complete", "sol", "last_val", "uniform")
        )
        # Only the root can make the view of a comparison, and these are read anywhere.
        self.remembered = {term: self.encoder.view(term) for term, _ in self.memories}
        branchers = worker.annotated if problem.options.branching == "model" else []
        # In `c -> complete()` the marker may also be true for no reason, unless search avoids that.
        unmarked = Preferences(self.engine, [negation(self.encoder.literal(marker)) for (marker,) in self.markers])
        self.style = Turn([*branchers, unmarked], bumps_activity=not branchers)
        self.at_start = set(self.encoder.fixing([(term, int(RunStatus.START)) for (term,) in self.statuses]))
        self.restarts = schedule(problem.plan.restart or Restart("luby", tuning.LUBY_UNIT))
        self.status = RunStatus.START
        self.last_values: dict[Term, int] = {}
        self.run: Turn | None = None  # the one in progress, with the failures that it has left
        self.refuted: set[tuple[Literal, ...]] = set()  # the runs in a row that were, if nothing is random

    def enter(self) -> None:
        self.run = None

    def take_turn(self, work: int) -> None:
        loop = self.loop
        end = self.engine.work() + work
        while (left := end - self.engine.work()) > 0:
            run = self.run or self._begin_run()
            start = loop.failures
            outcome = self.worker.run(run._replace(work=left))
            self.run = run._replace(failures=run.failures - (loop.failures - start))
            if outcome is not Outcome.PAUSED or self.run.failures <= 0:
                self._end_run(run, outcome)

    def _begin_run(self) -> Turn:
        worker, best = self.worker, self.worker.shared.best
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK)
        state = [(term, int(self.status)) for (term,) in self.statuses]
        state += [(copy, self.last_values[term]) for term, copy in self.memories if term in self.last_values]
        state += [(term, worker.random.randint(low, high)) for low, high, term in self.dice if low <= high]
        copied = [(copy, worker.value_of(term, best)) for term, copy in self.copies] if best else []
        run = self.style._replace(assumptions=self.encoder.fixing(state + copied), failures=next(self.restarts))
        # What the state alone implies is read first, as a refutation may come before it has all been propagated.
        for assumptions in (self.encoder.fixing(state), run.assumptions):
            self._observe(self.loop.run(run._replace(assumptions=assumptions, work=0)))
            worker.catch_up()
        return run

    def _observe(self, outcome: Outcome) -> None:
        """Note the values that the trail has, and end the search if the model says so."""
        encoder = self.encoder
        if outcome is Outcome.EXHAUSTED:
            self.worker.shared.conclude()
        for term, view in self.remembered.items():
            low, high = encoder.bounds(view)
            if low == high:
                self.last_values[term] = low
        if any(encoder.engine.truth(encoder.literal(marker)) for (marker,) in self.markers):
            self.worker.shared.conclude()

    def _end_run(self, run: Turn, outcome: Outcome) -> None:
        worker = self.worker
        if outcome is Outcome.SOLVED:
            worker.submit(solution := worker.solution())
            # Search never fixes a real.
            self.last_values |= {term: worker.value_of(term, solution) for term in self.remembered}
        if outcome in (Outcome.SOLVED, Outcome.EXHAUSTED):
            self._observe(outcome)
        if outcome is not Outcome.REFUTED:
            self.refuted.clear()
        elif not self.dice:
            self._stop_if_stuck(tuple(run.assumptions))
        if worker.shared.best:
            self.status = {Outcome.SOLVED: RunStatus.SAT, Outcome.REFUTED: RunStatus.UNSAT}.get(
                outcome, RunStatus.UNKNOWN
            )
        elif outcome is Outcome.REFUTED and (
            not (self.dice or self.memories) or self.at_start >= {*worker.loop.core()}
        ):
            worker.shared.conclude()
        self.loop.restart()
        worker.catch_up()
        self.run = None

    def _stop_if_stuck(self, assumptions: tuple[Literal, ...]) -> None:
        """The same runs would be refuted for ever. That proves nothing about the model."""
        if assumptions in self.refuted:
            raise SearchOverError
        self.refuted.add(assumptions)
