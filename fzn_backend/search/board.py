"""What workers share: the best solution, the bound on the cost, short nogoods, and the verdict."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import NamedTuple

from fzn_backend.model.data import Term
from fzn_backend.posting.encoder import Encoder, Literal

MOST_UNREAD = 100_000  # literals waiting for one worker


class Solution(NamedTuple):
    encoder: Encoder
    values: list[int]  # of the kernel's unsigned variables
    cost: int
    batch: list[int] | None = None  # instead of those, the output of several solutions of an enumeration
    number: int = 1  # of solutions

    def value_of(self, term: Term) -> int:
        return self.encoder.value_of(term, self.values)

    def output(self) -> list[int]:
        """The values of all output terms, one solution after another."""
        if self.batch is not None:
            return self.batch
        return [self.value_of(term) for output in self.encoder.simplified.model.outputs for term in output.terms]


class SearchOverError(Exception):
    """Unwinds a worker once there is a verdict, or enough solutions."""


class Board:
    def __init__(self, on_solution: Callable[[Solution], None], takes_batches: bool = False) -> None:
        self.on_solution = on_solution
        self.takes_batches = takes_batches
        self.lock = threading.Lock()
        self.best: Solution | None = None
        self.solutions = 0
        self.bound: int | None = None  # no solution costs less
        self.complete = False
        self.mailboxes: dict[int, list[Literal]] = {}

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
        """The bound need only hold for solutions that are better than the best."""
        with self.lock:
            bound = min(bound, self.best.cost) if self.best else bound
            if self.bound is None or bound > self.bound:
                self.bound = bound

    def conclude(self) -> None:
        with self.lock:
            self.complete = True
            self.bound = self.best.cost if self.best else None
        raise SearchOverError

    def exchange(self, worker: int, literals: list[Literal]) -> list[Literal]:
        """Send nogoods to the other workers, and collect theirs."""
        with self.lock:
            received, self.mailboxes[worker] = self.mailboxes.get(worker, []), []
            for other, mailbox in self.mailboxes.items():
                if other != worker and len(mailbox) < MOST_UNREAD:
                    mailbox += literals
        return received
