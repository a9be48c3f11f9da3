"""How the objective and the bound have moved, and the rules that end a run once that is good enough."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.base.options import Options


class Step(NamedTuple):
    seconds: float
    value: float  # in the model's units
    strategy: str = ""  # that found the solution


def relative_gap(objective: float, bound: float) -> float:
    """The distance between them, over the larger."""
    return abs(objective - bound) / (max(abs(objective), abs(bound)) or 1)


class History:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.objectives: list[Step] = []
        self.bounds: list[Step] = []
        self.improved_at: float | None = None
        self.needs_objective = bool(options.relative_gap or options.absolute_gap) or options.target is not None
        self.is_kept = self.needs_objective or bool(options.stall_limit or options.report)

    def note_solution(self, seconds: float, objective: float | None, strategy: str) -> None:
        self.improved_at = seconds
        _extend(self.objectives, seconds, objective, strategy)

    def note_bound(self, seconds: float, bound: float | None) -> None:
        _extend(self.bounds, seconds, bound, "")

    def reason_to_stop(self, seconds: float, sign: int) -> str:
        """The sign is 1 when minimising, -1 when maximising, and 0 unless there is a single objective."""
        options = self.options
        if self.improved_at is not None and 0 < options.stall_limit <= 1000 * (seconds - self.improved_at):
            return f"no better solution has come for {options.stall_limit} ms"
        if not (sign and self.objectives):
            return ""
        objective, bound = self.objectives[-1].value, self.bounds[-1].value if self.bounds else None
        if objective == bound:  # The proof is all but done.
            return ""
        if options.target is not None and sign * objective <= sign * options.target:
            return f"the objective, {objective}, has reached the target of {options.target}"
        if bound is not None and abs(objective - bound) <= options.absolute_gap:
            return f"the objective, {objective}, is within {options.absolute_gap:g} of the bound, {bound}"
        if bound is not None and relative_gap(objective, bound) <= options.relative_gap:
            return f"the objective, {objective}, is within {100 * options.relative_gap:g}% of the bound, {bound}"
        return ""


def _extend(steps: list[Step], seconds: float, value: float | None, strategy: str) -> None:
    if value is not None and not (steps and steps[-1].value == value):
        steps.append(Step(seconds, value, strategy))
