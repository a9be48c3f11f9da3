"""Workers that each run in a thread, until one of them ends the search."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from fzn_backend.base.host import usable_cores
from fzn_backend.base.state import SearchOverError, SharedState
from fzn_backend.engine.kernel.engine import StoppedError, prepare_thread
from fzn_backend.engine.kernel.memory import start_thread
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.strategies.scheduler import search
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

WorkerSetup = tuple[SharedState, Role]
POLL_SECONDS = 0.005  # for a request to stop


class Threads:
    def __init__(self) -> None:
        self.workers: list[Worker] = []  # those that have posted the model
        self.errors: list[Exception] = []

    def run(
        self,
        problem: Problem,
        setups: list[WorkerSetup],
        on_posted: Callable[[Worker], None],
        encoder: Encoder | None = None,
    ) -> None:
        """The first worker posts alone, so that more threads never delay a solution, and can share its tables."""
        threads: list[threading.Thread] = []

        def start(target: Callable[..., None], *arguments: object) -> bool:
            thread = threading.Thread(target=target, args=arguments, daemon=True)
            if not start_thread(thread):
                return False
            threads.append(thread)
            return True

        def start_later(delayed: list[tuple[float, WorkerSetup]]) -> None:
            began = time.monotonic()
            for delay, setup in delayed:
                sleep_until(began + delay, problem.stop)
                if problem.stop.is_set or not start(self._work, problem, setup):
                    break

        def start_others(first: Worker) -> None:
            on_posted(first)
            others = list(zip(_delays(len(setups)), setups[1:], strict=True))
            delayed = [(delay, setup) for delay, setup in others if delay]
            if all(start(self._work, problem, setup) for delay, setup in others if not delay) and delayed:
                start(start_later, delayed)

        self._work(problem, setups[0], start_others, encoder)
        for thread in threads:  # the list grows only while one of its threads runs
            thread.join()
        if self.errors:
            raise self.errors[0]

    def _work(
        self,
        problem: Problem,
        setup: WorkerSetup,
        on_posted: Callable[[Worker], None] | None = None,
        encoder: Encoder | None = None,
    ) -> None:
        try:
            prepare_thread()
            worker = Worker(problem, *setup, encoder)
            self.workers.append(worker)
            if on_posted:
                on_posted(worker)
            search(worker)
        except (SearchOverError, StoppedError):
            pass
        except Exception as error:
            self.errors.append(error)
        finally:
            problem.stop.set()


def sleep_until(moment: float, stop: StopSignal) -> None:
    """Or until it is time to stop."""
    while time.monotonic() < moment and not stop.is_set:
        time.sleep(POLL_SECONDS)


def _delays(workers: int) -> list[float]:
    """Of all but the first. Each posts the model under the GIL, so more than a few cores are no help at the start."""
    if workers == 1:
        return []
    from fzn_backend.solver.parallel.starting import FEW_WORKERS, start_delay

    cores = min(usable_cores(), FEW_WORKERS)
    return [start_delay(number, workers, cores) for number in range(1, workers)]
