"""The shared state of workers that are threads of one process."""

from __future__ import annotations

import threading
from collections.abc import Callable

from fzn_backend import tuning
from fzn_backend.search.sharing import SearchOverError, Solution


class LockedState:
    """A SharedState. `on_solution` is called under the lock, so for one solution at a time and in order."""

    def __init__(self, on_solution: Callable[[Solution], None]) -> None:
        self.on_solution = on_solution
        self.lock = threading.Lock()
        self.best: Solution | None = None
        self.solutions = 0
        self.bound: int | None = None
        self.complete = False
        self.mailboxes: dict[int, list[tuple[int, int]]] = {}

    def submit(self, solution: Solution, must_improve: bool, limit: int) -> None:
        with self.lock:
            if 0 < limit <= self.solutions:
                raise SearchOverError
            if must_improve and self.best and self.best.cost <= solution.cost:
                return
            self.best = solution
            self.solutions += solution.number
            self.on_solution(solution)
            if self.solutions == limit:
                raise SearchOverError

    def raise_bound(self, bound: int) -> None:
        with self.lock:
            bound = min(bound, self.best.cost) if self.best else bound
            if self.bound is None or bound > self.bound:
                self.bound = bound

    def conclude(self) -> None:
        with self.lock:
            self.complete = True
            self.bound = self.best.cost if self.best else None
        raise SearchOverError

    def exchange(self, worker: int, literals: list[tuple[int, int]]) -> list[tuple[int, int]]:
        with self.lock:
            received, self.mailboxes[worker] = self.mailboxes.get(worker, []), []
            for other, mailbox in self.mailboxes.items():
                if other != worker and len(mailbox) < tuning.MOST_UNREAD:
                    mailbox += literals
        return received
