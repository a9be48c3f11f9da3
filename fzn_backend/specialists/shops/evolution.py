"""A memetic algorithm over schedules: each child of two members is justified, and on machines improved by a walk.

The walk is tabu search in a classic shop, and otherwise annealing. The algorithm runs in epochs that start afresh and
grow ever longer. In each, the distance that members keep shrinks to zero.

Source: Constantino and Segura, "A parallel memetic algorithm with explicit management of diversity for the job shop
scheduling problem", Applied Intelligence 52, 2022.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, truncate

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.annealing import Annealer
from fzn_backend.specialists.shops.breeding import Breeder
from fzn_backend.specialists.shops.judge import Judge
from fzn_backend.specialists.shops.network import Network, Schedule
from fzn_backend.specialists.shops.population import Population
from fzn_backend.specialists.shops.prices import Prices
from fzn_backend.specialists.shops.sequences import Sequences
from fzn_backend.specialists.shops.serial import SerialScheme
from fzn_backend.specialists.shops.shop import Shop
from fzn_backend.specialists.shops.tabu import TabuSearch

TABU_PATIENCE = 15  # In the first epoch, tabu search ends after this many moves without a gain for each operation.
PATIENT_OPERATIONS = 1000  # At most this many operations count towards that patience.
ANNEALING_MOVES = 800.0  # Each run of annealing is longer than the last by this many moves for each operation.
FIRST_HEAT = 3.0  # For the first members of an epoch it starts at this many times what a move commonly changes.
PLAN_HEAT = 1.5  # In an epoch that begins from an earlier plan, it always starts at this many times that.
CHILD_COOLNESS = 6  # For their children it starts up to this many times as cold.
FIRST_SHOP_MEMBERS = 3.0  # With a walk, the first epoch has this many members.
FIRST_SHOP_GENERATIONS = 4.0  # With a walk, the first epoch has this many children for each member.
FIRST_PROJECT_MEMBERS = 30.0  # Without a walk, the first epoch has this many members.
FIRST_PROJECT_GENERATIONS = 60.0  # Without a walk, the first epoch has this many children for each member.
EPOCH_GROWTH = 1.6  # Each epoch has this many times the members of the last, and this many times the patience.
GENERATION_GROWTH = 1.3  # Each epoch has this many times as many children for each member as the last.
NICHE_PART = 0.3  # At first, members keep this part of the distance that lies between unrelated schedules.
MUTATED_OPERATIONS = 0.5  # About this many operations of a child take the mode that ends them soonest.
DISPATCH_PART = 0.6  # After a job has moved, this part of the children are placed first come, first served.
CHILD_PRESSURE = 1.01  # A violation is dearer by this factor if a good member has one, and otherwise cheaper.


class Evolution:
    """Its best schedule is the cheapest that breaks nothing, as far as it knows."""

    has_guest: bool
    is_replanning: bool  # whether the guest is an earlier plan, of which all the first members are variations
    is_walking: bool  # whether tabu search or annealing is at work on the child
    moves: int  # of the last run of annealing
    born: int  # in this epoch
    spread: float  # the mean distance between the first members of this epoch

    def __init__(self, shop: Shop, seed: int) -> None:
        count = len(shop.operations)
        self.network, self.dice = Network(shop), Dice(seed)
        self.prices = Prices(shop, self.network, self.dice)
        self.scheme = SerialScheme(shop, self.prices, self.dice)
        self.population = Population(self.prices, self.dice)
        self.best, self.child, self.guest = Schedule(count), Schedule(count), Schedule(count)
        self.rival = Schedule(count)  # scratch
        self.breeder = Breeder(shop, self.population, self.child)
        self.has_machines = shop.has_only_machines()
        self.size, self.generations = FIRST_PROJECT_MEMBERS, FIRST_PROJECT_GENERATIONS
        if self.has_machines:
            self.is_classic, self.sequences = shop.is_classic(), Sequences(shop, self.network)
            self.tabu = TabuSearch(self.sequences, self.dice)
            self.annealer = Annealer(shop, self.sequences, self.prices, self.dice)
            self.size, self.generations = FIRST_SHOP_MEMBERS, FIRST_SHOP_GENERATIONS
            self.patience: float = TABU_PATIENCE * min(count, PATIENT_OPERATIONS)

    def adopt(self, starts: list[int], modes: list[int]) -> None:
        """Make a schedule from elsewhere the next child. Modes are counted within each operation."""
        self.has_guest, length = True, self.network.length
        self.guest.starts = [max(min(start, length), -length) for start in starts]  # or priorities overflow
        self.guest.modes = [self.network.first_modes[operation] + mode for operation, mode in enumerate(modes)]
        if self.prices.has_judge:
            for operation in self.prices.judge.operations:
                self.guest.holds[operation] = self.guest.starts[operation]

    def replan(self, starts: list[int], modes: list[int]) -> None:
        """Begin from an earlier plan, which need not be a schedule any more."""
        self.adopt(starts, modes)
        self.is_replanning = True

    def reconsider(self, shop: Shop, judge: Judge | None) -> None:
        """Begin the epoch anew, since the shop has more holes or the judge knows more."""
        self.network.set_holes(shop)
        if judge is not None:
            self.prices.judge, self.prices.has_judge = judge, True
        self.is_classic &= shop.is_classic() and not self.prices.has_judge
        self.best.cost, self.is_walking = LARGEST, False
        self.born = self.population.size = self.moves = 0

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
        """The steps of the walks are about half as long as those of the kernel."""
        steps = self.prices.work + self.prices.budgets.work + self.scheme.changeovers.work
        steps += self.sequences.work if self.has_machines else 0
        judging = self.prices.judge.graph.work if self.prices.has_judge else 0
        return self.scheme.timeline.work + self.population.work + judging + (steps >> 1)

    def advance(self) -> None:
        if not self.is_walking:
            self.conceive()
        else:
            self.is_walking = self.walk()
        if self.child.cost < self.best.cost and self.child.violation == 0:
            self.best.copy(self.child)
        if not self.is_walking:
            self.settle()

    def conceive(self) -> None:
        side, freedom = self.dice.below(2), MUTATED_OPERATIONS / self.network.count
        # Annealing keeps the broad order of the jobs, so a poor guest must not be all that an epoch starts from.
        if self.is_replanning and self.born < truncate(self.size) and self.has_machines:
            if self.best.cost < LARGEST:
                self.guest.copy(self.best)
            self.child.copy(self.guest)
            self.has_guest, side, freedom = False, 0, 0.0
        elif self.has_guest and (self.born >= truncate(self.size) or self.is_classic or not self.has_machines):
            self.child.copy(self.guest)
            self.has_guest, side, freedom = False, 0, 0.0
        elif self.born < truncate(self.size):
            side, freedom = 0, self.breeder.sample()
            if self.born == 0 and not self.breeder.ranks.empty():
                self.try_smiths_rule(freedom)
        else:
            self.scheme.dispatches = self.breeder.breed() and self.dice.fraction() < DISPATCH_PART
        if self.prices.has_judge and (side or self.has_machines):  # to push it back would undo what the judge wants
            self.scheme.build(self.child, freedom)
        else:
            self.scheme.justify(self.child, side, freedom)
        if self.has_machines:
            self.set_out()

    def try_smiths_rule(self, freedom: float) -> None:
        """In a large shop the walks could never make up for the wrong order of the jobs."""
        self.scheme.build(self.child, freedom)
        self.rival.copy(self.child)
        self.breeder.sort_by_weight()
        self.scheme.build(self.child, freedom)
        if self.prices.fitness(self.rival) < self.prices.fitness(self.child):
            self.child.copy(self.rival)

    def set_out(self) -> None:
        self.is_walking = True
        if self.is_classic:
            goal = min(self.best.cost, self.child.cost) // self.prices.weights[0] if self.prices.weights.size() else 0
            self.tabu.begin(self.child, goal)
        else:
            self.moves += truncate(ANNEALING_MOVES * min(self.network.count, PATIENT_OPERATIONS))
            coolness = 1 if self.born < truncate(self.size) else self.dice.small(CHILD_COOLNESS)
            heat = PLAN_HEAT if self.is_replanning else FIRST_HEAT / coolness
            self.annealer.begin(self.child, self.moves, heat)

    def walk(self) -> bool:
        """Returns whether it goes on."""
        if not self.is_classic:
            return self.annealer.step(self.child, self.best)
        record = self.tabu.record
        goes_on = self.tabu.step(self.child, truncate(self.patience))
        if self.tabu.record < record:
            self.prices.price(self.child)
        return goes_on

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
        self.prices.press(
            CHILD_PRESSURE if self.population.violations[self.population.pick()] > 0 else 1 / CHILD_PRESSURE
        )
        self.born += 1
        if self.born >= children:
            self.born = self.population.size = 0
            self.is_replanning = False
            self.size *= EPOCH_GROWTH
            self.generations *= GENERATION_GROWTH
            self.patience *= EPOCH_GROWTH
