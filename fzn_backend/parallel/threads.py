"""A parallel portfolio: workers with different strategies, each in a thread, until one of them ends the search.

Source: Hamadi, Jabbour and Sais, "ManySAT: a parallel SAT solver", JSAT 6, 2009.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable

from fzn_backend.kernel.engine import StoppedError, prepare_thread
from fzn_backend.search.problem import Problem
from fzn_backend.search.sharing import SearchOverError, SharedState
from fzn_backend.search.worker import Role, Worker
from fzn_backend.strategies.scheduler import search


class Threads:
    def __init__(self, shared: SharedState) -> None:
        self.shared = shared
        self.workers: list[Worker] = []  # those that have posted the model
        self.errors: list[Exception] = []

    def run(self, problem: Problem, role: Role, on_posted: Callable[[Worker], None]) -> None:
        """The role is the first worker's. That one posts alone, so that more threads never delay a solution."""
        count = problem.options.parallel or os.cpu_count() or 1 if problem.is_divisible else 1
        threads: list[threading.Thread] = []

        def start_others(first: Worker) -> None:
            on_posted(first)
            for number in range(1, count):
                thread = threading.Thread(target=self._work, args=(problem, Role(number, count), None), daemon=True)
                try:
                    thread.start()
                except RuntimeError:  # the system has no more threads to give
                    break
                threads.append(thread)

        self._work(problem, role._replace(workers=count), start_others)
        for thread in threads:
            thread.join()
        if self.errors:
            raise self.errors[0]

    def _work(self, problem: Problem, role: Role, on_posted: Callable[[Worker], None] | None) -> None:
        try:
            prepare_thread()
            worker = Worker(problem, self.shared, role)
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
