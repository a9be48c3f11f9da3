"""What `fzn-sber` prints, and when."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from fzn_backend.base.errors import SberError
from fzn_backend.base.host import CAN_FORK
from fzn_backend.base.options import Options
from fzn_backend.base.state import Solution
from fzn_backend.base.status import Status
from fzn_backend.engine.kernel.memory import start_thread
from fzn_backend.interface.commands.streams import CLOSED_PIPE, Stream
from fzn_backend.model.data import Variable
from fzn_backend.model.flatzinc.writer import Template, format_statistics
from fzn_backend.solver.run import HALTING_SECONDS, Run
from fzn_backend.solver.stages import Found

if TYPE_CHECKING:
    from fzn_backend.model.flatzinc.values import Declaration


class Printer:
    def __init__(
        self, path: os.PathLike[str], options: Options, start: float, is_wanted: Callable[[], bool], caller: str | None
    ) -> None:
        """The caller is the MiniZinc that has started it, if one has."""
        self.options, self.caller = options, caller
        self.is_wanted = is_wanted
        self.output, self.errors = Stream(1, self.is_overdue), Stream(2, self.is_overdue)
        self.run = Run(
            path, options, start, self.log, self.found, True, self.warn, uses_processes=True, renamed=self.renamed
        )
        self.template: Template | None = None
        self.printing = threading.Lock()
        self.printed: Solution | None = None

    def solve(self) -> int:
        """Returns the exit status. The solver's thread may still be running then."""
        if start_thread(self.run.thread):
            self.run.wait(self.is_wanted)
        else:
            self.warn("stopped early: out of memory, as no thread could be started")
        exit_status = self.finish()
        if self.output.is_abandoned:
            self.warn("nobody reads the output, so the rest of it is dropped")
        if self.options.parallel != 1 and not CAN_FORK and self.run.thread.is_alive():
            self.run.thread.join(HALTING_SECONDS)  # It ends the workers. One that is still starting would complain.
        return exit_status

    def renamed(self) -> Mapping[str, Declaration]:
        from fzn_backend.interface.commands.declarations import renamed_arrays

        return renamed_arrays(self.caller) if self.caller else {}

    def is_overdue(self) -> bool:
        return not self.is_wanted() or time.monotonic() > self.run.deadline

    def log(self, line: str) -> None:
        with suppress(OSError):
            self.errors.write(line + "\n")

    def warn(self, warning: str) -> None:
        self.log(f"fzn-sber: warning: {warning}")

    def print(self, text: str | bytes) -> None:
        try:
            self.output.write(text)
        except OSError as error:
            if error.errno in CLOSED_PIPE:
                os._exit(0)
            self.log(f"fzn-sber: error: cannot write the output: {error.strerror}")
            os._exit(1)

    def found(self, found: Found) -> None:
        options = self.options
        if found.is_final or options.all_solutions or options.intermediate_solutions or options.num_solutions:
            with self.printing:
                if options.statistics and not found.is_final and self.run.model.goal != "satisfy":
                    self.print(format_statistics(self.run.objective_statistics()))
                self.show(found)

    def show(self, found: Found) -> None:
        if found.solution is not self.printed:
            self.template = self.template or Template(self.run.model.outputs)
            self.print(self.template.fill(found.output(), found.solution.number))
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
        self.printing.acquire()  # It is never released, so that no later solution is printed.
        run = self.run
        status = run.conclude()
        best = run.best
        if best:
            self.show(best)
        if run.error:
            known = isinstance(run.error, SberError)
            message = f"error: {run.error}" if known else f"internal error, please report it: {run.error!r}"
            self.log(f"fzn-sber: {message}")
            return 1
        if run.stop_reason:
            self.log(f"fzn-sber: stopped, as {run.stop_reason}")
        if run.core is not None and status in (Status.OPTIMAL, Status.UNSATISFIABLE):
            self.print(self.core_line())
        if status in (Status.OPTIMAL, Status.ALL_SOLUTIONS):
            self.print("==========\n")
        elif status is Status.UNBOUNDED or best is None:
            self.print(f"====={status.name}=====\n")
        if self.options.statistics:
            self.print(format_statistics(run.statistics()))
        if self.options.report:
            from fzn_backend.interface.page import write_report

            write_report(run)
        return 0
