"""The one table of options. It yields the command line, the solver configuration's flags and the API's keywords."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

from fzn_backend.base.errors import OptionError

LARGEST_FLOAT = sys.float_info.max


class Option(NamedTuple):
    name: str
    letter: str  # MiniZinc's standard flags have one
    default: bool | int | float | str | None
    help: str
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = 2**63 - 1
    is_file: bool = False
    is_number: bool = False  # for one with no default that takes floats as well as integers

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def spellings(self) -> list[str]:
        """The minizinc package turns a keyword into a flag without touching its underscores."""
        return [self.flag] if self.letter or "_" not in self.name else [self.flag, f"--{self.name}"]

    @property
    def kind(self) -> type[bool | int | float | str]:
        """The type of its value. A switch has bool."""
        return (float if self.is_number else int) if self.default is None else type(self.default)

    def checked(self, value: Any) -> Any:
        """The value as a plain bool, int, float or str, whichever library it came from."""
        plain = _plain(value)
        if self.kind is bool:
            fits, expected = isinstance(plain, bool), "True or False"
        elif self.choices:
            fits, expected = isinstance(plain, str) and plain in self.choices, "one of " + ", ".join(self.choices)
        elif self.kind is str:
            fits = isinstance(plain, str | None)
            expected = "a path" if self.is_file else "an address such as tcp://127.0.0.1:8786, or a scheduler file"
        elif self.kind is float:
            is_number = isinstance(plain, int | float) and not isinstance(plain, bool)
            fits = (is_number and self.least <= plain <= self.most) or plain is self.default is None
            expected = "a number" + (f" from {self.least}" if self.least >= 0 else "")
            expected += f" to {self.most}" if self.most < 2**62 else ""
        else:
            fits = (type(plain) is int and self.least <= plain <= self.most) or plain is self.default is None
            expected = (
                "an integer"
                + (f" from {self.least}" if self.least >= 0 else "")
                + (f" to {self.most}" if self.most < 2**62 else "")
            )
        if not fits:
            raise OptionError(f"{self.name} ({self.flag}) must be {expected}, not {value!r}")
        return plain


def _plain(value: Any) -> Any:
    """A Boolean of numpy is known by its dtype, so that numpy need not be imported."""
    if isinstance(value, bool) or (getattr(getattr(value, "dtype", None), "kind", "") == "b" and value.shape == ()):
        return bool(value)
    if isinstance(value, os.PathLike):
        from pathlib import Path

        return str(Path(os.fsdecode(value)).absolute())  # so that it cannot be taken for an address
    try:
        return int(value.__index__())
    except (AttributeError, TypeError):  # an array has the method, and refuses
        return value


def _option(*fields: Any, **limits: Any) -> Any:
    """An entry of the table. It takes its name from there, and each instance has the value in its place."""
    return Option("", *fields, **limits)


class Options:
    all_solutions: bool = _option("a", False, "Report all solutions, or when optimising every improving one")
    intermediate_solutions: bool = _option("i", False, "Report improving solutions as they are found")
    num_solutions: int | None = _option("n", None, "Stop after this many solutions; 0 for no limit")
    all_optimal: bool = _option("a-o", False, "When optimising, report all optimal solutions")
    num_optimal: int | None = _option("n-o", None, "When optimising, report this many optimal solutions; 0 for all")
    free_search: bool = _option("f", False, "Let other searches take turns with the model's own from the start")
    fixed_search: bool = _option("", False, "Keep to the model's search annotation, however long it takes")
    parallel: int = _option("p", 1, "Run this many workers side by side; 0 for one on each core", most=256)
    random_seed: int = _option("r", 0, "Seed the random choices", least=-(2**63), most=2**64 - 1)
    statistics: bool = _option("s", False, "Print statistics")
    time_limit: int | None = _option("t", None, "Stop after this many milliseconds; 0 for no limit", least=-(2**63))
    verbose: bool = _option("v", False, "Log progress on standard error")
    learning: str = _option(
        "",
        "auto",
        "The language of nogoods; auto extends each constraint while that pays",
        ("auto", "none", "basic", "extended"),
    )
    sum_order: str = _option(
        "", "auto", "The order of terms in partial sums", ("auto", "search", "width", "coeff", "random")
    )
    sum_interval: int = _option("", 0, "Keep every n-th partial sum; 0 chooses for each constraint", most=1_000_000)
    branching: str = _option(
        "", "model", "Follow the model's search annotation, or recent conflicts", ("model", "vsids")
    )
    float_tolerance: float = _option("", 1e-6, "How far a solution may miss a constraint over floats", (), 1e-10, 0.01)
    float_gap: float = _option(
        "", 1e-6, "How far a float objective may be from the optimum, relative to it", (), 1e-10, 0.5
    )
    verify: bool = _option("", False, "Check each solution against every constraint before reporting it")
    relative_gap: float = _option("", 0.0, "Stop once the objective is within this part of the bound", (), 0, 1)
    absolute_gap: float = _option("", 0.0, "Stop once the objective is this near to the bound", (), 0, LARGEST_FLOAT)
    target: float | None = _option(
        "", None, "Stop once the objective is at least this good", (), -LARGEST_FLOAT, LARGEST_FLOAT, is_number=True
    )
    stall_limit: int = _option("", 0, "Stop after this many milliseconds without a better solution; 0 for no limit")
    save_solution: str = _option("", "", "Write each better solution to this JSON file", is_file=True)
    start_from: str = _option("", "", "Set out from the plan in this JSON file, and repair it", is_file=True)
    most_changes: int | None = _option("", None, "Differ from that plan in at most this many decisions")
    report: str = _option("", "", "Write a page about the run to this HTML file", is_file=True)
    cluster: str = _option("", "", "Run the workers on the Dask cluster with this scheduler address or scheduler file")

    def __init__(self, given: Mapping[str, Any]) -> None:
        names = [option.name for option in OPTIONS]
        for name in given:
            if name not in names:
                raise OptionError(f"there is no option {name}; the options are {', '.join(names)}")
        for option in OPTIONS:
            setattr(self, option.name, option.checked(given.get(option.name, option.default)))
        if self.most_changes is not None and not self.start_from:
            raise OptionError("most_changes (--most-changes) needs a plan: give start_from (--start-from) too")

    @property
    def wants_optimal(self) -> bool:
        return self.all_optimal or self.num_optimal is not None

    @property
    def keeps_to_annotation(self) -> bool:
        """An experiment with the language, the order or the branching would be spoilt by other searches."""
        return self.fixed_search or (self.learning, self.sum_order, self.branching) != ("auto", "auto", "model")

    def changed(self, **changes: object) -> Options:
        return Options(vars(self) | changes)


OPTIONS = [entry._replace(name=name) for name, entry in vars(Options).items() if isinstance(entry, Option)]


def keyword_options(given: dict[str, Any]) -> Options:
    """In Python, a limit on time may also be a timedelta."""
    from datetime import timedelta
    from math import ceil

    for name, instant in ("time_limit", -1), ("stall_limit", 1):
        limit = given.get(name)
        if isinstance(limit, timedelta):
            given[name] = ceil(limit / timedelta(milliseconds=1)) or instant
        elif isinstance(limit, float):
            raise OptionError(f"{name} must be a timedelta or a whole number of milliseconds, not {limit}")
    return Options(given)
