"""What `fzn-sber` prints, and when."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

from fzn_backend.base.errors import SberError
from fzn_backend.base.options import Options
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.memory import start_thread
from fzn_backend.interface.commands.streams import ERRORS, OUTPUT, watch_streams
from fzn_backend.model.data import Variable
from fzn_backend.model.flatzinc.reader import FileName
from fzn_backend.model.flatzinc.writer import Template, format_statistics
from fzn_backend.solver.run import Run
from fzn_backend.solver.stages import Found

STATUS_LINES = {
    "optimal": "==========\n",
    "all_solutions": "==========\n",
    "satisfied": "",
    "unsatisfiable": "=====UNSATISFIABLE=====\n",
    "unbounded": "=====UNBOUNDED=====\n",
    "unknown": "=====UNKNOWN=====\n",
}


def solve_and_report(path: str, given: Mapping[str, object], start: float, is_wanted: Callable[[], bool]) -> int:
    """Returns the exit status. The solver's thread may still be running then."""
    report = Printer(FileName(path), Options(given), start)
    watch_streams(lambda: not is_wanted() or time.monotonic() > report.run.deadline)
    if start_thread(report.run.thread):
        report.run.wait(is_wanted)
    else:
        _warn("stopped early: out of memory, as no thread could be started")
    status = report.finish()
    if OUTPUT.is_abandoned:
        _warn("nobody reads the output, so the rest of it is dropped")
    return status


def _log(line: str) -> None:
    with suppress(OSError):
        ERRORS.write(line + "\n")


def _complain(message: str) -> None:
    _log(f"fzn-sber: {message}")


def _warn(warning: str) -> None:
    _complain(f"warning: {warning}")


def _print(text: str | bytes) -> None:
    try:
        OUTPUT.write(text)
    except BrokenPipeError:
        os._exit(0)
    except OSError as error:
        _complain(f"error: cannot write the output: {error.strerror}")
        os._exit(1)


class Printer:
    def __init__(self, path: FileName, options: Options, start: float) -> None:
        self.options = options
        self.run = Run(path, options, start, _log, self.found, True, _warn, uses_processes=True)
        self.template: Template | None = None
        self.printing = threading.Lock()
        self.printed: Solution | None = None

    def found(self, found: Found) -> None:
        options = self.options
        if found.is_final or options.all_solutions or options.intermediate_solutions or options.num_solutions:
            with self.printing:
                if options.statistics and not found.is_final and self.run.model.goal != "satisfy":
                    _print(format_statistics(self.run.objective_statistics()))
                self.show(found)

    def show(self, found: Found) -> None:
        if found.solution is not self.printed:
            self.template = self.template or Template(self.run.model.outputs)
            _print(self.template.fill(found.output(), found.solution.number))
            self.printed = found.solution

    def core_line(self) -> str:
        """MiniZinc turns the names back into the model's expressions."""
        model, best = self.run.model, self.run.best
        entries = [str(term) if isinstance(term, Variable) else str(term).lower() for term in self.run.core or []]
        if best and model.objective_name:
            relation = "<" if model.goal == "minimize" else ">"
            entries.append(f"{model.objective_name} {relation} {self.run.objective_of(best)}")
        return f"%%%mzn-core: [{', '.join(entries)}]\n"

    def finish(self) -> int:
        self.printing.acquire()  # for good: nothing may be printed after this
        run = self.run
        status = run.conclude()
        best = run.best
        if best:
            self.show(best)
        if run.error:
            known = isinstance(run.error, SberError)
            _complain(f"error: {run.error}" if known else f"internal error, please report it: {run.error!r}")
            return 1
        if run.core is not None and status in ("optimal", "unsatisfiable"):
            _print(self.core_line())
        if best is None or status not in ("unknown", "unsatisfiable"):
            _print(STATUS_LINES[status])
        if self.options.statistics:
            _print(format_statistics(run.statistics()))
        return 0
