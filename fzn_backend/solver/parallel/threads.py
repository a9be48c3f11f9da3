"""Workers that each run in a thread, until one of them ends the search."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base.state import SearchOverError, SharedState
from fzn_backend.engine.kernel.engine import StoppedError, prepare_thread
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.parallel.starting import FEW_WORKERS, ThreadGroup, by_degrees
from fzn_backend.solver.strategies.scheduler import search
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

WorkerSetup = tuple[SharedState, Role]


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
        group = ThreadGroup()

        def start_others() -> None:
            # Each posts the model under the GIL, so more than a few cores are no help at the start.
            for number in by_degrees(len(setups), problem.stop, FEW_WORKERS):
                if not group.launch(self._work, problem, setups[number], lambda _: None, None):
                    break

        def on_first_posted(first: Worker) -> None:
            on_posted(first)
            if len(setups) > 1:
                group.launch(start_others)

        self._work(problem, setups[0], on_first_posted, encoder)
        group.wait_for_all()
        if self.errors:
            raise self.errors[0]

    def _work(
        self, problem: Problem, setup: WorkerSetup, on_posted: Callable[[Worker], None], encoder: Encoder | None
    ) -> None:
        try:
            prepare_thread()
            worker = Worker(problem, *setup, encoder)
            self.workers.append(worker)
            on_posted(worker)
            search(worker)
        except (SearchOverError, StoppedError):
            pass
        except Exception as error:
            self.errors.append(error)
        finally:
            problem.stop.set()
