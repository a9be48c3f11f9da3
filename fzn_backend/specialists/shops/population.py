"""Good schedules that keep their distance from each other."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Schedule


class Population:
    starts: Vector[Vector[int]]  # of each member
    modes: Vector[Vector[int]]
    makespans: Vector[int]
    work: int

    def __init__(self, dice: Dice) -> None:
        self.dice = dice

    def clear(self) -> None:
        self.starts.clear()
        self.modes.clear()
        self.makespans.clear()

    def add(self, schedule: Schedule) -> None:
        self.starts.push_back(schedule.starts)
        self.modes.push_back(schedule.modes)
        self.makespans.push_back(schedule.makespan)

    def admit(self, schedule: Schedule, radius: float) -> bool:
        """It competes with the members within the radius, or if there are none, with the worst of all."""
        worst, rival = self.dice.below(self.makespans.size()), -1
        for member in range(self.makespans.size()):
            worst = member if self.makespans[member] > self.makespans[worst] else worst
        if schedule.makespan > self.makespans[worst]:
            return False
        for member in range(self.makespans.size()):
            if self.distance(schedule, member) <= radius:
                if self.makespans[member] < schedule.makespan:
                    return False
                rival = member if rival < 0 or self.makespans[member] > self.makespans[rival] else rival
        rival = worst if rival < 0 else rival
        self.starts[rival].copy_from(schedule.starts)
        self.modes[rival].copy_from(schedule.modes)
        self.makespans[rival] = schedule.makespan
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
        first, second = self.dice.below(self.makespans.size()), self.dice.below(self.makespans.size())
        return first if self.makespans[first] <= self.makespans[second] else second
