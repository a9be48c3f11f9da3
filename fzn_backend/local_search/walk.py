"""Simulated annealing on the forward graph, in which violations are priced and weighted.

Source: Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing", Science 220, 1983.
"""

from __future__ import annotations

from math import log

import cython
from cython.cimports.fzn_backend.forward.records import NODE_CELLS, Read
from cython.cimports.fzn_backend.kernel.native import LARGEST
from cython.cimports.fzn_backend.local_search.records import MADE, TOO_DEAR

from fzn_backend import tuning
from fzn_backend.forward.inputs import Input
from fzn_backend.forward.model import ForwardModel
from fzn_backend.forward.node import bounds_of
from fzn_backend.local_search.balance import Balance
from fzn_backend.local_search.blame import Blame
from fzn_backend.local_search.dice import Dice
from fzn_backend.local_search.moves import Moves
from fzn_backend.local_search.roulette import Roulette

STEP_WORK = tuning.STEP_WORK
REVIEW_WORK = tuning.REVIEW_WORK
DIRECTED_PART = tuning.DIRECTED_PART
TEMPERATURE_STEP = tuning.TEMPERATURE_STEP
PLATEAU_GAIN = tuning.PLATEAU_GAIN
REBUILDING_STRICTNESS = tuning.REBUILDING_STRICTNESS


class Walk:
    def __init__(
        self, model: ForwardModel, balance: Balance, dice: Dice, families: list[Moves], order_cells: list[int]
    ) -> None:
        self.graph, self.balance, self.dice, self.families = model.graph, balance, dice, families
        self.cells = self.graph.cells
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
        self.inputs = [node.number for node in self.graph.nodes if isinstance(node, Input)]
        self.order_cells = order_cells
        self.exponentials = [-log((count + 0.5) / 1024) for count in range(1024)]
        self.cost = Read(NODE_CELLS * model.cost.node.number, model.cost.scale, model.cost.offset)
        self.goal = model.goal.node.number if model.goal else 0
        self.least_cost, self.most_cost = bounds_of(model.cost)
        self.best_cost = LARGEST + 1
        self.temperature = 1.0

    def present_cost(self) -> int:
        return self.cost.scale * self.cells.values[self.cost.cell] + self.cost.offset

    def run(self, work: int) -> bool:
        """Whether it has found a better solution."""
        return self.run_freely(self.graph.work + work)

    def run_freely(self, end: int) -> bool:
        with cython.nogil:
            return self.walk(end)

    def walk(self, end: int) -> bool:
        before = self.best_cost
        while self.graph.work < end:
            if not self.graph.violations() and self.present_cost() < self.best_cost:
                self.record(self.present_cost())
                self.accept()
                if before > LARGEST or self.best_cost == self.least_cost:
                    break
            self.balance.begin(REBUILDING_STRICTNESS if self.owed > 0 else 1.0)
            work = self.graph.work
            if self.owed > 0:
                self.rebuild()
                self.owed -= self.graph.work - work
            else:
                self.step()
            self.owed += self.rebuilding_part * min(0.05 + 20 * self.rebuilding_success, 1.0) * (self.graph.work - work)
            self.steps += 1
            if self.graph.work >= self.next_weighing:
                self.next_weighing = self.graph.work + self.weighing_work
                self.balance.weigh()
            if self.graph.work >= self.next_review:
                self.next_review = self.graph.work + REVIEW_WORK * self.kind_of_arm.size()
                self.roulette.review()
        return self.best_cost < before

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
            outcome = self.propose(
                arm, self.member_of(family, self.tags[culprit]), allowance + self.balance.relief(), self.blame.distance
            )
        gain = 0.0
        if outcome == MADE:
            self.graph.propagate()
            gain = self.settle(threshold)
        elif outcome == TOO_DEAR:
            self.note_uphill(False)
        self.roulette.record(arm, gain, self.graph.work - work)

    def settle(self, threshold: float) -> float:
        """Keep the move or take it back. Returns what it is worth."""
        if self.balance.excess() <= threshold or (
            self.graph.violations() > 0 and self.graph.first_opaque < self.graph.by_rank.size()
        ):
            self.graph.check_opaque()
        excess = self.balance.excess()
        if excess > 1e-9 * self.balance.price:
            self.note_uphill(excess <= threshold)
        if excess > threshold:
            self.graph.revert()
            return 0.0
        self.balance.commit()
        self.accepted += 1
        return PLATEAU_GAIN + min(max(excess, -excess) / self.temperature, 3.0)

    def rebuild(self) -> None:
        family = self.family_of_arm[self.roulette.draw(0, self.kind_of_arm.size())]
        self.graph.work += STEP_WORK
        self.rebuild_around(family, self.dice.below(self.size_of(family)))
        success = 1.0 if self.settle(self.threshold()) > PLATEAU_GAIN else 0.0
        self.rebuilding_success += (success - self.rebuilding_success) * 0.02

    def record(self, cost: int) -> None:
        """The present state as the best."""
        self.best_cost = cost
        self.best.clear()
        for number in self.inputs:
            self.best.push_back(self.cells.values[NODE_CELLS * number])
        for cell in self.order_cells:
            self.best.push_back(self.cells.values[cell])
        self.graph.work += self.best.size() >> 2

    def accept(self) -> None:
        """Commit whatever has been assigned, with the goal just below the best cost."""
        if self.goal:
            self.graph.assign(self.goal, max(min(self.best_cost - 1, self.most_cost), self.least_cost))
        self.graph.propagate()
        self.graph.check_opaque()
        self.balance.commit()

    def assume_best(self) -> None:
        """Go back to it, by a move that is still to be committed or reverted."""
        for place in range(self.inputs.size()):
            self.graph.restore(self.inputs[place], self.best[place])
        for place in range(self.order_cells.size()):
            self.cells.put(self.order_cells[place], self.best[self.inputs.size() + place])
        self.graph.propagate()
