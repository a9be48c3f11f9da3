"""One solve, in a thread of its own, so that its caller can always answer a deadline or a signal."""

from __future__ import annotations

import re
import resource
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from fzn_backend.errors import InputError
from fzn_backend.flatzinc.reader import read_model, source_name
from fzn_backend.kernel.engine import StoppedError, prepare_thread
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.options import Options
from fzn_backend.parallel.shared_state import LockedState
from fzn_backend.parallel.threads import Threads
from fzn_backend.progress import Progress
from fzn_backend.search.problem import Problem
from fzn_backend.search.sharing import Solution
from fzn_backend.search.stopping import StopSignal
from fzn_backend.search.worker import Role, Worker
from fzn_backend.status import Status

POLL_SECONDS = 0.02
RESERVE_BYTES = 8 << 20  # given up when memory runs out, to leave room for the report


class Run:
    """`on_solution` is called in a thread of the solver, for one solution at a time unless it takes batches."""

    def __init__(
        self,
        source: str | Path,
        options: Options,
        start: float,
        log: Callable[[str], None],
        on_solution: Callable[[Solution], None],
        takes_batches: bool,
    ) -> None:
        self.source = source
        self.options = options
        self.start = start
        self.deadline = start + options.time_limit / 1000 if options.time_limit else float("inf")
        self.on_solution = on_solution
        self.stop = StopSignal()
        self.shared = LockedState(self._found)
        self.threads = Threads(self.shared)
        self.progress = Progress(log, start, self.shared, self.threads.workers) if options.verbose else None
        self.role = Role(takes_batches=takes_batches and not options.verbose, observer=self.progress)
        self.problem: Problem | None = None
        self.posted_at: float | None = None
        self.error: Exception | None = None
        self.out_of_memory = False
        self.warnings: list[str] = []
        self.finished = threading.Event()
        self.thread = threading.Thread(target=self._solve, daemon=True)

    def _solve(self) -> None:
        reserve = b""
        try:
            prepare_thread()
            reserve = bytes(RESERVE_BYTES)
            model = read_model(self.source, self.stop.check)
            self.problem = Problem(model, self.options, self.stop)
            if self.progress:
                self.progress.model_read(self.problem)
            self.threads.run(self.problem, self.role, self._posted)
        except StoppedError:
            pass
        except MemoryError:
            del reserve
            self.out_of_memory = True
            self.warnings.append("stopped early: out of memory")
        except Exception as error:
            if isinstance(error, InputError):
                error.source = source_name(self.source)
            self.error = error
        finally:
            self.finished.set()

    def _posted(self, worker: Worker) -> None:
        self.posted_at = time.monotonic()
        if self.progress:
            self.progress.posted(worker)

    def _found(self, solution: Solution) -> None:
        self.on_solution(solution)
        if self.progress:
            self.progress.event(f"solution {self.shared.solutions}")

    def output_of(self, solution: Solution) -> list[int]:
        return self.threads.workers[0].output_of(solution)

    def wait(self, is_wanted: Callable[[], bool], woken: threading.Event | None = None) -> bool:
        """Block until the run is over, out of time or unwanted (False), or until it is woken (True)."""
        while is_wanted() and not self.finished.is_set() and (left := self.deadline - time.monotonic()) > 0:
            (woken or self.finished).wait(min(left, POLL_SECONDS))
            if woken and woken.is_set():
                return True
            if self.progress:
                self.progress.tick()
        self.stop.set()
        return False

    def conclude(self) -> Status:
        """The verdict so far. Adds the warnings that go with it."""
        complete, best, problem = self.shared.complete, self.shared.best, self.problem
        if complete and problem:
            suspects = problem.assumed_bounds(best.cost if best and problem.optimises else None)
            if suspects:
                names = ", ".join(variable.name for variable in suspects[:5]) + " and others" * (len(suspects) > 5)
                self.warnings.append(f"the verdict holds only within the default bounds -2^62..2^62 of {names}")
            if best and problem.optimises and best.cost <= -LIMIT and problem.model.objective in suspects:
                self.warnings.append("the objective reached its default bound, so it is probably unbounded")
                complete = False
        if best is None:
            status = Status.UNSATISFIABLE if complete else Status.UNKNOWN
        elif complete and problem:
            status = Status.OPTIMAL if problem.optimises else Status.ALL_SOLUTIONS
        else:
            status = Status.SATISFIED
        if self.progress:
            self.progress.event(status.value.replace("_", " ") if complete or self.finished.is_set() else "stopped")
        return status

    def objective_statistics(self) -> dict[str, float]:
        best, bound, problem = self.shared.best, self.shared.bound, self.problem
        statistics: dict[str, float] = {}
        if problem and problem.optimises:
            if best:
                statistics["objective"] = problem.sign * best.cost
            if (bound := problem.trusted_bound(bound)) is not None:
                statistics["objectiveBound"] = problem.sign * bound
        return statistics

    def statistics(self) -> dict[str, float]:
        now = time.monotonic()
        posted_at = self.posted_at or now
        workers = list(self.threads.workers)
        workers += [helper for worker in workers for helper in worker.helpers]
        loops = [worker.loop for worker in workers]
        return {
            **self.objective_statistics(),
            "solutions": self.shared.solutions,
            "nodes": sum(loop.nodes for loop in loops),
            "failures": sum(loop.failures for loop in loops),
            "restarts": sum(loop.restarts for loop in loops),
            "nogoods": sum(loop.nogoods for loop in loops),
            "nogoodLiterals": sum(loop.nogood_literals for loop in loops),
            "extensionLiterals": sum(loop.analysis.extension_literals for loop in loops),
            "peakDepth": max((loop.peak_depth for loop in loops), default=0),
            "propagations": sum(worker.engine.propagations for worker in workers),
            "variables": workers[0].engine.variable_count() - 1 if workers else 0,
            "propagators": len(workers[0].engine.propagators) if workers else 0,
            "peakMem": _peak_megabytes(),
            "initTime": posted_at - self.start,
            "solveTime": now - posted_at,
        }


def _peak_megabytes() -> float:
    with suppress(OSError, IndexError):  # on Linux, the figure below starts from that of the parent process
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
