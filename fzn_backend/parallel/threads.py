"""Workers that each run in a thread, until one of them ends the search."""

from __future__ import annotations

import threading
from collections.abc import Callable

from fzn_backend.kernel.engine import StoppedError, prepare_thread
from fzn_backend.posting.encoder import Encoder
from fzn_backend.search.problem import Problem
from fzn_backend.search.sharing import SearchOverError, SharedState
from fzn_backend.search.worker import Role, Worker
from fzn_backend.strategies.scheduler import search

Seat = tuple[SharedState, Role]


class Threads:
    def __init__(self) -> None:
        self.workers: list[Worker] = []  # those that have posted the model
        self.errors: list[Exception] = []

    def run(
        self, problem: Problem, seats: list[Seat], on_posted: Callable[[Worker], None], encoder: Encoder | None = None
    ) -> None:
        """The first worker posts alone, so that more threads never delay a solution, and can share its tables."""
        threads: list[threading.Thread] = []

        def start_others(first: Worker) -> None:
            on_posted(first)
            for seat in seats[1:]:
                thread = threading.Thread(target=self._work, args=(problem, seat), daemon=True)
                try:
                    thread.start()
                except RuntimeError:  # the system has no more threads to give
                    break
                threads.append(thread)

        self._work(problem, seats[0], start_others, encoder)
        for thread in threads:
            thread.join()
        if self.errors:
            raise self.errors[0]

    def _work(
        self,
        problem: Problem,
        seat: Seat,
        on_posted: Callable[[Worker], None] | None = None,
        encoder: Encoder | None = None,
    ) -> None:
        try:
            prepare_thread()
            worker = Worker(problem, *seat, encoder)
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

    def all_workers(self) -> list[Worker]:
        return [own for worker in list(self.workers) for own in (worker, *worker.helpers)]
