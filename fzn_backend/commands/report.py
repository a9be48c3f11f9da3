"""What `fzn-sber` prints, and when."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

from fzn_backend.commands.signals import signal
from fzn_backend.errors import SberError
from fzn_backend.flatzinc.reader import FileName
from fzn_backend.flatzinc.writer import Template, format_statistics
from fzn_backend.model.data import Variable
from fzn_backend.options import Options
from fzn_backend.run import Run
from fzn_backend.sharing.state import Solution
from fzn_backend.stages import Found

STATUS_LINES = {
    "optimal": "==========\n",
    "all_solutions": "==========\n",
    "satisfied": "",
    "unsatisfiable": "=====UNSATISFIABLE=====\n",
    "unbounded": "=====UNBOUNDED=====\n",
    "unknown": "=====UNKNOWN=====\n",
}
PATIENCE_SECONDS = 2.0  # with a reader that takes nothing, once it is time to stop
WATCH_SECONDS = 0.2


def solve_and_report(path: str, given: Mapping[str, object], start: float, is_wanted: Callable[[], bool]) -> int:
    """Returns the exit status. The solver's thread may still be running then."""
    report = Printer(FileName(path), Options(given), start)
    _watch_streams(lambda: not is_wanted() or time.monotonic() > report.run.deadline)
    try:
        report.run.thread.start()
    except RuntimeError:
        _complain("error: out of memory: no thread could be started")
        return 1
    report.run.wait(is_wanted)
    status = report.finish()
    if OUTPUT.is_abandoned:
        _warn("nobody reads the output, so the rest of it is dropped")
    return status


class Stream:
    """Standard output or error. A write waits for the reader, until `watch` finds that there is none."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.writers: set[int] = set()  # the threads that are in `write`
        self.lock = threading.RLock()  # for that set; a signal handler may take it again
        self.written = 0
        self.seen: tuple[int, bytes] | None = None  # how far writer and reader had come
        self.moved_at = 0.0
        self.is_abandoned = False

    def write(self, text: str | bytes) -> None:
        data = memoryview(text.encode(errors="replace") if isinstance(text, str) else text)
        with self.lock:
            self.writers.add(threading.get_ident())
        try:
            while data and not self.is_abandoned:
                try:
                    count = os.write(self.descriptor, data)
                except BlockingIOError:  # the caller has made it non-blocking
                    self._has_room(WATCH_SECONDS)
                else:
                    data, self.written = data[count:], self.written + count
        finally:
            with self.lock:
                self.writers.discard(threading.get_ident())

    def watch(self) -> None:
        if (state := (self.written, self._unread())) != self.seen or self._has_room(0):
            self.seen, self.moved_at = state, time.monotonic()
        elif self.writers and time.monotonic() > self.moved_at + PATIENCE_SECONDS:
            self.is_abandoned = True
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.descriptor)
        with self.lock:  # an interrupted write returns how far it has come, or is tried again on the null device
            for writer in self.writers:
                signal.pthread_kill(writer, signal.SIGURG)

    def _has_room(self, seconds: float) -> bool:
        from select import select

        return bool(select([], [self.descriptor], [], seconds)[1])

    def _unread(self) -> bytes:
        """The count of bytes in a pipe, which shows a reader that is too slow to make room for more."""
        from fcntl import ioctl
        from termios import FIONREAD

        try:
            return ioctl(self.descriptor, FIONREAD, bytes(4))
        except OSError:
            return b""


OUTPUT, ERRORS = Stream(1), Stream(2)


def _watch_streams(is_overdue: Callable[[], bool]) -> None:
    """By a timer's signal, which the main thread answers even while it waits to write."""

    def watch(*_: object) -> None:
        if (OUTPUT.writers or ERRORS.writers) and is_overdue():
            for stream in (OUTPUT, ERRORS):
                with suppress(OSError):  # the caller may have closed it
                    stream.watch()
        signal.setitimer(signal.ITIMER_REAL, WATCH_SECONDS)

    signal.signal(signal.SIGURG, lambda *_: None)
    signal.signal(signal.SIGALRM, watch)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGURG, signal.SIGALRM])
    watch()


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
        self.run = Run(path, options, start, _log, self.found, True, _warn, may_fork=sys.platform == "linux")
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
