"""Simulated annealing on the orders of the machines, for any cost and with set-ups, calendars and budgets.

Most moves take an operation from the critical path of a milestone that costs something, of a missed deadline or of a
violated constraint. A move is a few *shifts*, each of which puts one operation behind another.

Sources: van Laarhoven, Aarts and Lenstra, "Job shop scheduling by simulated annealing", Operations Research 40(1),
1992; Mati, Dauzère-Pérès and Lahlou, "A general approach for optimizing regular criteria in the job-shop scheduling
problem", European Journal of Operational Research 212(1), 2011.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector, index_of, opposite
from cython.cimports.fzn_backend.specialists.shops.records import Shift
from cython.cimports.libc.math import exp, log

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Schedule
from fzn_backend.specialists.shops.prices import Prices
from fzn_backend.specialists.shops.sequences import Sequences
from fzn_backend.specialists.shops.shop import Shop

STRETCH_MOVES = 100  # The temperature and the price of a violation change after this many moves.
MOVE_STEPS = 24  # This many steps are charged for drawing a move.
CRITICAL_PART = 0.8  # This part of the moves begin on a critical path.
PATH_USES = 8  # A critical path is traced anew after this many moves.
LONGEST_RUN = 7  # With set-ups, up to this many neighbours move together.
SWAP_PART = 0.25  # In this part of the moves, another operation makes way.
BUSY_WEIGHT = 5.0  # Beside a makespan, the mean time for which a machine is busy counts this much.
COOLING = 8.0  # A run ends this many times as cold as it began.
PRESSURE = 1.02  # After each stretch a violation is dearer by this factor if there is one, and otherwise cheaper.


class Annealer:
    shifts: Vector[Shift]  # of the move that is being tried
    undoings: Vector[Shift]
    ends: Vector[int]  # of each node, before that move
    culprits: Vector[int]  # the operations at which the critical paths end
    path: Vector[int]  # the nodes of one of those
    path_uses: int  # that it has left
    busy: int  # the time that all machines spend on operations and set-ups
    left: int  # of the stretches of this run
    temperature: float
    cooling: float  # of each stretch

    def __init__(self, shop: Shop, sequences: Sequences, prices: Prices, dice: Dice) -> None:
        self.sequences, self.prices, self.dice = sequences, prices, dice
        self.network = self.sequences.network
        self.trial, self.present = Schedule(self.network.count), Schedule(0)
        machines, durations = len(set(self.network.resources)), list(self.network.lengths)
        self.longest = max(durations)
        self.guide_weight = BUSY_WEIGHT * self.prices.weight / machines if len(shop.milestones) == 1 else 0
        # What a move commonly changes: one milestone by one duration, which the machines share if it is the makespan.
        self.unit = sum(durations) / len(durations) * sum(list(self.prices.weights)) / max(len(shop.milestones), 1)
        if len(shop.milestones) == 1:
            self.unit /= machines

    def begin(self, schedule: Schedule, moves: int, heat: float) -> None:
        self.left, self.temperature = 1 + moves // STRETCH_MOVES, heat * self.unit
        if self.prices.has_judge and self.prices.judge.prices_cost:
            self.temperature = heat * max(self.unit, 1.0 * max(schedule.cost, -schedule.cost) / self.network.count)
        self.cooling = exp(-log(COOLING) / self.left)
        self.trial.copy(schedule)
        self.sequences.load(schedule)
        self.sequences.update_side(0, 0)
        self.busy = 0
        for operation in range(self.network.count):
            self.busy += self.sequences.durations[operation] + self.sequences.gaps[2 * operation]
        self.is_worth(1.0 * LARGEST * LARGEST)
        self.accept()
        self.keep(schedule)

    def step(self, child: Schedule, best: Schedule) -> bool:
        """One stretch. It improves the fitness of the child, and the cost of the best. False at the end of the run."""
        for _ in range(STRETCH_MOVES):
            if self.try_move():
                if self.prices.fitness(self.present) < self.prices.fitness(child):
                    self.keep(child)
                if self.present.cost < best.cost and self.present.violation == 0:
                    self.keep(best)
        self.prices.press(PRESSURE if self.present.violation > 0 else 1 / PRESSURE)
        self.temperature *= self.cooling
        self.left -= 1
        return self.left > 0

    def try_move(self) -> bool:
        """It is first made on the links alone, which is enough to reject one that keeps the machines much busier."""
        allowance, busy = -self.temperature * log(1.0 - 0.999999 * self.dice.fraction()), self.busy
        self.shifts.clear()
        self.undoings.clear()
        self.draw()
        self.sequences.work += MOVE_STEPS
        is_hopeless = self.shifts.empty() or self.guide_weight * (self.busy - busy) > allowance
        for place in range(self.undoings.size() - 1, -1, -1):
            self.relink(self.undoings[place])
        if is_hopeless:
            return False
        rank, made, is_acyclic = self.network.count, 0, True
        while is_acyclic and made < self.shifts.size():
            node = self.shifts[made].node
            self.relink(self.shifts[made])
            rank, following = min(rank, self.sequences.ranks[node]), self.sequences.following(node)
            if self.sequences.is_operation(following):
                rank = min(rank, self.sequences.ranks[following])
            is_acyclic = self.sequences.restore_order(node) and self.sequences.restore_order(opposite(node))
            made += 1
        if is_acyclic:
            self.sequences.update_side(0, rank)
            self.sequences.work += (self.network.count - rank) * 3 >> 1
            if self.is_worth(self.prices.fitness(self.present) + allowance):
                self.accept()
                return True
            self.sequences.ends.copy_from(self.ends)
        for place in range(made - 1, -1, -1):
            self.relink(self.undoings[place])
            self.sequences.restore_order(self.undoings[place].node)
            self.sequences.restore_order(opposite(self.undoings[place].node))
        return False

    def is_worth(self, limit: float) -> bool:
        """Price the orders as they stand. The judge is spared those that the shop alone puts beyond the limit."""
        for operation in self.network.finals:
            self.trial.starts[operation] = self.sequences.head(2 * operation)
        self.prices.estimate(self.trial)
        self.trial.guide = self.guide_weight * self.busy
        if self.prices.has_judge and (self.prices.judge.prices_cost or self.prices.fitness(self.trial) <= limit):
            self.sequences.store(self.trial)
            self.prices.judge.assess(self.trial)
        return self.prices.fitness(self.trial) <= limit

    def accept(self) -> None:
        self.present.copy_price(self.trial)
        self.ends.copy_from(self.sequences.ends)
        for shift in self.shifts:
            self.sequences.list_queue(self.network.resources[shift.mode])
        for shift in self.undoings:
            self.sequences.list_queue(self.network.resources[shift.mode])
        self.culprits.copy_from(self.prices.overdue)
        for operation in self.prices.culprits:
            if operation >= 0:
                self.culprits.push_back(operation)
        if self.prices.has_judge and self.prices.judge.prices_cost:
            for operation in self.prices.judge.operations:
                self.culprits.push_back(operation)
        self.path_uses = 0

    def keep(self, schedule: Schedule) -> None:
        self.sequences.store(schedule)
        schedule.copy_price(self.present)
        self.sequences.work += self.network.count

    def pick(self) -> int:
        """The node with which a move begins."""
        if self.culprits.empty() or self.dice.fraction() > CRITICAL_PART:
            return 2 * self.dice.below(self.network.count)
        if not self.path_uses:
            self.trace(2 * self.culprits[self.dice.below(self.culprits.size())])
        self.path_uses -= 1
        return self.path[self.dice.below(self.path.size())]

    def trace(self, node: int) -> None:
        """Back along whatever ends last before each node, which also leads across the holes of a calendar."""
        self.path.clear()
        self.path_uses = PATH_USES
        while self.sequences.is_operation(node):
            self.path.push_back(node)
            before = self.sequences.previous[node]
            latest = self.sequences.ends[before] + self.sequences.gaps[node]
            for arc in range(self.network.first_arcs[node], self.network.first_arcs[node + 1]):
                ready = self.sequences.ends[self.network.arcs[arc][0]] + self.network.arcs[arc][1]
                if ready > latest:
                    before, latest = self.network.arcs[arc][0], ready
            if latest < self.sequences.releases[node]:
                break
            node = before
        self.sequences.work += 2 * self.path.size()

    def draw(self) -> None:
        """An operation that the judge suspects may be held back, and any other let go."""
        suspect = self.prices.judge.suspect(self.dice) if self.prices.has_judge and self.dice.below(3) == 0 else -1
        node = 2 * suspect if suspect >= 0 else self.pick()
        operation = index_of(node)
        if (suspect >= 0 or self.sequences.holds[operation] > -LARGEST) and self.dice.below(2):
            hold = self.sequences.head(node) + self.dice.small(2 * self.longest) * (1 if suspect >= 0 else -1)
            hold = min(hold, self.network.length) if suspect >= 0 or self.dice.below(2) else -LARGEST
            self.shift(node, self.trial.modes[operation], self.sequences.previous[node], hold)
        elif self.network.mode_count(operation) > 1 and self.dice.below(2):
            self.reassign(node)
            other = self.sequences.following(node) if self.dice.below(2) else self.sequences.previous[node]
            if self.dice.fraction() < 2 * SWAP_PART and self.sequences.is_operation(other):
                self.reassign(other)
        else:
            self.reorder(node)

    def reassign(self, node: int) -> None:
        """To another mode, at about the same time."""
        operation = index_of(node)
        first, count = self.network.first_modes[operation], self.network.mode_count(operation)
        mode = first + (self.trial.modes[operation] - first + 1 + self.dice.below(count - 1)) % count
        machine = self.network.resources[mode]
        place = self.place_at(machine, self.sequences.head(node))
        place += (self.dice.small(self.dice.small(self.sequences.queues[machine].size())) - 1) * (
            2 * self.dice.below(2) - 1
        )
        target = self.sequences.queues[machine][max(min(place, self.sequences.queues[machine].size() - 1), 0)]
        target = self.sequences.previous[node] if target == node else target
        if (
            not self.sequences.is_operation(target)
            or self.network.resources[self.trial.modes[index_of(target)]] == machine
        ):
            self.shift(node, mode, target, -LARGEST)

    def reorder(self, node: int) -> None:
        """It passes some others on its machine, with a few of those that follow it or in exchange for the last."""
        machine = self.network.resources[self.trial.modes[index_of(node)]]
        queue, size = self.sequences.queues[machine].data(), self.sequences.queues[machine].size()
        first = self.place_at(machine, self.sequences.head(node))
        count = min(self.dice.small(LONGEST_RUN), size - first) if self.network.setups.size() else 1
        distance = self.dice.small(size if self.network.setups.size() else self.dice.small(size))
        place = first - 1 - distance if self.dice.below(2) else first + count - 1 + distance
        if 0 <= place < size:
            target = queue[place]
            for step in range(first, first + count):
                self.shift(queue[step], self.trial.modes[index_of(queue[step])], target, -LARGEST)
                target = queue[step]
            if distance > 1 and self.dice.fraction() < SWAP_PART:
                other, target = queue[place + 1 if place < first else place], queue[first - 1]
                self.shift(other, self.trial.modes[index_of(other)], target, -LARGEST)

    def place_at(self, machine: int, time: int) -> int:
        """In its queue, that of the last node that starts by then."""
        place, count = 0, self.sequences.queues[machine].size()
        while count > 1:
            half = count >> 1
            node = self.sequences.queues[machine][place + half]
            place += half if self.ends[node] - self.sequences.durations[index_of(node)] <= time else 0
            count -= half
        return place

    def shift(self, node: int, mode: int, target: int, hold: int) -> None:
        operation = index_of(node)
        before = self.sequences.previous[node]
        self.undoings.push_back(Shift(node, self.trial.modes[operation], before, self.sequences.holds[operation]))
        self.shifts.push_back(Shift(node, mode, target, hold))
        self.relink(self.shifts.back())

    def relink(self, shift: Shift) -> None:
        node, following = shift.node, self.sequences.following(shift.node)
        self.busy -= self.occupation(node)
        self.sequences.link(self.sequences.previous[node], following)
        self.busy += self.sequences.gaps[following] - self.sequences.gaps[self.sequences.following(shift.target)]
        self.trial.modes[index_of(node)], self.sequences.holds[index_of(node)] = shift.mode, shift.hold
        self.sequences.insert(node, shift.mode, shift.target)
        self.busy += self.occupation(node)
        self.sequences.work += 6

    def occupation(self, node: int) -> int:
        gaps = self.sequences.gaps[node] + self.sequences.gaps[self.sequences.following(node)]
        return gaps + self.sequences.durations[index_of(node)]
