"""Simulated annealing on the forward graph. While anything is violated, some of the moves are aimed at that.

Source: Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing", Science 220, 1983.
Here the schedule is not of temperatures, which would depend on the model's units, but of the rate at which moves uphill
are accepted. The temperature follows that rate by feedback.
"""

from __future__ import annotations

from collections.abc import Callable
from math import log

import cython
from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector
from cython.cimports.fzn_backend.specialists.local_search.records import Proposal

from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.best import Best
from fzn_backend.specialists.local_search.blame import Blame
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.moves import Moves
from fzn_backend.specialists.local_search.novelty import Novelty
from fzn_backend.specialists.local_search.roulette import Roulette

REBUILDING_STRICTNESS = 1e6  # What ruin and recreate adds to the violations counts this many times.
DIRECTED_PART = 0.5  # While anything is violated, this part of the moves is aimed at that.
REVIEW_WORK = 5000  # The kinds of move are reviewed after this much work for each of them.
BATCH_MOVES = 4  # This many moves of one kind are tried in a row,
BATCH_WORK = 1000  # unless they take more work than this.
STEP_WORK = 6  # This much work is charged for proposing a move.
TEMPERATURE_STEP = 0.01  # An accepted move uphill lowers the temperature by this part.


class Walk:
    """An arm is one kind of move of one family."""

    family_of_arm: Vector[int]
    kind_of_arm: Vector[int]
    arms_of_node: Vector[Pair]  # from the first up to the last that can move it, if any
    tags: Vector[int]  # of each node, in its family
    exponentials: Vector[float]  # quantiles of the exponential distribution, since logarithms are slow
    rate: float  # at which moves uphill should be accepted
    least_price: float  # of a violation, as a multiple of the temperature
    rebuilding_part: float  # of the work
    owed: float  # the work that ruin and recreate is owed
    weighing_work: int  # between two weighings of the violations
    next_weighing: int
    next_review: int

    # Inlined in the .pxd.
    borrow: Callable[[Moves], None]
    propose: Callable[[int, int, float, int], int]
    size_of: Callable[[int], int]
    member_of: Callable[[int, int], int]
    rebuild_around: Callable[[int, int], None]

    def __init__(self, balance: Balance, best: Best, dice: Dice, families: list[Moves]) -> None:
        self.balance, self.best, self.dice, self.families = balance, best, dice, families
        self.graph = self.balance.graph
        self.blame, self.novelty = Blame(self.graph, dice), Novelty(self.graph, not self.best.order_cells.empty())
        self.arms_of_node.resize(len(self.graph.nodes))
        self.tags.resize(len(self.graph.nodes))
        for family, moves in enumerate(families):
            self.borrow(moves)
            first = self.kind_of_arm.size()
            for kind in moves.kinds:
                self.family_of_arm.push_back(family)
                self.kind_of_arm.push_back(kind)
            for node, tag in moves.inputs().items():
                earlier = self.arms_of_node[node.number]
                is_shared = earlier[0] < earlier[1] == first and self.tags[node.number] == tag
                self.arms_of_node[node.number] = (earlier[0] if is_shared else first, self.kind_of_arm.size())
                self.tags[node.number] = tag
        self.roulette = Roulette(dice, self.kind_of_arm.size())
        self.exponentials = [-log((count + 0.5) / 1024) for count in range(1024)]
        self.temperature = 1.0

    def run(self, work: int) -> bool:
        """Returns whether it has found a better solution. It stops at the very first, and at an unbeatable one."""
        with cython.nogil:
            return self.walk(self.graph.work + work)

    def walk(self, end: int) -> bool:
        before = self.best.cost
        while self.graph.work < end:
            if self.has_record():
                self.best.record(self.best.present_cost())
                self.accept()
                if before > LARGEST or self.best.cost == self.best.least:
                    break
            if not self.graph.violations():
                self.best.reached = min(self.best.reached, self.best.present_cost())
            self.balance.begin(REBUILDING_STRICTNESS if self.owed > 0 else 1.0)
            work = self.graph.work
            if self.owed > 0:
                self.rebuild()
                self.owed -= self.graph.work - work
            else:
                self.step()
            self.owed += self.rebuilding_part * (self.graph.work - work)
            if self.graph.work >= self.next_weighing:
                self.next_weighing = self.graph.work + self.weighing_work
                self.balance.weigh(self.least_price * self.temperature)
            if self.graph.work >= self.next_review:
                self.next_review = self.graph.work + REVIEW_WORK * self.kind_of_arm.size()
                self.roulette.review()
        return self.best.cost < before

    def threshold(self) -> float:
        return self.temperature * self.exponentials[self.dice.chance() & 1023]

    def note_uphill(self, is_accepted: bool) -> None:
        self.temperature *= 1 - TEMPERATURE_STEP if is_accepted else 1 + TEMPERATURE_STEP * self.rate
        self.temperature = min(self.temperature, 1e100)

    def step(self) -> None:
        """A few moves of one kind. Those of neighbouring members are the cheapest to evaluate one after another."""
        work, number = self.graph.work, 0
        if self.graph.violations() and self.dice.fraction() < DIRECTED_PART:
            number = self.blame.find(self.graph.violated[self.dice.below(self.graph.violated.size())])
        first, end = self.arms_of_node[number]
        is_directed = first < end
        arm = self.roulette.draw(first, end) if is_directed else self.roulette.draw(0, self.kind_of_arm.size())
        family = self.family_of_arm[arm]
        member = self.member_of(family, self.tags[number]) if is_directed else self.dice.below(self.size_of(family))
        gain = self.attempt(arm, member, is_directed)
        for _ in range(0 if is_directed else BATCH_MOVES - 1):
            if self.has_record() or self.graph.work > work + BATCH_WORK:
                break
            member = member + 1 if member + 1 < self.size_of(family) else 0
            gain += self.attempt(arm, member, False)
        self.roulette.record(arm, gain, self.graph.work - work)

    def has_record(self) -> bool:
        return not self.graph.violations() and self.best.present_cost() < self.best.cost

    def attempt(self, arm: int, member: int, is_directed: bool) -> float:
        """Returns what the move is worth."""
        threshold = self.threshold()
        self.graph.work += STEP_WORK
        self.balance.begin(1.0)
        allowance = threshold + self.balance.relief() if is_directed else threshold
        outcome = self.propose(arm, member, allowance, self.blame.distance if is_directed else 0)
        if outcome == Proposal.MADE and self.graph.propagate_within(self.balance.bearable(threshold)):
            return self.settle(threshold)
        if outcome == Proposal.TOO_DEAR or (outcome == Proposal.MADE and self.balance.shows_heat()):
            self.note_uphill(False)
        if outcome == Proposal.MADE:
            self.graph.revert()
        return 0.0

    def settle(self, threshold: float) -> float:
        """Keep the move or take it back. Returns what it is worth."""
        if self.balance.excess() <= threshold or self.graph.violations():  # it may have mended an opaque node
            self.graph.check_opaque()
        excess = self.balance.excess()
        if excess > 1e-9 * self.balance.price and self.balance.shows_heat():
            self.note_uphill(excess <= threshold)
        if excess > threshold:
            self.graph.revert()
            return 0.0
        worth = self.novelty.of_move(excess == 0)
        self.balance.commit()
        return worth

    def rebuild(self) -> None:
        family = self.family_of_arm[self.roulette.draw(0, self.kind_of_arm.size())]
        self.graph.work += STEP_WORK
        self.rebuild_around(family, self.dice.below(self.size_of(family)))
        self.settle(self.threshold())

    def accept(self) -> None:
        """Commit whatever has been assigned, with the goal just below the best cost."""
        self.best.aim()
        self.graph.propagate()
        self.graph.check_opaque()
        self.balance.commit()
