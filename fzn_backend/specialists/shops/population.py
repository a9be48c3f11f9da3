"""Good schedules that keep their distance from each other."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Schedule
from fzn_backend.specialists.shops.prices import Prices


class Population:
    starts: Vector[Vector[int]]  # of each member
    modes: Vector[Vector[int]]
    holds: Vector[Vector[int]]
    costs: Vector[float]  # with the guides
    violations: Vector[float]
    size: int
    work: int

    def __init__(self, prices: Prices, dice: Dice) -> None:
        self.prices, self.dice = prices, dice

    def add(self, schedule: Schedule) -> None:
        self.size += 1
        self.starts.resize(self.size)
        self.modes.resize(self.size)
        self.holds.resize(self.size)
        self.costs.resize(self.size)
        self.violations.resize(self.size)
        self.put(schedule, self.size - 1)

    def put(self, schedule: Schedule, member: int) -> None:
        self.starts[member].copy_from(schedule.starts)
        self.modes[member].copy_from(schedule.modes)
        self.holds[member].copy_from(schedule.holds)
        self.costs[member], self.violations[member] = schedule.cost + schedule.guide, schedule.violation

    def fitness(self, member: int) -> float:
        return self.costs[member] + self.prices.penalty * self.violations[member]

    def admit(self, schedule: Schedule, radius: float) -> bool:
        """It competes with the members within the radius, or if there are none, with the worst of all."""
        worst, rival, fitness = self.dice.below(self.size), -1, self.prices.fitness(schedule)
        for member in range(self.size):
            worst = member if self.fitness(member) > self.fitness(worst) else worst
        if fitness > self.fitness(worst):
            return False
        for member in range(self.size):
            if self.distance(schedule, member) <= radius:
                if self.fitness(member) < fitness:
                    return False
                rival = member if rival < 0 or self.fitness(member) > self.fitness(rival) else rival
        self.put(schedule, worst if rival < 0 else rival)
        return True

    def distance(self, schedule: Schedule, member: int) -> int:
        total = 0
        for operation in range(schedule.starts.size()):
            shift = schedule.starts[operation] - self.starts[member][operation]
            total += max(shift, -shift)
        self.work += schedule.starts.size() >> 2
        return total

    def pick(self) -> int:
        """The better of two members."""
        first, second = self.dice.below(self.size), self.dice.below(self.size)
        return first if self.fitness(first) <= self.fitness(second) else second
