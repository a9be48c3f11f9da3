"""The MiniZinc process that runs `sber explain` as a solver.

To a solver that takes the model itself, MiniZinc passes no time limit, and it ignores that solver's exit status.
No solver configuration changes either, so both go by way of the process.
"""

from __future__ import annotations

import json
import signal
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import psutil

from fzn_backend.machine import system

SOLVER_TIME_FLAGS = ("-t", "--solver-time-limit", "--fzn-time-limit")
PARAMETER_FLAGS = ("--param-file", "--param-file-no-push")
PATIENCE_SECONDS = 2  # for MiniZinc to read a message


class Caller(NamedTuple):
    process: psutil.Process
    program: str  # the IDE's own need not be on the PATH
    words: list[str]  # of its command line

    def time_limits(self) -> list[int]:
        """In milliseconds: the last overall limit, and the last for the solver."""
        words = list(_expanded(self.words, Path(), set()))
        limits: dict[bool, int] = {}
        for flag, value in pairwise(words):
            if flag in ("--time-limit", *SOLVER_TIME_FLAGS):
                with suppress(ValueError):
                    limits[flag == "--time-limit"] = int(value)
        return list(limits.values())

    def fail(self) -> None:
        """Makes it exit with a status other than 0, which only a signal does. It first shows what we have written."""
        for descriptor in (1, 2):
            system.wait_for_reader(descriptor, PATIENCE_SECONDS)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # it passes the signal back
        with suppress(psutil.Error):  # it has gone, and another process may have its number
            self.process.terminate()


def calling_minizinc() -> Caller | None:
    """None if the process that has started this one is something else, or cannot be seen."""
    with suppress(psutil.Error, OSError, IndexError):
        process = psutil.Process().parent()
        while process and _program(process).stem.lower() in system.LAUNCHERS:
            process = process.parent()
        if process and (program := _program(process)).name.lower().startswith("minizinc"):
            return Caller(process, str(program), process.cmdline()[1:])
    return None


def _program(process: psutil.Process) -> Path:
    try:
        return Path(process.exe())
    except OSError:  # as under Wine
        return Path(process.cmdline()[0])


def _expanded(words: list[str], folder: Path, seen: set[Path]) -> Iterator[str]:
    """With the flags of each parameter file in its place. That is how the IDE gives its options."""
    for flag, word in pairwise(["", *words]):
        if flag not in PARAMETER_FLAGS and not word.endswith(".mpc"):
            yield word
        elif (path := (folder / word).resolve()) not in seen:
            home = folder if flag == "--param-file-no-push" else path.parent
            yield from _expanded(_parameters(path), home, seen | {path})


def _parameters(path: Path) -> list[str]:
    words: list[str] = []
    with suppress(OSError, ValueError, AttributeError):  # MiniZinc has accepted it, so it is not for us to complain
        for key, values in json.loads(path.read_text(encoding="utf-8", errors="surrogateescape"), strict=False).items():
            for value in values if isinstance(values, list) else [values]:
                words += key if key.startswith("-") else f"--{key}", str(value)
    return words
