"""The limit on set-ups: all that reads the model's structure in order to search better, and that search can do without.

Steps are counted and not timed, so a run is repeatable. A step is about one term, node or row handled in Python.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from math import inf


class OverBudgetError(Exception):
    """Ends the work under a budget that has no steps left."""


class Budget:
    """`spend` draws on it within its `with` block, which ends early and quietly when the steps run out."""

    def __init__(self, steps: float, checkpoint: Callable[[], None]) -> None:
        self.steps = steps
        self.checkpoint = checkpoint
        self.spent = 0

    def is_overdrawn(self) -> bool:
        return self.spent > self.steps

    def __enter__(self) -> Budget:
        self.outer, _thread.budget = _thread.budget, self
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        _thread.budget = self.outer
        return kind is OverBudgetError


class _ThreadState(threading.local):
    budget = Budget(inf, lambda: None)


_thread = _ThreadState()


def spend(steps: int = 1) -> None:
    """Count steps of a set-up. It may raise, so call it only where all that has been posted is complete."""
    budget = _thread.budget
    budget.checkpoint()
    budget.spent += steps
    if budget.spent > budget.steps:
        raise OverBudgetError
