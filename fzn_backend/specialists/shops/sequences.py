"""The order of the operations on each machine, with the longest paths of the disjunctive graph that it gives.

A topological order is kept across moves, so that only the paths beyond a move are computed again.

Source: Nowicki and Smutnicki, "An advanced tabu search algorithm for the job shop problem", Journal of Scheduling 8(2),
2005.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    Pair,
    Vector,
    index_of,
    opposite,
    side_of,
    sort_pairs,
)

from fzn_backend.specialists.shops.network import Network, Schedule
from fzn_backend.specialists.shops.shop import Shop


class Sequences:
    """Each machine has a pair of nodes too, after those of the operations. They close its sequence to a ring."""

    tails: Vector[int]  # of each mode: how far the makespan lies beyond its end
    modes: Vector[int]  # of each operation
    durations: Vector[int]
    holds: Vector[int]
    releases: Vector[int]  # of each node; that of an image is the tail
    previous: Vector[int]  # of each node, on its machine
    gaps: Vector[int]  # of each node: how long after the end of that one it may start
    readies: Vector[int]  # of each node: its earliest start by its release and its precedences alone
    ends: Vector[int]  # of each node: its earliest end
    queues: Vector[Vector[int]]  # for each machine, its node and then those of its operations
    order: Vector[int]  # the nodes of side 0 in a topological order, and then their images in the reverse one
    ranks: Vector[int]  # of each node, among those of its side
    stamps: Vector[int]  # of each node: the last repair of the order that has delayed it
    delayed: Vector[int]
    by_start: Vector[Pair]
    stamp: int
    makespan: int
    work: int

    def __init__(self, shop: Shop, network: Network) -> None:
        self.network = network
        self.count = len(shop.operations)
        self.has_gaps = not shop.is_classic()
        nodes = 2 * (self.count + len(shop.capacities))
        self.tails.resize(self.network.durations.size())
        self.releases.resize(nodes)
        self.gaps.resize(nodes)
        self.modes.resize(self.count)
        self.durations.resize(self.count)
        self.previous.resize(nodes)
        self.readies.resize(nodes)
        self.ranks.resize(nodes)
        self.stamps.resize(nodes)
        self.ends = [-LARGEST >> 2] * nodes
        self.order.resize(2 * self.count)
        self.queues.resize(len(shop.capacities))

    def load(self, schedule: Schedule) -> None:
        self.holds.copy_from(schedule.holds)
        self.by_start.clear()
        for operation in range(self.count):
            self.by_start.push_back((schedule.starts[operation], operation))
        sort_pairs(self.by_start)
        for node in range(2 * self.count, self.previous.size()):
            self.previous[node] = node
        for rank in range(self.count):
            operation = self.by_start[rank][1]
            mode = schedule.modes[operation]
            self.insert(2 * operation, mode, self.previous[2 * (self.count + self.network.resources[mode])])
            self.set_rank(2 * operation, rank)
        for machine in range(self.queues.size()):
            self.list_queue(machine)

    def store(self, schedule: Schedule) -> None:
        schedule.holds.copy_from(self.holds)
        for operation in range(self.count):
            schedule.starts[operation], schedule.modes[operation] = self.head(2 * operation), self.modes[operation]

    def following(self, node: int) -> int:
        return opposite(self.previous[opposite(node)])

    def head(self, node: int) -> int:
        return self.ends[node] - self.durations[index_of(node)]

    def is_operation(self, node: int) -> bool:
        return node < 2 * self.count

    def may_pass(self, node: int, other: int) -> bool:
        """Whether the times show that no successor of the node leads to the other one, so that it may go behind it."""
        image = opposite(node)
        for arc in range(self.network.first_arcs[image], self.network.first_arcs[image + 1]):
            successor = opposite(self.network.arcs[arc][0])
            if successor == other or (
                self.ends[successor] <= self.head(other)
                and self.ends[opposite(other)] <= self.head(opposite(successor))
            ):
                return False
        return True

    def move(self, node: int, mode: int, target: int) -> None:
        """Put the node straight after the target, which is of its side. That must close no cycle."""
        forward, left = 2 * index_of(node), self.network.resources[self.modes[index_of(node)]]
        forward_rank, backward_rank = self.ranks[forward], self.ranks[opposite(forward)]
        self.link(self.previous[node], self.following(node))
        self.insert(node, mode, target)
        self.list_queue(left)
        if self.network.resources[mode] != left:
            self.list_queue(self.network.resources[mode])
        self.restore_order(node)
        self.restore_order(opposite(node))
        self.update(min(forward_rank, self.ranks[forward]), min(backward_rank, self.ranks[opposite(forward)]))

    def link(self, first: int, second: int) -> None:
        self.previous[second], self.previous[opposite(first)] = first, opposite(second)
        if self.has_gaps:
            self.gaps[second] = self.gaps[opposite(first)] = self.gap(first, second)

    def gap(self, first: int, second: int) -> int:
        """With one need for each mode, the two have the same numbers."""
        if not (self.is_operation(first) and self.is_operation(second)):
            return 0
        if side_of(first):
            first, second = second, first
        before, after = self.modes[index_of(first)], self.modes[index_of(second)]
        idle = self.network.durations[before] - self.network.offsets[before] - self.network.lengths[before]
        return self.network.setup(before, after) - idle - self.network.offsets[after]

    def insert(self, node: int, mode: int, target: int) -> None:
        operation = index_of(node)
        self.modes[operation], self.durations[operation] = mode, self.network.durations[mode]
        self.releases[2 * operation] = max(self.network.releases[mode], self.holds[operation])
        self.releases[2 * operation + 1] = self.tails[mode]
        self.link(node, self.following(target))
        self.link(target, node)

    def list_queue(self, machine: int) -> None:
        self.queues[machine].assign(1, 2 * (self.count + machine))
        while self.is_operation(self.following(self.queues[machine].back())):
            self.queues[machine].push_back(self.following(self.queues[machine].back()))
        self.work += self.queues[machine].size()

    def set_rank(self, node: int, rank: int) -> None:
        side, reverse = side_of(node), self.count - 1 - rank
        self.ranks[node], self.ranks[opposite(node)] = rank, reverse
        self.order[side * self.count + rank], self.order[(1 - side) * self.count + reverse] = node, opposite(node)

    def restore_order(self, node: int) -> bool:
        """If it now follows a later node, then it and all that depends on it go behind that one. False for a cycle."""
        free = self.ranks[node]
        last = self.ranks[self.previous[node]] if self.is_operation(self.previous[node]) else -1
        self.stamp += 1
        self.stamps[node] = self.stamp
        self.delayed.assign(1, node)
        for rank in range(free + 1, last + 1):
            other = self.order[side_of(node) * self.count + rank]
            stamp = self.stamps[self.previous[other]]
            for arc in range(self.network.first_arcs[other], self.network.first_arcs[other + 1]):
                stamp = max(stamp, self.stamps[self.network.arcs[arc][0]])
            if stamp == self.stamp:
                self.stamps[other] = stamp
                self.delayed.push_back(other)
            else:
                self.set_rank(other, free)
                free += 1
            self.work += 2
        for place in range(self.delayed.size()):
            self.set_rank(self.delayed[place], free + place)
        return self.stamps[self.previous[node]] != self.stamp

    def update(self, forward_rank: int, backward_rank: int) -> None:
        self.update_side(0, forward_rank)
        self.update_side(1, backward_rank)
        self.makespan = -LARGEST
        for operation in self.network.finals:
            self.makespan = max(self.makespan, self.ends[2 * operation] + self.releases[2 * operation + 1])
        self.work += self.network.finals.size() + self.count + (self.network.arcs.size() >> 1)

    def update_side(self, side: int, first_rank: int) -> None:
        ends, arcs, firsts = self.ends.data(), self.network.arcs.data(), self.network.first_arcs.data()
        previous, gaps, has_holes = self.previous.data(), self.gaps.data(), self.network.has_holes
        for place in range(side * self.count + first_rank, (side + 1) * self.count):
            node = self.order[place]
            ready = self.releases[node]
            for arc in range(firsts[node], firsts[node + 1]):
                ready = max(ready, ends[arcs[arc][0]] + arcs[arc][1])
            self.readies[node] = ready
            start = max(ready, ends[previous[node]] + gaps[node])
            if has_holes:
                start = self.network.next_open(self.modes[index_of(node)], side, start)
            ends[node] = start + self.durations[index_of(node)]
