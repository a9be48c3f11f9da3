"""What a way of searching is to the scheduler."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.worker import Worker

STALE_WEIGHT = 0.1  # A heuristic keeps this part of its share once the incumbent is old.


class Strategy:
    """A subclass spends its turns by handing `Turn`s to `Search.advance`. It needs a place in portfolio.py."""

    is_branch_and_bound = False  # whether it searches under the standing assumptions, to a verdict on them
    is_yardstick = False  # whether the nogoods of the other strategies are compared with its own
    follows_annotation = False  # whether its first solution is the one that the model's own search finds
    follows_order = False  # whether it decides variables in a fixed order; partial sums rest unless it does
    serves_sums = False  # whether that order is the one of the partial sums
    uses_trees = False  # whether the trees of sums work in its turns
    keeps_extensions = False  # whether it leaves the worker's extensions as they are
    admits_case_splitting = True  # whether that strategy may join it when search creeps
    is_eager = False  # whether its first turn is due as soon as it is ready, however small its share
    is_sliced = False  # whether several short turns are as good to it as a long one

    def __init__(self, search: Search, share: float) -> None:
        self.search = search
        self.problem = search.problem
        self.encoder = search.encoder
        self.engine = search.encoder.engine
        self.loop = search.loop
        self.share = share  # of the work, before progress is taken into account
        self.savings = 0  # work that it has waited for, and that its next turn is therefore not charged

    @classmethod
    def for_worker(cls, worker: Worker, share: float) -> Strategy:
        """A subclass that needs more than the `Search` takes those parts of the worker here."""
        return cls(worker, share)

    @staticmethod
    def applies(search: Search) -> bool:
        """Whether it is of any use on this problem."""
        return True

    def has_question(self) -> bool:
        """Whether only the solutions that meet an inquiry's assumptions are of use."""
        inquiry = self.search.inquiry
        return inquiry is not None and bool(inquiry.assumptions)

    def is_incumbent_settled(self) -> bool:
        """Whether it has stood for longer than it took to find."""
        return self.search.incumbent is not None and self.engine.work() > 2 * self.search.incumbent_since

    def has_waited(self, work: float, factor: float = 1.0) -> bool:
        """What the strategies have built so far lengthens the wait, so that search goes on between their buildings."""
        return self.engine.work() >= factor * (work + tuning.BUILDING_DELAY * self.search.building_work)

    def charge_building(self, work: int) -> None:
        """Count the work of making something that it has waited for."""
        self.engine.add_effort(work)
        self.search.building_work += work
        self.savings += work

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
    """A strategy that proves nothing. It gives way to the search for shops, and when the incumbent is old."""

    @staticmethod
    def applies(search: Search) -> bool:
        return search.problem.optimises

    def urgency(self) -> float:
        freshness = 0 if self.search.is_shop else self.search.incumbent_since / (self.engine.work() + 1)
        return STALE_WEIGHT + freshness
