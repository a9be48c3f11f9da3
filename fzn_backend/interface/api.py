"""Solving from Python."""

from __future__ import annotations

import logging
import os
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fzn_backend.base.errors import InputError
from fzn_backend.base.options import Options, keyword_options
from fzn_backend.base.status import Status
from fzn_backend.interface.configuration import configuration
from fzn_backend.interface.page import write_report
from fzn_backend.model.flatzinc.values import declaration_of, named_values
from fzn_backend.solver.run import HALTING_SECONDS, POLL_SECONDS, Run
from fzn_backend.solver.stages import Found

if TYPE_CHECKING:
    import minizinc

LOG = logging.getLogger("sber")


@dataclass(frozen=True)
class Result:
    """What a solve has established. `result["x"]` is short for `result.solution["x"]`."""

    status: Status
    objective: float | None  # an int, unless the model's is a float
    solution: Mapping[str, Any] | None
    statistics: Mapping[str, float]
    warnings: tuple[str, ...] = ()
    stop_reason: str = ""  # if a gap, a target or a stall has ended the run

    def __getitem__(self, name: str) -> Any:
        return (self.solution or {})[name]


def solve(source: str | os.PathLike[str], **options: Any) -> Result:
    """Solve FlatZinc, given as text or as the path of a file, and return the last solution with the verdict.

    The options are those of the command line, as keywords. `time_limit` is in milliseconds, or a timedelta.
    """
    source, checked = _checked_source(source), keyword_options(options)
    run = Run(source, checked, time.monotonic(), LOG.info, lambda _: None, takes_batches=True)
    return _result(run, run_to_end(run), run.best)


def run_to_end(run: Run) -> Status:
    with _running(run):
        run.wait(lambda: True)
    if run.error:
        raise run.error
    return run.conclude()


def solutions(source: str | os.PathLike[str], **options: Any) -> Iterator[Result]:
    """Yield each solution, or each improving or optimal one. The search waits while you hold one."""
    return _stream(_checked_source(source), keyword_options({"all_solutions": True, **options}))


def minizinc_solver() -> minizinc.Solver:
    """sber for the `minizinc` package, with no need to register it."""
    import minizinc

    fields = configuration()
    fields["extraFlags"] = [tuple(flag) for flag in fields["extraFlags"]]
    return minizinc.Solver(**fields)


def _stream(source: str | Path, options: Options) -> Iterator[Result]:
    offered, taken = threading.Event(), threading.Semaphore(0)
    waiting: list[Result] = []

    def hand_over(found: Found) -> None:
        if options.wants_optimal and not found.is_final:
            return
        waiting.append(_result(run, Status.SATISFIED, found))
        offered.set()
        while not run.stop.is_set and not taken.acquire(timeout=POLL_SECONDS):
            pass

    run = Run(source, options, time.monotonic(), LOG.info, hand_over, takes_batches=False)
    with _running(run):
        while run.wait(lambda: True, offered):
            offered.clear()
            yield waiting.pop()
            taken.release()
    yield from waiting
    if held := run.release_held():
        yield _result(run, Status.SATISFIED, held)
    if run.error:
        raise run.error
    if run.out_of_memory:
        raise MemoryError


@contextmanager
def _running(run: Run) -> Iterator[None]:
    """A thread that is slow to reach a checkpoint ends on its own, so that the time limit holds whatever it does."""
    run.thread.start()
    try:
        yield
    finally:
        run.stop.set()
        run.thread.join(HALTING_SECONDS)
        if run.options.report and not run.error:
            write_report(run)


def _checked_source(source: object) -> str | Path:
    if isinstance(source, os.PathLike):
        return Path(source).absolute()
    if not isinstance(source, str):
        raise InputError(f"the source must be FlatZinc text or a Path, not {type(source).__name__}")
    if source.endswith((".fzn", ".json", ".mzn")) and ";" not in source:
        raise InputError(f"a str is read as FlatZinc text; to read a file, pass Path({source!r})")
    return source


def _result(run: Run, status: Status, found: Found | None) -> Result:
    objective = values = None
    if found:
        objective, outputs = run.objective_of(found), run.model.outputs
        values = named_values(outputs, list(map(declaration_of, outputs)), found.output())
    return Result(status, objective, values, run.statistics(), tuple(run.warnings), run.stop_reason)
