"""Makes the modes of a new schedule, and starts that only give the order in which the serial scheme is to place them.

Source: for the splice, Debels and Vanhoucke, "A decomposition-based genetic algorithm for the resource-constrained
project-scheduling problem", Operations Research 55(3), 2007.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector, truncate

from fzn_backend.specialists.shops.network import Schedule
from fzn_backend.specialists.shops.population import Population
from fzn_backend.specialists.shops.shop import Shop

JOB_PART = 0.5  # This part of the children are one parent, with one job at another time.
MODE_PART = 0.5  # In this part of the children an operation gets a random mode, if speed is not all that matters.


class Breeder:
    urgencies: Vector[int]  # of each operation: the longest path from its start to a milestone
    spreads: Vector[int]  # by how much that may be misjudged: the same path without a due date at its end
    ranks: Vector[int]  # of each operation by its job's time over its weight, if the cost has many milestones
    jobs: Vector[Vector[int]]  # none, unless there are many

    def __init__(self, shop: Shop, population: Population, child: Schedule) -> None:
        self.population, self.child = population, child
        self.prices, self.dice = self.population.prices, self.population.dice
        self.network, self.urgencies, self.spreads = self.prices.network, shop.paths(True), shop.paths(False)
        self.has_machines, jobs = shop.has_only_machines(), shop.jobs()
        if not self.has_machines and 4 * max(map(len, jobs)) <= len(shop.operations):
            self.jobs = jobs
        self.ranks = shop.weighted_ranks()
        has_choices = not self.prices.budgets.flexible.empty()
        self.weighs_modes = has_choices and bool(shop.budgets or self.prices.has_costs or not self.has_machines)

    def sample(self) -> float:
        """Urgent operations tend to come first. Returns the chance that the scheme is to choose a mode itself."""
        for operation in range(self.network.count):
            urgency = self.urgencies[operation] + self.spreads[operation] * self.dice.fraction()
            self.child.starts[operation] = -truncate(16 * urgency)
            self.child.modes[operation] = self.network.first_modes[operation]
            self.child.holds[operation] = -LARGEST
        if not self.weighs_modes or not (self.prices.budgets.rows or self.dice.below(2)):
            return 1.0
        self.prices.budgets.economise(self.child, self.dice.fraction() * self.dice.fraction() * self.dice.fraction())
        return 0.0

    def sort_by_weight(self) -> None:
        """Give a sample the order that is best when most jobs are late."""
        for operation in range(self.network.count):
            self.child.starts[operation] = self.ranks[operation]

    def breed(self) -> bool:
        """Returns whether it has moved a whole job."""
        father, members = self.population.pick(), self.population.size
        mother = (father + 1 + self.dice.below(members - 1)) % members
        moves_job = not self.jobs.empty() and self.dice.fraction() < JOB_PART
        if self.has_machines:
            self.blend(father, mother)
        elif moves_job:
            self.blend(father, father)
            self.move_job()
        else:
            self.splice(father, mother)
        if self.dice.below(2):
            start = self.child.starts[self.dice.below(self.network.count)]
            self.child.starts[self.dice.below(self.network.count)] = start
        if self.prices.has_judge:
            self.hold(father)
        if self.weighs_modes:
            operation = -1
            if self.dice.fraction() < MODE_PART:
                operation, mode = self.prices.budgets.draw()
                self.child.modes[operation] = mode
            self.prices.budgets.repair(self.child, operation)
        return moves_job

    def inherit(self, operation: int, parent: int) -> None:
        self.child.modes[operation] = self.population.modes[parent][operation]
        self.child.holds[operation] = self.population.holds[parent][operation]

    def blend(self, father: int, mother: int) -> None:
        """Each start lies between those of the parents, so the orders that they agree on stay."""
        weight = 6 + self.dice.below(5)
        for operation in range(self.network.count):
            start, other = self.population.starts[father][operation], self.population.starts[mother][operation]
            self.child.starts[operation] = (weight * start + (16 - weight) * other) >> 4
            self.inherit(operation, father if self.dice.below(16) < weight else mother)

    def splice(self, father: int, mother: int) -> None:
        """The father's operations of one period stay together. The others come before and after, as in the mother."""
        first = self.population.starts[father][self.dice.below(self.network.count)]
        last = self.population.starts[father][self.dice.below(self.network.count)]
        first, last = min(first, last), max(first, last)
        for operation in range(self.network.count):
            start, other = self.population.starts[father][operation], self.population.starts[mother][operation]
            parent = father if first <= start <= last else mother
            self.inherit(operation, parent)
            shift = -self.network.length if start < first else self.network.length
            self.child.starts[operation] = start if parent == father else other + shift

    def move_job(self) -> None:
        """It goes to the time of another, which may go to its time in turn."""
        job, other = self.dice.below(self.jobs.size()), self.dice.below(self.jobs.size())
        starts = self.child.starts.data()
        shift = starts[self.jobs[other][0]] - starts[self.jobs[job][0]]
        for operation in self.jobs[job]:
            starts[operation] += shift
        if self.dice.below(2):
            for operation in self.jobs[other]:
                starts[operation] -= shift

    def hold(self, father: int) -> None:
        """One operation is let go, or all are. One that the judge suspects is held back a little."""
        self.child.holds[self.dice.below(self.network.count)] = -LARGEST
        operation = self.prices.judge.suspect(self.dice)
        if self.dice.below(8) == 0:
            for other in range(self.network.count):
                self.child.holds[other] = -LARGEST
        elif operation >= 0:
            delay = self.dice.small(1 + 2 * self.network.durations[self.child.modes[operation]])
            self.child.holds[operation] = min(self.population.starts[father][operation] + delay, self.network.length)
