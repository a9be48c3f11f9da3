"""Runs one worker or several, each in a thread of its own, until one of them ends the search."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable

from fzn_backend.kernel.engine import StoppedError, prepare_thread
from fzn_backend.search.board import Board, SearchOverError
from fzn_backend.search.problem import Problem
from fzn_backend.search.scheduler import search
from fzn_backend.search.worker import Worker


class Portfolio:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.workers: list[Worker] = []
        self.searching: list[Worker] = []
        self.stopping = False
        self.errors: list[Exception] = []

    def checkpoint(self) -> None:
        if self.stopping:
            raise StoppedError

    def stop(self) -> None:
        self.stopping = True
        for worker in self.workers:
            worker.stop()

    def run(self, problem: Problem, on_posted: Callable[[Worker], None]) -> None:
        """The first worker posts alone, so that more threads never delay the first solution."""
        # Workers cannot share out an enumeration, nor anything without nogoods.
        count = 1 if problem.enumerates or not problem.learns else problem.options.parallel or os.cpu_count() or 1
        threads: list[threading.Thread] = []

        def start_others(first: Worker) -> None:
            on_posted(first)
            for number in range(1, count):
                thread = threading.Thread(target=self._work, args=(problem, number, count, None), daemon=True)
                try:
                    thread.start()
                except RuntimeError:  # the system has no more threads to give
                    break
                threads.append(thread)

        self._work(problem, 0, count, start_others)
        for thread in threads:
            thread.join()
        if self.errors:
            raise self.errors[0]

    def _work(self, problem: Problem, number: int, count: int, on_posted: Callable[[Worker], None] | None) -> None:
        try:
            prepare_thread()
            worker = Worker(problem, self.board, number)
            self.workers.append(worker)
            self.checkpoint()
            worker.post()
            self.searching.append(worker)
            if count > 1:
                worker.start_sharing(count)
            if on_posted:
                on_posted(worker)
            search(worker)
        except (SearchOverError, StoppedError):
            pass
        except Exception as error:
            self.errors.append(error)
        finally:
            self.stop()
