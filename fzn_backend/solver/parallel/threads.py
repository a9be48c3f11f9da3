"""Workers that each run in a thread, until one of them ends the search."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base.state import SharedState
from fzn_backend.posting.encoder import Encoder
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.parallel.starting import FEW_WORKERS, ThreadGroup, by_degrees
from fzn_backend.solver.strategies.scheduler import search
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

WorkerSetup = tuple[SharedState, Role]


def run_threads(
    problem: Problem, setups: list[WorkerSetup], on_posted: Callable[[Worker], None], encoder: Encoder | None = None
) -> None:
    """The first worker posts alone, so that more threads never delay a solution, and can share its tables.

    If it is given an encoder, the model is posted there already.
    """
    group = ThreadGroup(problem.stop)

    def work(place: int) -> None:
        worker = Worker(problem, *setups[place], encoder if place == 0 else None)
        on_posted(worker)
        if place == 0 and len(setups) > 1:
            group.launch(start_others)
        search(worker)
        problem.stop.set()

    def start_others() -> None:
        # Each posts the model under the GIL, so more than a few cores are no help at the start.
        for place in by_degrees(len(setups), problem.stop, FEW_WORKERS):
            if not group.launch(work, place):
                break

    group.run(work, 0)
    group.finish()
