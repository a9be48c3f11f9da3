"""What a way of searching is to the scheduler."""

from __future__ import annotations

from enum import Enum

from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.worker import Worker


class UnsuitedError(Exception):
    """A strategy raises it, at any time, to take no further part. The message says why, for the log."""


class Sums(Enum):
    """Which extension variables for sums are at work in a strategy's turns."""

    NONE = "none"
    PARTIAL = "partial sums, which suit a search in a fixed order"
    TREES = "trees of sums"
    AS_BEFORE = "those of the last strategy, as it does not search"


class Strategy:
    """A subclass spends its turns by handing `Turn`s to `Search.advance`. It needs a place in portfolio.py."""

    sums = Sums.NONE
    ends_descents = True  # whether its turn goes on until a failure, while there is no solution
    building_work = 0  # what `build` is expected to take

    def __init__(self, search: Search) -> None:
        self.search = search
        self.problem = search.problem
        self.encoder = search.encoder
        self.engine = search.encoder.engine
        self.loop = search.loop

    @classmethod
    def for_worker(cls, worker: Worker) -> Strategy:
        """A subclass that needs more than the `Search` takes those parts of the worker here."""
        return cls(worker)

    def has_question(self) -> bool:
        """Whether only the solutions that meet an inquiry's assumptions are of use."""
        inquiry = self.search.inquiry
        return inquiry is not None and bool(inquiry.assumptions)

    def is_ready(self) -> bool:
        """Whether it has anything to do now."""
        return True

    def promise(self) -> float:
        """From 0 to 1: how sure it is that it is the right search for this model, apart from what it has gained."""
        return 0.0

    def leads(self) -> bool:
        """Whether all the others are to wait for it."""
        return False

    def build(self) -> None:
        """Called once, at the root, before its first turn."""

    def enter(self) -> None:
        """Called at the root, before the first of a run of turns."""

    def leave(self) -> None:
        """Called when another strategy takes over."""

    def take_turn(self, work: int) -> None:
        """Search for about this much work, and at least a little. It may end anywhere in the tree."""
        raise NotImplementedError
