"""The log of a run, for a person who is watching it."""

from __future__ import annotations

import time
from collections.abc import Callable

from fzn_backend.model.codes import float_of
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.stages import Stage

QUIET_SECONDS = 3.0
BOUND_SECONDS = 0.1  # bounds can move thousands of times a second


class ProgressLog:
    def __init__(self, write: Callable[[str], None], start: float) -> None:
        self.write = write
        self.start = start
        self.stage: Stage | None = None
        self.last_line = start
        self.last_bound: int | None = None

    def say(self, text: str) -> None:
        self.last_line = time.monotonic()
        self.write(f"{self.last_line - self.start:8.2f}s  {text}")

    def begin(self, stage: Stage) -> None:
        self.stage, model = stage, stage.problem.model
        self.say(f"model: {len(model.variables)} variables, {len(model.constraints)} constraints, {model.goal}")

    def event(self, label: str) -> None:
        """A line with the best objective, the bound, the gap between them, and the failures so far."""
        parts, stage = [f"{label:<14}"], self.stage
        if stage and stage.workers and (problem := stage.problem).optimises:
            best, bound = stage.shared.best, stage.shared.bound
            self.last_bound = bound
            bound, model = stage.bound(), problem.model
            objective = model.as_written(problem.sign * best.cost) if best else "-"
            shown = "-" if bound is None else model.as_written(problem.sign * bound, -problem.sign)
            parts.append(f"objective {objective}  bound {shown}")
            if best and bound is not None:
                most, least = (float_of(cost) if problem.has_real_cost else cost for cost in (best.cost, bound))
                parts.append(f"gap {(most - least) / max(abs(most), abs(least), 1):.2%}")
        parts.append(f"failures {self._counters().by_name['failures']}")
        self.say("  ".join(parts))

    def _counters(self) -> Counters:
        return self.stage.counters(Counters()) if self.stage else Counters()

    def shares(self) -> None:
        """What the first worker has derived, and how the work was divided."""
        if self.stage and self.stage.workers:
            applied = dict(self.stage.workers[0].encoder.applied)  # It is copied, as search may still go on.
            if applied:
                self.say("applied: " + ", ".join(f"{count} {name}" for name, count in applied.items()))
        spent = self._counters().spent
        if len(spent) > 1:
            self.say(
                "work: " + ", ".join(f"{name} {work / max(spent.total(), 1):.0%}" for name, work in spent.most_common())
            )

    def tick(self) -> None:
        stage, quiet = self.stage, time.monotonic() - self.last_line
        if stage and stage.shared.bound not in (None, self.last_bound) and quiet >= BOUND_SECONDS:
            self.event("bound")
        elif quiet >= QUIET_SECONDS:
            self.event("searching" if stage and stage.workers else "loading")
