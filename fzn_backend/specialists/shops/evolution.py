"""A memetic algorithm over schedules: each child of two members is justified, and in a shop improved by tabu search.

It runs in epochs that start afresh and grow ever longer. In each, the distance that members keep shrinks to zero.

Sources: Constantino and Segura, "A parallel memetic algorithm with explicit management of diversity for the job shop
scheduling problem", Applied Intelligence 52, 2022; for the splice, Debels and Vanhoucke, "A decomposition-based genetic
algorithm for the resource-constrained project-scheduling problem", Operations Research 55(3), 2007.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.engine.kernel.native import Vector, truncate

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Network, Schedule
from fzn_backend.specialists.shops.population import Population
from fzn_backend.specialists.shops.serial import SerialScheme
from fzn_backend.specialists.shops.shop import Shop
from fzn_backend.specialists.shops.tabu import TabuSearch
from fzn_backend.specialists.shops.timeline import Timeline

TABU_PATIENCE = 15  # In the first epoch, tabu search ends after this many moves without a gain for each operation.
PATIENT_OPERATIONS = 1000  # At most this many operations count towards that patience.
FIRST_SHOP_MEMBERS = 3.0  # With tabu search, the first epoch has this many members.
FIRST_SHOP_GENERATIONS = 4.0  # With tabu search, the first epoch has this many children for each member.
FIRST_PROJECT_MEMBERS = 30.0  # Without tabu search, the first epoch has this many members.
FIRST_PROJECT_GENERATIONS = 60.0  # Without tabu search, the first epoch has this many children for each member.
EPOCH_GROWTH = 1.6  # Each epoch has this many times the members of the last, and this many times the patience.
GENERATION_GROWTH = 1.3  # Each epoch has this many times as many children for each member as the last.
NICHE_PART = 0.3  # At first, members keep this part of the distance that lies between unrelated schedules.
MUTATED_OPERATIONS = 0.5  # About this many operations of a child change their place, and as many their mode.


class Evolution:
    urgencies: Vector[int]  # of each operation: the longest path from its start to the makespan
    has_guest: bool
    is_walking: bool  # whether tabu search is at work on the child
    born: int  # in this epoch
    spread: float  # the mean distance between the first members of this epoch

    def __init__(self, shop: Shop, seed: int) -> None:
        count = len(shop.operations)
        self.network = Network(shop)
        self.dice = Dice(seed)
        self.scheme = SerialScheme(self.network, Timeline(shop), self.dice)
        self.population = Population(self.dice)
        self.best, self.child, self.guest = Schedule(count), Schedule(count), Schedule(count)
        self.urgencies, self.length = shop.urgencies(), shop.length()
        self.has_tabu = shop.has_only_machines()
        self.size, self.generations = FIRST_PROJECT_MEMBERS, FIRST_PROJECT_GENERATIONS
        if self.has_tabu:
            self.tabu = TabuSearch(shop, self.network, self.dice)
            self.size, self.generations = FIRST_SHOP_MEMBERS, FIRST_SHOP_GENERATIONS
            self.patience: float = TABU_PATIENCE * min(count, PATIENT_OPERATIONS)

    def adopt(self, starts: list[int], modes: list[int]) -> None:
        """Make a schedule from elsewhere the next child. Modes are counted within each operation."""
        self.has_guest = True
        self.guest.starts = [max(min(start, self.length), -self.length) for start in starts]  # or priorities overflow
        self.guest.modes = [self.network.first_modes[operation] + mode for operation, mode in enumerate(modes)]

    def best_modes(self) -> list[int]:
        return [self.best.modes[number] - self.network.first_modes[number] for number in range(self.network.count)]

    def run(self, work: int) -> int:
        """Returns the work that it has taken."""
        start = self.work()
        self.run_until(start + work)
        return self.work() - start

    def run_until(self, end: int) -> None:
        with cython.nogil:
            while self.work() < end:
                self.advance()

    def work(self) -> int:
        """The steps of tabu search are about half as long as those of the kernel."""
        steps = self.tabu.sequences.work if self.has_tabu else 0
        return self.scheme.timeline.work + self.population.work + (steps >> 1)

    def advance(self) -> None:
        if not self.is_walking:
            self.conceive()
            if self.has_tabu:
                self.tabu.begin(self.child)
        self.is_walking = self.has_tabu and self.tabu.step(self.child, truncate(self.patience))
        if self.child.makespan < self.best.makespan:
            self.best.copy(self.child)
        if not self.is_walking:
            self.settle()

    def conceive(self) -> None:
        side, freedom = self.dice.below(2), 0.0
        if self.has_guest:
            self.child.copy(self.guest)
            self.has_guest, side = False, 0
        elif self.born < truncate(self.size):
            self.sample()
            side, freedom = 0, 1.0
        else:
            father, members = self.population.pick(), self.population.makespans.size()
            mother = (father + 1 + self.dice.below(members - 1)) % members
            if self.has_tabu:
                self.blend(father, mother)
            else:
                self.splice(father, mother)
            self.mutate()
            freedom = MUTATED_OPERATIONS / self.network.count
        self.scheme.justify(self.child, side, freedom)

    def sample(self) -> None:
        """Urgent operations tend to come first."""
        for operation in range(self.network.count):
            self.child.starts[operation] = -truncate(16 * self.urgencies[operation] * (1 + self.dice.fraction()))
            self.child.modes[operation] = self.network.first_modes[operation]

    def blend(self, father: int, mother: int) -> None:
        """Each start lies between those of the parents, so the orders that they agree on stay."""
        weight = 6 + self.dice.below(5)
        for operation in range(self.network.count):
            start, other = self.population.starts[father][operation], self.population.starts[mother][operation]
            self.child.starts[operation] = (weight * start + (16 - weight) * other) >> 4
            parent = father if self.dice.below(16) < weight else mother
            self.child.modes[operation] = self.population.modes[parent][operation]

    def splice(self, father: int, mother: int) -> None:
        """The father's operations of one period stay together. The others come before and after, as in the mother."""
        first = self.population.starts[father][self.dice.below(self.network.count)]
        last = self.population.starts[father][self.dice.below(self.network.count)]
        first, last = min(first, last), max(first, last)
        for operation in range(self.network.count):
            start, other = self.population.starts[father][operation], self.population.starts[mother][operation]
            parent = father if first <= start <= last else mother
            self.child.modes[operation] = self.population.modes[parent][operation]
            shift = -self.length if start < first else self.length
            self.child.starts[operation] = start if parent == father else other + shift

    def mutate(self) -> None:
        """A few operations take the place of others in the order."""
        for _ in range(truncate(2 * MUTATED_OPERATIONS * self.dice.fraction() + 0.5)):
            start = self.child.starts[self.dice.below(self.network.count)]
            self.child.starts[self.dice.below(self.network.count)] = start

    def settle(self) -> None:
        members, children = truncate(self.size), self.size * self.generations
        if self.born == 0:
            self.spread = 0.0
        elif self.born < members:
            self.spread += 1.0 * self.population.distance(self.child, self.born - 1) / (members - 1)
        if self.born < members:
            self.population.add(self.child)
        else:
            self.population.admit(self.child, NICHE_PART * self.spread * (1 - self.born / children))
        self.born += 1
        if self.born >= children:
            self.population.clear()
            self.born, self.size = 0, self.size * EPOCH_GROWTH
            self.generations *= GENERATION_GROWTH
            self.patience *= EPOCH_GROWTH
