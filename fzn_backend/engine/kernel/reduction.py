"""Reduction of the nogood database, by tiers of LBD (literal block distance: the decision levels that one spans).

The first tier goes last. The second comes next, if it has been used since the previous round.
The rest compete by activity. Their room grows with each round, up to a cap, so that memory levels off.
Nogoods of two literals have no activity; when there are too many, a random half goes.

Sources: Audemard and Simon, "Predicting learnt clauses quality in modern SAT solvers", IJCAI 2009; for the tiers, Oh,
"Improving SAT solvers by exploiting empirical characteristics of CDCL", 2016.
Unlike there, no tier is kept for good: the tiers only rank the nogoods, of which a round drops up to half. When the
only search follows a fixed order, activity alone ranks them.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    HEADER_CELLS,
    LEARNED_BINARY,
    NOGOOD,
    PERMANENT,
    REPLACED,
    USED,
    Packed,
    Pair,
    Vector,
    Watch,
    scramble,
    sort_pairs,
    truncate,
)

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.nogoods import Nogoods

FIRST_CAPACITY = 4000  # The first reduction comes at this many nogoods.
CAPACITY_GROWTH = 200  # Each reduction makes room for this many more nogoods.
MOST_NOGOODS = 30_000  # The room grows to at most this many nogoods.
ORDERED_NOGOOD_AREA = 20  # In a fixed order, room grows more slowly once the square of the mean length is above this.
MOST_LITERALS = 1_000_000  # There is room for this many literals in all learned nogoods together.
LEAST_NEW_LITERALS = 25_000  # Between reductions come at least this many new literals.
FIRST_TIER_LBD = 2  # Nogoods of at most this LBD are deleted last.
SECOND_TIER_LBD = 6  # Nogoods of at most this LBD are kept while analysis uses them.


class Reduction:
    """While it runs, a header's `forward` is -1 for a victim, and then the nogood's new reference."""

    candidates: Vector[Pair]
    pinned: Vector[int]  # nogoods that stay, as if they were still reasons on the trail
    ordered: bool  # whether the only search follows a fixed order
    permanent_size: int  # how many cells of the arena the permanent nogoods take
    kept_size: int  # how many the learned nogoods took after the last round
    kept_codes: int  # how many wide bounds there were after the last round
    thins_binaries: bool  # whether this round drops half of the binary nogoods
    rounds: int

    def __init__(self, nogoods: Nogoods, ordered: bool) -> None:
        self.ordered = ordered
        self.nogoods = nogoods
        self.watches = self.nogoods.watches
        self.trail = self.nogoods.trail
        self.capacity, self.most_binaries = FIRST_CAPACITY, tuning.MOST_BINARIES
        self.permanent_size = self.nogoods.arena.size()

    def pin_reasons(self) -> None:
        """Keep the reasons on the trail. A fixed order needs them to get back here after other searches."""
        self.pinned.clear()
        for entry in self.trail.entries:
            if entry.cause == NOGOOD and entry.level > 0:
                self.pinned.push_back(entry.payload)

    def is_due(self) -> bool:
        if self.nogoods.learned_binaries > self.most_binaries:
            return True
        if self.watches.wide_bounds.size() > 2 * self.kept_codes + 100_000:
            return True
        return self.new_size() > (LEAST_NEW_LITERALS if self.nogoods.learned >= self.capacity else MOST_LITERALS)

    def new_size(self) -> int:
        """The cells of the nogoods that have been learned since the last round."""
        return self.nogoods.arena.size() - self.permanent_size - self.kept_size

    def reduce(self) -> None:
        self.rounds += 1
        self.thins_binaries = 4 * self.nogoods.learned_binaries > 3 * self.most_binaries
        self.choose_victims()
        self.compact()
        if not self.watches.wide_bounds.empty():
            self.renew_codes()
        self.grow()

    def grow(self) -> None:
        growth, length = CAPACITY_GROWTH, self.kept_size // (self.nogoods.learned + 1) + 1
        if self.ordered:
            # A fixed order seldom returns to old nogoods, yet scans them all: only short ones are worth the room.
            growth = min(ORDERED_NOGOOD_AREA * growth // (length * length), growth) + 1
        wanted = min(self.capacity + growth, MOST_NOGOODS, MOST_LITERALS // length)
        self.capacity = max(wanted, self.nogoods.learned + 5 * CAPACITY_GROWTH)

    def is_satisfied(self, reference: int) -> bool:
        body = self.nogoods.body(reference)
        for place in range(self.nogoods.header(reference)[0].size):
            if self.is_ruled_out(body[place]):
                return True
        return False

    def is_ruled_out(self, literal: Packed) -> bool:
        return self.trail.root[literal.variable ^ 1] > -self.watches.decode(literal.code)

    def is_binary_kept(self, first: Packed, second: Packed, reference: int) -> bool:
        """Whether a binary nogood stays. The answer is the same for both of its watches."""
        if self.is_ruled_out(first) or self.is_ruled_out(second):
            return False
        if reference != LEARNED_BINARY or not self.thins_binaries:
            return True
        lot = scramble(scramble(first.variable) + first.code) + scramble(scramble(second.variable) + second.code)
        return scramble(lot + self.rounds) & 1 == 0

    def choose_victims(self) -> None:
        self.candidates.clear()
        self.nogoods.rescale()
        self.permanent_size = reference = 0
        while reference < self.nogoods.arena.size():
            header = self.nogoods.header(reference)
            header[0].forward = -1 if header[0].marks & REPLACED or self.is_satisfied(reference) else 0
            if header[0].lbd == PERMANENT:
                self.permanent_size += HEADER_CELLS + header[0].size
            elif header[0].forward == 0:
                tier = 1 if header[0].lbd <= SECOND_TIER_LBD and header[0].marks & USED else 0
                tier = 2 if header[0].lbd <= FIRST_TIER_LBD else tier
                tier = 0 if self.ordered else tier
                worth = min(header[0].activity, 1e4) * 1e12 + tier * 2e16
                self.candidates.push_back((truncate(worth), reference))
                header[0].marks &= ~USED
            reference += HEADER_CELLS + header[0].size
        sort_pairs(self.candidates)
        # Where many were satisfied, fewer of the others need go.
        spared = self.capacity // 2 if self.nogoods.learned >= self.capacity else 0
        for index in range(min(self.candidates.size() // 2, self.candidates.size() - spared)):
            self.nogoods.header(self.candidates[index][1])[0].forward = -1
        for entry in self.trail.entries:
            if entry.cause == NOGOOD:
                self.nogoods.header(entry.payload)[0].forward = 0
        for reference in self.pinned:
            self.nogoods.header(reference)[0].forward = 0

    def compact(self) -> None:
        self.candidates.clear()
        self.nogoods.learned = self.nogoods.learned_binaries = size = reference = 0
        while reference < self.nogoods.arena.size():
            header = self.nogoods.header(reference)
            if header[0].forward == 0:
                header[0].forward = size
                self.candidates.push_back((reference, size))
                size += HEADER_CELLS + header[0].size
                self.nogoods.learned += 0 if header[0].lbd == PERMANENT else 1
            reference += HEADER_CELLS + header[0].size
        for variable in range(self.watches.spreads.size()):
            spread = self.watches.spreads[variable]
            for bucket in range(spread.first, spread.first + spread.last + 1):
                self.redirect(variable, self.watches.buckets[bucket])
        entries = self.trail.entries.data()
        for position in range(self.trail.entries.size()):
            if entries[position].cause == NOGOOD:
                entries[position].payload = self.nogoods.header(entries[position].payload)[0].forward
        for place in range(self.pinned.size()):
            self.pinned[place] = self.nogoods.header(self.pinned[place])[0].forward
        for move in self.candidates:
            source, target = move
            if source != target:
                for cell in range(HEADER_CELLS + self.nogoods.header(source)[0].size):
                    self.nogoods.arena[target + cell] = self.nogoods.arena[source + cell]
        self.nogoods.arena.resize(size)
        self.kept_size = max(size - self.permanent_size, 0)

    def redirect(self, variable: int, watches: Vector[Watch]) -> None:
        kept = 0
        for watch in watches:
            if watch.reference >= 0:
                watch.reference = self.nogoods.header(watch.reference)[0].forward
                if watch.reference < 0:
                    continue
            elif not self.is_binary_kept(Packed(variable, watch.code), watch.blocker, watch.reference):
                continue
            elif watch.reference == LEARNED_BINARY and variable < watch.blocker.variable:
                self.nogoods.learned_binaries += 1
            watches[kept] = watch
            kept += 1
        watches.resize(kept)
        if watches.capacity() > 2 * kept + 8:
            watches.shrink_to_fit()

    def renew_codes(self) -> None:
        """Free the wide bounds that no nogood has any more."""
        self.watches.renew_codes()
        for move in self.candidates:
            body = self.nogoods.body(move[1])
            for place in range(self.nogoods.header(move[1])[0].size):
                body[place].code = self.watches.renewed(body[place].code)
        for bucket in range(self.watches.buckets.size()):
            watches = self.watches.buckets[bucket].data()
            for place in range(self.watches.buckets[bucket].size()):
                watches[place].code = self.watches.renewed(watches[place].code)
                watches[place].blocker.code = self.watches.renewed(watches[place].blocker.code)
        self.kept_codes = self.watches.wide_bounds.size()
