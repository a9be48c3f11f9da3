"""What a way of searching is to the scheduler."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.search.worker import Worker


class Strategy:
    """A subclass spends its turns by handing `Turn`s to `Worker.advance`. It needs a row in portfolio.py."""

    follows_order = False  # whether it decides variables in a fixed order; partial sums rest unless it does
    serves_sums = False  # whether that order is the one of the partial sums
    uses_trees = False  # whether the trees of sums work in its turns
    keeps_extensions = False  # whether it leaves the worker's extensions as they are
    admits_case_splitting = True  # whether that strategy may join it when search creeps
    is_sliced = False  # whether several short turns are as good to it as a long one

    def __init__(self, worker: Worker, share: float) -> None:
        self.worker = worker
        self.share = share  # of the work, before progress is taken into account
        self.savings = 0  # work that it has waited for, and that its next turn is therefore not charged
        self.advances = 0  # steps forward that move neither the cost nor its bound

    @staticmethod
    def applies(worker: Worker) -> bool:
        """Whether it is of any use on this problem."""
        return True

    def is_ready(self) -> bool:
        """Whether it wants a turn now."""
        return True

    def urgency(self) -> float:
        """A factor on its share."""
        return 1.0

    def reserved_part(self) -> float:
        """Of all the work: what it gets at least, whatever the others achieve."""
        return 0.0

    def enter(self) -> None:
        """Called at the root, before the first of a run of turns."""

    def leave(self) -> None:
        """Called when another strategy takes over."""

    def take_turn(self, work: int) -> None:
        """Search for about this much work, and at least a little. It may end anywhere in the tree."""
        raise NotImplementedError


class Heuristic(Strategy):
    """A strategy that proves nothing. It gives way when the incumbent has stood for long."""

    @staticmethod
    def applies(worker: Worker) -> bool:
        return worker.problem.optimises

    def urgency(self) -> float:
        return tuning.STALE_WEIGHT + self.worker.incumbent_since / (self.worker.engine.work() + 1)
