"""The shared state itself. Threads use it directly, and workers elsewhere through a relay."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable

from fzn_backend.base.state import Caveat, Message, SearchOverError, Solution, Subproblem

MOST_UNREAD = 1_000_000  # At most this many bytes of nogoods wait for one worker.
PAUSE_SECONDS = 0.002
MESSAGE_BYTES = 300  # A message takes about this much, apart from its nogoods.


class LockedState:
    """A SharedState. `on_solution` is called under the lock, so for one solution at a time and in order."""

    def __init__(self, on_solution: Callable[[Solution], None]) -> None:
        self.on_solution = on_solution
        self.lock = threading.Lock()
        self.best: Solution | None = None
        self.solutions = 0
        self.bound: int | None = None
        self.caveat: Caveat | None = None
        self.complete = False
        # These are the open leaves of the search tree. Together they hold every solution that is still wanted.
        self.waiting: deque[Subproblem] = deque([()])
        self.owned: dict[int, list[Subproblem]] = {}  # by worker; an idle one has none
        self.demand = 0
        self.mailboxes: dict[int, list[Message]] = {}
        self.unread: dict[int, int] = {}  # bytes, in each of those

    def submit(self, solution: Solution, must_improve: bool, limit: int) -> None:
        with self.lock:
            if 0 < limit <= self.solutions:
                raise SearchOverError
            if must_improve and self.best and self.best.cost <= solution.cost:
                return
            if solution.batch is not None and 0 < (room := limit - self.solutions) < solution.number:
                solution = solution._replace(
                    batch=solution.batch[: len(solution.batch) // solution.number * room], number=room
                )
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

    def add_caveat(self, caveat: Caveat) -> None:
        with self.lock:
            self.caveat = min(caveat, self.caveat or caveat)

    def conclude(self) -> None:
        with self.lock:
            self.complete = True
            self.bound = self.best.cost if self.best else None
        raise SearchOverError

    def exchange(self, worker: int, message: Message) -> list[Message]:
        with self.lock:
            received, self.mailboxes[worker] = self.mailboxes.get(worker, []), []
            self.unread[worker] = 0
            for other, mailbox in self.mailboxes.items():
                if other != worker and not message.is_empty() and self.unread[other] < MOST_UNREAD:
                    mailbox.append(message)
                    self.unread[other] += len(message.nogoods) + MESSAGE_BYTES
        return received

    def claim(self, worker: int) -> Subproblem | None:
        with self.lock:
            held = self.owned.get(worker, [])
            granted = self.waiting.popleft() if self.waiting and not held else None
            self.owned[worker] = held if granted is None else [granted]
            self._count_demand()
        return granted

    def settle(self, worker: int, kept: list[Subproblem], given: list[Subproblem]) -> None:
        with self.lock:
            self.owned[worker] = kept
            self.waiting += given
            self._count_demand()
            is_closed = not self.waiting and not any(self.owned.values())
        if is_closed:
            self.conclude()

    def drop(self, worker: int) -> None:
        """Forgets a worker that has died, and gives out its subproblems again."""
        with self.lock:
            self.waiting += self.owned.pop(worker, [])
            self.mailboxes.pop(worker, None)
            self._count_demand()

    def _count_demand(self) -> None:
        self.demand = sum(not held for held in self.owned.values()) - len(self.waiting)

    def pause(self) -> None:
        time.sleep(PAUSE_SECONDS)
