"""What a schedule costs and what it breaks: first by the shop, and then by the forward graph if there is a judge."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.budgets import Budgets
from fzn_backend.specialists.shops.judge import Judge
from fzn_backend.specialists.shops.network import Network, Schedule
from fzn_backend.specialists.shops.shop import Shop

PENALTY_RANGE = 1e3  # The price of a violation stays within this factor of the weight of all milestones.


class Prices:
    judge: Judge
    has_judge: bool
    penalty: float  # the price of a unit of violation
    weight: float  # of all milestones
    costs: Vector[int]  # of each mode
    weights: Vector[int]  # of each milestone
    floors: Vector[int]
    # Of the schedule that was last priced.
    levels: Vector[int]  # of each milestone
    culprits: Vector[int]  # for each milestone, an operation that holds it up, or -1
    overdue: Vector[int]  # the operations that miss their deadlines
    last_end: int
    work: int

    def __init__(self, shop: Shop, network: Network, dice: Dice) -> None:
        self.network, self.budgets, self.last = network, Budgets(shop, network, dice), Schedule(0)
        self.costs = [mode.cost for mode in shop.modes()]
        self.has_costs = any(list(self.costs))
        self.weights = [milestone.weight for milestone in shop.milestones]
        self.floors = [milestone.floor for milestone in shop.milestones]
        self.weight = self.penalty = max(sum([milestone.weight for milestone in shop.milestones]), 1)

    def price(self, schedule: Schedule) -> None:
        self.estimate(schedule)
        if self.has_judge:
            self.judge.assess(schedule)
        schedule.guide, self.last_end = 0.0, -LARGEST
        for operation in range(self.network.count):
            mode = schedule.modes[operation]
            self.last_end = max(self.last_end, schedule.starts[operation] + self.network.durations[mode])
        self.work += self.network.count >> 1
        self.last.copy_price(schedule)

    def estimate(self, schedule: Schedule) -> None:
        """By the shop alone. Of the starts, it reads only those of the final operations."""
        self.levels.copy_from(self.floors)
        self.culprits.assign(self.floors.size(), -1)
        self.overdue.clear()
        schedule.cost, schedule.violation = 0, 0.0
        for operation in self.network.finals:
            mode = schedule.modes[operation]
            end = schedule.starts[operation] + self.network.durations[mode]
            for tail in self.network.tails[mode]:
                if end + tail[1] > self.levels[tail[0]]:
                    self.levels[tail[0]], self.culprits[tail[0]] = end + tail[1], operation
            if end > self.network.deadlines[mode]:
                schedule.violation += end - self.network.deadlines[mode]
                self.overdue.push_back(operation)
        for milestone in range(self.levels.size()):
            schedule.cost += self.weights[milestone] * self.levels[milestone]
        self.work += self.network.finals.size()
        if self.has_costs:
            for mode in schedule.modes:
                schedule.cost += self.costs[mode]
            self.work += self.network.count >> 2
        if self.budgets.rows:
            self.budgets.tally(schedule)
            schedule.violation += self.budgets.excess_after(0, 0)

    def fitness(self, schedule: Schedule) -> float:
        return schedule.cost + schedule.guide + self.penalty * schedule.violation

    def press(self, factor: float) -> None:
        """Multiply the price of a violation."""
        self.penalty = max(min(self.penalty * factor, self.weight * PENALTY_RANGE), self.weight / PENALTY_RANGE)

    def latest_end(self, mode: int) -> int:
        """At which it would raise no milestone."""
        end = min(self.last_end, self.network.deadlines[mode])
        for tail in self.network.tails[mode]:
            end = min(end, self.levels[tail[0]] - tail[1])
        return end

    def head_start(self, schedule: Schedule) -> int:
        """How much sooner the releases would let all of it start."""
        least = LARGEST
        for operation in range(self.network.count):
            least = min(least, schedule.starts[operation] - self.network.releases[schedule.modes[operation]])
        return least
