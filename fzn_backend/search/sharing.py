"""All that a worker knows of the others. Only integers, and lists and tuples of them, pass through it."""

from __future__ import annotations

from typing import NamedTuple, Protocol


class Solution(NamedTuple):
    """Posting is deterministic, so any worker can read the model's variables off the values."""

    values: list[int]  # of the kernel's variables
    cost: int
    finder: int  # the number of that worker; its kernel may have further variables, which mean nothing to others
    batch: list[int] | None = None  # instead of the values, the output of several solutions of an enumeration
    number: int = 1  # of solutions


class SearchOverError(Exception):
    """Unwinds a worker once there is a verdict, or enough solutions."""


class SharedState(Protocol):
    best: Solution | None
    bound: int | None  # no solution costs less
    solutions: int

    def submit(self, solution: Solution, must_improve: bool, limit: int) -> None:
        """Raises SearchOverError once there are `limit` solutions, unless that is zero."""

    def raise_bound(self, bound: int) -> None:
        """The bound need only hold for solutions that are better than the best."""

    def conclude(self) -> None:
        """No further solution exists. Raises SearchOverError."""

    def exchange(self, worker: int, literals: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Send nogoods, each ended by the true literal, to the other workers, and collect theirs."""
