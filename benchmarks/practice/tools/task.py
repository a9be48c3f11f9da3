"""What a specialist is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.classes.generate import Data


class Task(NamedTuple):
    problem: str
    given: Data
    seconds: float
    cache: Path


class Outcome(NamedTuple):
    cost: int | None = None
    bound: int | None = None
    solution: Data | None = None  # the decisions of the problem's first model


def values_of(value: Callable[[Any], float], variables: Any) -> Any:
    """The variables may be nested in lists and dictionaries, and their values are nested in the same way."""
    if isinstance(variables, dict):
        return {name: values_of(value, part) for name, part in variables.items()}
    if isinstance(variables, list):
        return [values_of(value, part) for part in variables]
    return round(value(variables))
