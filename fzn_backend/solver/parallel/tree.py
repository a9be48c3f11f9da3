"""The open leaves of the search tree. Together they hold every solution that is still wanted."""

from __future__ import annotations

from collections import deque

from fzn_backend.base.state import Subproblem


class Tree:
    def __init__(self) -> None:
        self.waiting: deque[Subproblem] = deque([()])
        self.owned: dict[int, list[Subproblem]] = {}  # by worker; an idle one has none

    def claim(self, worker: int) -> Subproblem | None:
        """Returns None if none is waiting, or if the worker already has one."""
        held = self.owned.setdefault(worker, [])
        if held or not self.waiting:
            return None
        held.append(self.waiting.popleft())
        return held[0]

    def settle(self, worker: int, kept: list[Subproblem], given: list[Subproblem]) -> None:
        self.owned[worker] = kept
        self.waiting += given

    def drop(self, worker: int) -> None:
        """The worker's subproblems are given out again."""
        self.waiting += self.owned.pop(worker, [])

    def demand(self) -> int:
        return sum(not held for held in self.owned.values()) - len(self.waiting)

    def is_closed(self) -> bool:
        return not self.waiting and not any(self.owned.values())
