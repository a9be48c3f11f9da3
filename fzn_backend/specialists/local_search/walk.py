"""Simulated annealing on the forward graph. While anything is violated, some of the moves are aimed at that.

Source: Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing", Science 220, 1983.
Here the schedule is not of temperatures, which would depend on the model's units, but of the rate at which moves uphill
are accepted. The temperature follows that rate by feedback.
"""

from __future__ import annotations

from collections.abc import Callable
from math import log

import cython
from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector
from cython.cimports.fzn_backend.specialists.local_search.records import Proposal

from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.best import Best
from fzn_backend.specialists.local_search.blame import Blame
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.moves import Moves
from fzn_backend.specialists.local_search.roulette import Roulette

REBUILDING_STRICTNESS = 1e6  # What ruin and recreate adds to the violations counts this many times.
DIRECTED_PART = 0.5  # While anything is violated, this part of the moves is aimed at that.
REVIEW_WORK = 5000  # The kinds of move are reviewed after this much work for each of them.
STEP_WORK = 10  # This much work is charged for proposing a move.
PLATEAU_GAIN = 0.02  # Any move that is accepted earns its kind this gain.
MOST_MOVE_GAIN = 3.0  # A move also earns the size of its change over the temperature, up to this much.
TEMPERATURE_STEP = 0.01  # An accepted move uphill lowers the temperature by this part.


class Walk:
    """An arm is one kind of move of one family."""

    family_of_arm: Vector[int]
    kind_of_arm: Vector[int]
    first_arms: Vector[int]  # of each family, and then the number of arms
    family_of_node: Vector[int]  # or -1
    tags: Vector[int]  # of each node, in its family
    exponentials: Vector[float]  # quantiles of the exponential distribution, since logarithms are slow
    rate: float  # at which moves uphill should be accepted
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
        self.blame = Blame(self.graph, dice)
        self.family_of_node.assign(len(self.graph.nodes), -1)
        self.tags.resize(len(self.graph.nodes))
        for family, moves in enumerate(families):
            self.borrow(moves)
            self.first_arms.push_back(self.kind_of_arm.size())
            for kind in moves.kinds:
                self.family_of_arm.push_back(family)
                self.kind_of_arm.push_back(kind)
            for node, tag in moves.inputs().items():
                self.family_of_node[node.number], self.tags[node.number] = family, tag
        self.first_arms.push_back(self.kind_of_arm.size())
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
            if not self.graph.violations() and self.best.present_cost() < self.best.cost:
                self.best.record(self.best.present_cost())
                self.accept()
                if before > LARGEST or self.best.cost == self.best.least:
                    break
            if not self.graph.violations() and self.best.present_cost() == self.best.cost:
                self.best.is_matched = True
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
                self.balance.weigh()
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
        work, threshold = self.graph.work, self.threshold()
        self.graph.work += STEP_WORK
        family, allowance = -1, threshold
        if self.graph.violations() and self.dice.fraction() < DIRECTED_PART:
            violated = self.graph.violated[self.dice.below(self.graph.violated.size())]
            culprit = self.blame.find(violated)
            family = self.family_of_node[culprit]
        if family < 0:
            arm = self.roulette.draw(0, self.kind_of_arm.size())
            outcome = self.propose(arm, self.dice.below(self.size_of(self.family_of_arm[arm])), allowance, 0)
        else:
            arm = self.roulette.draw(self.first_arms[family], self.first_arms[family + 1])
            member = self.member_of(family, self.tags[culprit])
            outcome = self.propose(arm, member, allowance + self.balance.relief(), self.blame.distance)
        gain = 0.0
        if outcome == Proposal.MADE:
            self.graph.propagate()
            gain = self.settle(threshold)
        elif outcome == Proposal.TOO_DEAR:
            self.note_uphill(False)
        self.roulette.record(arm, gain, self.graph.work - work)

    def settle(self, threshold: float) -> float:
        """Keep the move or take it back. Returns what it is worth."""
        if self.balance.excess() <= threshold or self.graph.violations():  # it may have mended an opaque node
            self.graph.check_opaque()
        excess = self.balance.excess()
        if excess > 1e-9 * self.balance.price:
            self.note_uphill(excess <= threshold)
        if excess > threshold:
            self.graph.revert()
            return 0.0
        self.balance.commit()
        return PLATEAU_GAIN + min(max(excess, -excess) / self.temperature, MOST_MOVE_GAIN)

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
