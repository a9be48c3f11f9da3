"""When each of many workers starts, and the threads that start them."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from math import log2

from fzn_backend.base.host import MOST_WORKERS, usable_cores
from fzn_backend.base.state import SearchOverError
from fzn_backend.engine.kernel.engine import StoppedError, prepare_thread
from fzn_backend.engine.kernel.memory import start_thread
from fzn_backend.engine.kernel.stopping import StopSignal

FEW_WORKERS = 4  # This many start at once, whatever the number of cores.
DOUBLING_SECONDS = 1.0  # Beyond one worker for each core, their number doubles in this time.
POLL_SECONDS = 0.005  # A request to stop is noticed within this time.


def by_degrees(workers: int, stop: StopSignal, most_cores: int = MOST_WORKERS) -> Iterator[int]:
    """Yields the number of each worker but the first when it is due to start, until it is time to stop.

    Workers that must share a core join late, so that an easy model is solved before they do.
    """
    cores = workers if workers <= FEW_WORKERS else min(usable_cores(), most_cores)
    began = time.monotonic()
    for number in range(1, workers):
        due = began + DOUBLING_SECONDS * log2((number + 1) / cores)
        while time.monotonic() < due and not stop.is_set:
            time.sleep(POLL_SECONDS)
        if stop.is_set:
            return
        yield number


class ThreadGroup:
    """Threads that are waited for together. One of them may start others."""

    def __init__(self, stop: StopSignal) -> None:
        self.stop = stop
        self.threads: list[threading.Thread] = []
        self.errors: list[Exception] = []

    def run(self, target: Callable[..., None], *arguments: object) -> None:
        """Runs it in the calling thread. If it ends the search or fails, all are told to stop."""
        try:
            prepare_thread()
            target(*arguments)
        except Exception as error:
            if not isinstance(error, SearchOverError | StoppedError):
                self.errors.append(error)
            self.stop.set()

    def launch(self, target: Callable[..., None], *arguments: object) -> bool:
        """Runs it in a new thread. Returns whether there was memory for that."""
        thread = threading.Thread(target=self.run, args=(target, *arguments), daemon=True)
        has_started = start_thread(thread)
        if has_started:
            self.threads.append(thread)
        return has_started

    def wait_for_all(self) -> None:
        for thread in self.threads:  # The list grows only while one of its threads runs.
            thread.join()

    def finish(self) -> None:
        """Waits for all, and raises the first error that any of them met."""
        self.wait_for_all()
        if self.errors:
            raise self.errors[0]
