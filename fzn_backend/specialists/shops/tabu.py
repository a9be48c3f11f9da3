"""Tabu search for job shops and flexible job shops, on the blocks of one critical path.

An operation moves to an end of its block, from an end into the block, or to another machine. A move is judged by the
longest path through the operations that it shifts.

Sources: Zhang, Li, Guan and Rao, "A tabu search algorithm with a new neighborhood structure for the job shop scheduling
problem", Computers & Operations Research 34(11), 2007; Mastrolilli and Gambardella, "Effective neighbourhood functions
for the flexible job shop problem", Journal of Scheduling 3(1), 2000. Here it is the order of a pair that is tabu.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector, index_of, opposite, side_of

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.shops.network import Schedule
from fzn_backend.specialists.shops.sequences import Sequences

CANDIDATE_STEPS = 4  # This many steps are charged for each move that tabu search considers.
LEAST_TENURE = 4  # An order that a move has reversed is tabu for at least this many moves.
TENURE_SPREAD = 14  # An order stays tabu for up to this many more moves, at random.
MODE_TENURE = 5  # A mode that has been left is tabu for between this many moves and twice as many.
LOAD_WEIGHT = 14  # The change in the duration of an operation counts this many sixteenths in the score of a move.


class TabuSearch:
    banned_orders: Vector[int]  # by a hash of two operations: until when the first may not be put before the second
    banned_modes: Vector[int]  # until when
    iteration: int
    last_gain: int  # the iteration of the record
    record: int  # the least makespan of this run
    least_tail: int
    # The best move so far in this iteration, and how many were as good.
    mover: int
    mode: int
    target: int
    score: int
    ties: int

    def __init__(self, sequences: Sequences, dice: Dice) -> None:
        self.sequences, self.dice = sequences, dice
        self.network = self.sequences.network
        self.earliest = min(list(self.network.releases))
        self.banned_orders.resize(2**14)
        self.banned_modes.resize(self.network.durations.size())

    def begin(self, schedule: Schedule, goal: int) -> None:
        """A deadline becomes a tail, such that a schedule with the makespan of the goal meets it."""
        self.least_tail = LARGEST
        for mode in range(self.network.durations.size()):
            self.sequences.tails[mode] = goal - self.network.deadlines[mode]
            for tail in self.network.tails[mode]:
                self.sequences.tails[mode] = max(self.sequences.tails[mode], tail[1])
        for operation in self.network.finals:
            self.least_tail = min(self.least_tail, self.sequences.tails[schedule.modes[operation]])
        self.sequences.load(schedule)
        self.sequences.update(0, 0)
        self.iteration += LEAST_TENURE + TENURE_SPREAD + 2 * MODE_TENURE  # so that nothing is tabu
        self.last_gain, self.record = self.iteration, self.sequences.makespan

    def step(self, best: Schedule, patience: int) -> bool:
        """Make one move. False if there is none, or if the record has stood for that many."""
        self.iteration += 1
        self.score, self.ties = LARGEST, 0
        self.scan_critical_path()
        if self.ties == 0:
            return False
        self.ban_return()
        self.sequences.move(self.mover, self.mode, self.target)
        if self.sequences.makespan < self.record:
            self.last_gain, self.record = self.iteration, self.sequences.makespan
            self.sequences.store(best)
        return self.iteration < self.last_gain + patience

    def scan_critical_path(self) -> None:
        node = last = self.critical_end()
        while node >= 0:
            operation = index_of(node)
            for mode in range(self.network.first_modes[operation], self.network.first_modes[operation + 1]):
                if self.network.resources[mode] != self.network.resources[self.sequences.modes[operation]]:
                    self.scan_machine(node, mode)
            before = self.critical_predecessor(node)
            if before != self.sequences.previous[node]:
                if node != last:
                    self.scan_block(node, last)
                last = before
            node = before

    def critical_end(self) -> int:
        chosen, count = -1, 0
        for operation in self.network.finals:
            node = 2 * operation
            if self.sequences.ends[node] + self.sequences.releases[opposite(node)] == self.sequences.makespan:
                count += 1
                chosen = node if self.dice.below(count) == 0 else chosen
        return chosen

    def critical_predecessor(self, node: int) -> int:
        """One at random, or -1 if the node starts at its release."""
        head, chosen, count = self.sequences.head(node), -1, 0
        if self.sequences.ends[self.sequences.previous[node]] == head:
            chosen, count = self.sequences.previous[node], 1
        for arc in range(self.network.first_arcs[node], self.network.first_arcs[node + 1]):
            if self.sequences.ends[self.network.arcs[arc][0]] + self.network.arcs[arc][1] == head:
                count += 1
                chosen = self.network.arcs[arc][0] if count == 1 or self.dice.below(count) == 0 else chosen
        self.sequences.work += CANDIDATE_STEPS
        return chosen

    def scan_block(self, first: int, last: int) -> None:
        """Nothing is gained at an end of the block that is also an end of the whole schedule."""
        for side in range(2):
            near, far = (opposite(last), opposite(first)) if side else (first, last)
            if self.sequences.head(near) > (self.least_tail if side else self.earliest):
                self.scan_shifts(near, far, True)
                node = self.sequences.following(near)
                while node != far:
                    node = self.sequences.following(node)
                    self.scan_shifts(opposite(node), opposite(near), False)

    def scan_shifts(self, node: int, last: int, stops_anywhere: bool) -> None:
        """Moves of the node behind those that follow it on its machine, as far as the last."""
        operation, other, is_banned = index_of(node), node, False
        end, longest = self.sequences.ends[self.sequences.previous[node]], -LARGEST
        while other != last:
            other = self.sequences.following(other)
            end = max(end, self.sequences.readies[other]) + self.sequences.durations[index_of(other)]
            longest = max(longest, end + self.sequences.readies[opposite(other)])
            is_banned = is_banned or self.banned_orders[self.slot_of(other, node)] > self.iteration
            self.sequences.work += 2
            if (stops_anywhere or other == last) and self.sequences.may_pass(node, other):
                behind = self.sequences.ends[self.sequences.previous[opposite(other)]]
                path = max(end, self.sequences.readies[node]) + max(behind, self.sequences.readies[opposite(node)])
                estimate = max(longest, path + self.sequences.durations[operation])
                self.consider(node, self.sequences.modes[operation], other, estimate, is_banned)

    def scan_machine(self, node: int, mode: int) -> None:
        """The places between the last operation that ends before the node is ready and the first that may follow it."""
        machine = self.network.resources[mode]
        ready, tail = self.sequences.readies[node], self.sequences.readies[opposite(node)]
        place, count = 0, self.sequences.queues[machine].size()
        while count > 1:
            half = count >> 1
            place += half if self.sequences.ends[self.sequences.queues[machine][place + half]] <= ready else 0
            count -= half
        target = best = self.sequences.queues[machine][place]
        least, behind = LARGEST, LARGEST
        while behind > tail:
            behind = self.sequences.ends[self.sequences.previous[opposite(target)]]
            path = max(ready, self.sequences.ends[target]) + max(tail, behind)
            if path < least:
                best, least = target, path
            target = self.sequences.following(target)
            self.sequences.work += 2
        self.consider(node, mode, best, least + self.network.durations[mode], self.banned_modes[mode] > self.iteration)

    def consider(self, node: int, mode: int, target: int, estimate: int, is_banned: bool) -> None:
        """Moves that are tabu count as equally bad, unless they promise a record."""
        score = 16 * estimate + LOAD_WEIGHT * (self.network.durations[mode] - self.sequences.durations[index_of(node)])
        if is_banned and (estimate >= self.record or mode != self.sequences.modes[index_of(node)]):
            score = LARGEST
        self.sequences.work += CANDIDATE_STEPS
        if score <= self.score:
            self.ties = self.ties + 1 if score == self.score else 1
            if self.ties == 1 or self.dice.below(self.ties) == 0:
                self.mover, self.mode, self.target, self.score = node, mode, target, score

    def slot_of(self, first: int, second: int) -> int:
        if side_of(first):
            first, second = second, first
        return (5779 * index_of(first) + index_of(second)) & (self.banned_orders.size() - 1)

    def ban_return(self) -> None:
        mode, other = self.sequences.modes[index_of(self.mover)], self.mover
        if mode != self.mode:
            self.banned_modes[mode] = self.iteration + MODE_TENURE + self.dice.below(MODE_TENURE)
        until = self.iteration + LEAST_TENURE + self.dice.below(TENURE_SPREAD)
        while mode == self.mode and other != self.target:
            other = self.sequences.following(other)
            self.banned_orders[self.slot_of(self.mover, other)] = until
