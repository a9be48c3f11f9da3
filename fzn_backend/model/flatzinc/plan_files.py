"""A plan is a solution as JSON, in the form that `minizinc --output-mode json` prints."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from fzn_backend.base.errors import InputError
from fzn_backend.model.flatzinc.reader import as_utf8

# What MiniZinc prints between solutions: separators, verdicts, comments and statistics.
BETWEEN = re.compile(r"^(?:-{10}|={5}\w*={5}|%.*)[ \t]*$", re.MULTILINE)


def plan_text(values: dict[str, Any], objective: float | None) -> str:
    entries = values if objective is None else values | {"_objective": objective}
    lines = [f"  {json.dumps(name)}: {json.dumps(value, default=_as_set)}" for name, value in entries.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _as_set(members: set[int]) -> dict[str, list[int]]:
    return {"set": sorted(members)}


def read_plan(path: str) -> dict[str, Any]:
    """The last whole solution in the file. A run that was killed may have left part of another."""
    try:
        text = as_utf8(Path(path).read_bytes()).decode()
    except OSError as error:
        raise InputError(f"cannot read the plan {path}: {error.strerror}") from None
    for piece in reversed(BETWEEN.split(text)):
        with suppress(ValueError, RecursionError):
            if isinstance(plan := json.loads(piece), dict):
                return plan
    raise InputError(f"{path} holds no solution as JSON; make one with --save-solution or --output-mode json")
