"""What `fzn-sber` prints, and when."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from fzn_backend.errors import SberError
from fzn_backend.flatzinc.writer import Template, format_statistics
from fzn_backend.options import Options
from fzn_backend.run import Run
from fzn_backend.search.sharing import Solution
from fzn_backend.status import Status

STATUS_LINES = {
    Status.OPTIMAL: "==========\n",
    Status.ALL_SOLUTIONS: "==========\n",
    Status.SATISFIED: "",
    Status.UNSATISFIABLE: "=====UNSATISFIABLE=====\n",
    Status.UNKNOWN: "=====UNKNOWN=====\n",
}


def solve_and_report(path: str, given: Mapping[str, object], start: float, is_wanted: Callable[[], bool]) -> int:
    """Returns the exit status. The solver's thread may still be running then."""
    report = Report(Path(path), Options(given), start)
    try:
        report.run.thread.start()
    except RuntimeError:
        _complain("error: out of memory: no thread could be started")
        return 1
    report.run.wait(is_wanted)
    return report.finish()


def _write(descriptor: int, text: str | bytes) -> None:
    data = memoryview(text.encode(errors="replace") if isinstance(text, str) else text)
    while data:
        data = data[os.write(descriptor, data) :]


def _log(line: str) -> None:
    with suppress(OSError):
        _write(2, line + "\n")


def _complain(message: str) -> None:
    _log(f"fzn-sber: {message}")


def _print(text: str | bytes) -> None:
    try:
        _write(1, text)
    except BrokenPipeError:
        os._exit(0)
    except OSError as error:
        _complain(f"error: cannot write the output: {error.strerror}")
        os._exit(1)


class Report:
    def __init__(self, path: Path, options: Options, start: float) -> None:
        self.options = options
        self.run = Run(path, options, start, _log, self.found, takes_batches=True)
        self.template: Template | None = None
        self.printing = threading.Lock()
        self.printed: Solution | None = None

    def found(self, solution: Solution) -> None:
        options, problem = self.options, self.run.problem
        assert problem
        if options.all_solutions or options.intermediate_solutions or options.num_solutions or not problem.optimises:
            with self.printing:
                if options.statistics and problem.optimises:
                    _print(format_statistics(self.run.objective_statistics()))
                self.show(solution)

    def show(self, solution: Solution) -> None:
        assert self.run.problem
        self.template = self.template or Template(self.run.problem.model.outputs)
        _print(self.template.fill(self.run.output_of(solution), solution.number))
        self.printed = solution

    def finish(self) -> int:
        self.printing.acquire()  # for good: nothing may be printed after this
        run = self.run
        status = run.conclude()
        best = run.shared.best
        if best and best is not self.printed:
            self.show(best)
        if run.error:
            known = isinstance(run.error, SberError)
            _complain(f"error: {run.error}" if known else f"internal error, please report it: {run.error!r}")
            return 1
        for warning in run.warnings:
            _complain(f"warning: {warning}")
        if best is None or status not in (Status.UNKNOWN, Status.UNSATISFIABLE):
            _print(STATUS_LINES[status])
        if self.options.statistics:
            _print(format_statistics(run.statistics()))
        return 0
