"""The states of one layer. Equal ones merge, dominated ones go, and of the rest only the cheapest are kept."""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    Vector,
    high_half,
    low_half,
    packed,
    random_natural,
)
from cython.cimports.fzn_backend.specialists.states.records import (
    COST,
    FIRST_RESOURCE,
    LINK,
    Rank,
    prefetch_word,
    select_rank,
    sort_ranks,
)

BATCH = 32  # This many new states are merged at a time.
COMPARED_STATES = 24  # With several resources, a state is compared with this many that might dominate it.
MERGING_WORK = 3  # This much work is charged for merging a state.
RANKING_WORK = 12  # This much work is charged for sorting a state.


class Pool:
    """A state dominates another of the same key if its cost and each of its resources are no greater."""

    words: Vector[int]  # of one state after another
    count: int
    merged: int  # the states before this one are all different, and in the table
    table: Vector[int]  # a part of the hash and the state, or -1
    hashes: Vector[int]
    ranks: Vector[Rank]
    most: int  # a state that costs more is of no use
    cutoff: int  # a state that costs this much would not be among those that are kept
    dropped: int  # how many it has had no room for
    least_dropped: int  # the least cost among those
    work: int

    def __init__(self, resources: int, key_words: int) -> None:
        self.first_key = FIRST_RESOURCE + resources
        self.state_size = self.first_key + key_words

    def open(self, width: int, expected: int) -> None:
        """Empty it, to keep at most that many states."""
        self.width, self.count, self.merged, self.dropped = width, 0, 0, 0
        self.cutoff = self.least_dropped = LARGEST
        self.size_table(expected)

    def start(self, cost: int) -> None:
        """Hold just the state before any decision."""
        self.open(1, 1)
        self.words.assign(self.state_size, 0)
        self.words[COST], self.count = cost, 1

    def cost_of(self, state: int) -> int:
        return self.words[state * self.state_size + COST]

    def admits(self, cost: int) -> bool:
        if self.cutoff <= cost <= self.most:
            self.drop(cost)
        return cost <= self.most and cost < self.cutoff

    def drop(self, cost: int) -> None:
        self.dropped += 1
        self.least_dropped = min(self.least_dropped, cost)

    def append(self) -> int:
        """Returns the first word of a new state, which the caller fills in before it calls `settle`."""
        self.count += 1
        if self.count * self.state_size > self.words.size():
            self.words.resize((self.count + BATCH) * self.state_size)
        return (self.count - 1) * self.state_size

    def settle(self) -> None:
        if self.count >= self.merged + BATCH:  # a batch at a time, so that their cache misses overlap
            self.merge()
            if self.count >= 2 * self.width + BATCH:
                self.thin()
                self.size_table(self.count)

    def hash_of(self, state: int, first: int) -> int:
        total = 0
        for word in range(first, self.state_size):
            total = random_natural(total ^ self.words[state * self.state_size + word])
        return total

    def agree(self, state: int, other: int, first: int) -> bool:
        for word in range(first, self.state_size):
            if self.words[state * self.state_size + word] != self.words[other * self.state_size + word]:
                return False
        return True

    def move(self, state: int, target: int) -> None:
        for word in range(self.state_size):
            self.words[target * self.state_size + word] = self.words[state * self.state_size + word]

    def size_table(self, count: int) -> None:
        """Rebuild the hash table, with room for this many states and a batch more."""
        size = 4
        while size < 2 * (count + BATCH):
            size *= 2
        self.table.assign(size, -1)
        self.work += (size >> 3) + MERGING_WORK * self.merged
        for state in range(self.merged):
            code = self.hash_of(state, FIRST_RESOURCE)
            place = code & (size - 1)
            while self.table[place] >= 0:
                place = (place + 1) & (size - 1)
            self.table[place] = packed(high_half(code), state)

    def merge(self) -> None:
        if 3 * self.count > 2 * self.table.size():
            self.size_table(self.count)
        first, mask, size = self.merged, self.table.size() - 1, self.state_size
        self.hashes.clear()
        for state in range(first, self.count):
            self.hashes.push_back(self.hash_of(state, FIRST_RESOURCE))
            prefetch_word(self.table, self.hashes.back() & mask)
        for code in self.hashes:
            if high_half(self.table[code & mask]) == high_half(code):
                prefetch_word(self.words, low_half(self.table[code & mask]) * size)
        for state in range(first, self.count):
            code = self.hashes[state - first]
            place = code & mask
            while self.table[place] >= 0 and not (
                high_half(self.table[place]) == high_half(code)
                and self.agree(state, low_half(self.table[place]), FIRST_RESOURCE)
            ):
                place = (place + 1) & mask
            if self.table[place] < 0:
                self.table[place] = packed(high_half(code), self.merged)
                self.move(state, self.merged)
                self.merged += 1
            elif self.words[state * size + COST] < self.words[low_half(self.table[place]) * size + COST]:
                self.move(state, low_half(self.table[place]))
        self.work += MERGING_WORK * (self.count - first)
        self.count = self.merged

    def thin(self) -> None:
        """Discard the dominated and the surplus states, after `merge`. It leaves the table out of date."""
        if self.first_key > FIRST_RESOURCE:
            self.discard_dominated()
        if self.count > self.width:
            self.discard_dearest()

    def rank(self, by_key: bool) -> None:
        self.ranks.clear()
        for state in range(self.count):
            first = state * self.state_size
            resource = self.words[first + FIRST_RESOURCE] if self.first_key > FIRST_RESOURCE else 0
            group = self.hash_of(state, self.first_key) if by_key else 0
            self.ranks.push_back(Rank(group, self.words[first + COST], resource, state))

    def dominates(self, state: int, other: int) -> bool:
        for word in range(FIRST_RESOURCE, self.first_key):
            if self.words[state * self.state_size + word] > self.words[other * self.state_size + word]:
                return False
        return self.agree(state, other, self.first_key)

    def discard_dominated(self) -> None:
        """Each state, in order of cost, is compared with the last few that were kept. One resource needs just one."""
        self.rank(True)
        sort_ranks(self.ranks)
        self.work += RANKING_WORK * self.count
        kept, compared = 0, COMPARED_STATES if self.first_key > FIRST_RESOURCE + 1 else 1
        for place in range(self.count):
            self.ranks[kept] = self.ranks[place]
            state, other = self.ranks[kept].state, kept - 1
            while other >= max(kept - compared, 0) and self.ranks[other].group == self.ranks[kept].group:
                self.work += 1
                if self.dominates(self.ranks[other].state, state):
                    self.words[state * self.state_size + LINK] = -1
                    kept -= 1
                    break
                other -= 1
            kept += 1
        self.compact()

    def discard_dearest(self) -> None:
        self.rank(False)
        select_rank(self.ranks, self.width)
        self.work += (RANKING_WORK >> 2) * self.count
        self.cutoff = self.ranks[self.width].cost
        for place in range(self.width, self.count):
            self.drop(self.ranks[place].cost)
            self.words[self.ranks[place].state * self.state_size + LINK] = -1
        self.compact()

    def compact(self) -> None:
        """Remove the states whose links are negative."""
        self.merged = 0
        for state in range(self.count):
            if self.words[state * self.state_size + LINK] >= 0:
                self.move(state, self.merged)
                self.merged += 1
        self.count = self.merged

    def close(self) -> None:
        """Merge and thin the states, once the layer has them all."""
        with cython.nogil:
            self.merge()
            self.thin()
