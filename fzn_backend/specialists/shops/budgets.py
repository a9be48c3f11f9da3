"""The choice of modes apart from times: it keeps to the budgets, and prefers those that take little of the resources.

Source: Van Peteghem and Vanhoucke, "Using resource scarceness characteristics to solve the multi-mode
resource-constrained project scheduling problem", Journal of Heuristics 17(6), 2011.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Network, Schedule
from fzn_backend.specialists.shops.shop import Shop

SAMPLED_CHANGES = 8  # Each step of a repair takes the best of this many changes of a mode.
EXCHANGE_TRIES = 200  # To economise, this many changes of two modes are tried for each operation.
LEAST_BURDEN = 1e-9  # A change that adds nothing to the burden counts as adding this much.


class Budgets:
    limits: Vector[int]
    units: Vector[float]  # of each budget: what a change of mode commonly makes
    spends: Vector[int]  # of each mode, from each budget
    left: Vector[int]  # of each budget, in the schedule that was last tallied
    flexible: Vector[int]  # the operations that have a choice
    burdens: Vector[float]  # of each mode: its cost, and its share of the makespan if the resources decide that
    work: int

    def __init__(self, shop: Shop, network: Network, dice: Dice) -> None:
        self.network, self.dice = network, dice
        rows, loads, weight = range(len(shop.budgets)), shop.loads(), sum([term.weight for term in shop.milestones])
        self.rows, self.limits = len(rows), shop.budgets
        self.spends = [mode.spends.get(row, 0) for mode in shop.modes() for row in rows]
        self.flexible = [number for number, operation in enumerate(shop.operations) if len(operation.modes) > 1]
        for row in rows:
            spends = [[mode.spends.get(row, 0) for mode in operation.modes] for operation in shop.operations]
            steps = [max(amounts) - min(amounts) for amounts in spends if max(amounts) > min(amounts)]
            self.units.push_back(sum(steps) / len(steps) if steps else 1)
        for mode in shop.modes():
            load = sum([need.duration * need.demand * loads[need.resource] for need in mode.needs])
            self.burdens.push_back(load + mode.cost / max(weight, 1))

    def tally(self, schedule: Schedule) -> None:
        self.left.copy_from(self.limits)
        for row in range(self.rows):
            for mode in schedule.modes:
                self.left[row] -= self.spends[mode * self.rows + row]
        self.work += self.rows * self.network.count >> 2

    def excess_after(self, old: int, new: int) -> float:
        """Over all budgets, if one mode gave way to another."""
        excess = 0.0
        for row in range(self.rows):
            step = self.spends[new * self.rows + row] - self.spends[old * self.rows + row]
            excess += max(step - self.left[row], 0) / self.units[row]
        self.work += 2 + self.rows
        return excess

    def affords(self, old: int, new: int) -> bool:
        return self.excess_after(old, new) <= self.excess_after(old, old)

    def change(self, schedule: Schedule, operation: int, mode: int) -> None:
        for row in range(self.rows):
            self.left[row] += self.spends[schedule.modes[operation] * self.rows + row]
            self.left[row] -= self.spends[mode * self.rows + row]
        schedule.modes[operation] = mode

    def draw(self) -> Pair:
        """An operation that has a choice, and one of its modes."""
        operation = self.flexible[self.dice.below(self.flexible.size())]
        return operation, self.network.first_modes[operation] + self.dice.below(self.network.mode_count(operation))

    def repair(self, schedule: Schedule, spared: int) -> None:
        """Change modes, but not that of one operation, until the budgets hold or it has tried for long."""
        self.tally(schedule)
        for _ in range(self.flexible.size()):
            excess, best, chosen = self.excess_after(0, 0), 0.0, (spared, spared)
            if excess == 0:
                break
            for _ in range(SAMPLED_CHANGES):
                operation, mode = self.draw()
                old = schedule.modes[operation]
                burden = max(self.burdens[mode] - self.burdens[old], LEAST_BURDEN)
                merit = (excess - self.excess_after(old, mode)) / burden
                if merit > best and operation != spared:
                    best, chosen = merit, (operation, mode)
            if best > 0:
                self.change(schedule, chosen[0], chosen[1])

    def economise(self, schedule: Schedule, haste: float) -> None:
        """Lower the excess, and then the burden plus the durations times the haste, by changing two modes at a time."""
        self.tally(schedule)
        for _ in range(EXCHANGE_TRIES * self.flexible.size()):
            first, mode = self.draw()
            second, other = self.draw()
            old, excess = schedule.modes[first], self.excess_after(0, 0)
            self.change(schedule, first, mode)
            former = schedule.modes[second]
            rise = self.burdens[mode] + self.burdens[other] - self.burdens[old] - self.burdens[former]
            rise += haste * (self.network.durations[mode] - self.network.durations[old])
            rise += haste * (self.network.durations[other] - self.network.durations[former])
            after = self.excess_after(former, other)
            if after < excess or (after == excess and rise <= 0):
                self.change(schedule, second, other)
            else:
                self.change(schedule, first, old)
