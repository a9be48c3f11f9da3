"""Deletion of learned nogoods, by tiers of glue (the number of decision levels that one spans).

Glue up to 2 goes last. Glue up to 6 is safe while it has been used since the previous round.
The rest compete by activity. Capacity and total size are capped, so long runs stay level.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import (
    BINARY,
    HEADER_CELLS,
    NOGOOD,
    PERMANENT,
    Packed,
    Pair,
    Vector,
    Watch,
    sort_pairs,
    truncate,
)

from fzn_backend.kernel.nogoods import Nogoods


class Forgetting:
    """While it runs, a header's `forward` is -1 for a victim, and then the nogood's new reference."""

    candidates: Vector[Pair]
    permanent: Vector[int]
    ordered: bool  # whether the only search follows a fixed order
    permanent_size: int  # of the arena, in cells
    kept_size: int  # of the learned nogoods that the last round kept

    def __init__(self, nogoods: Nogoods) -> None:
        self.nogoods = nogoods
        self.trail = self.nogoods.trail
        self.capacity = 4000
        self.permanent_size = self.nogoods.arena.size()

    def is_due(self) -> bool:
        size = self.nogoods.arena.size() - self.permanent_size
        return size > self.kept_size + (25_000 if self.nogoods.learned >= self.capacity else 1_000_000)

    def reduce(self) -> None:
        self.choose_victims()
        self.compact()
        growth, length = 200, self.kept_size // (self.nogoods.learned + 1) + 1
        if self.ordered:
            # A fixed order seldom returns to old nogoods, yet scans them all: only short ones are worth the room.
            growth = min(4000 // (length * length), 200) + 1
        self.capacity = max(min(self.capacity + growth, 30_000, 1_000_000 // length), self.nogoods.learned + 1000)

    def is_satisfied(self, reference: int) -> bool:
        body = self.nogoods.body(reference)
        for place in range(self.nogoods.header(reference)[0].size):
            if self.is_ruled_out(body[place]):
                return True
        return False

    def is_ruled_out(self, literal: Packed) -> bool:
        return self.trail.root[literal.variable ^ 1] > -self.nogoods.watches.decode(literal.code)

    def subsumes(self, reference: int, other: int) -> bool:
        """Whether the other nogood has all the literals of this one."""
        body, other_body = self.nogoods.body(reference), self.nogoods.body(other)
        for place in range(self.nogoods.header(reference)[0].size):
            for candidate in range(self.nogoods.header(other)[0].size):
                if (
                    other_body[candidate].variable == body[place].variable
                    and other_body[candidate].code == body[place].code
                ):
                    break
            else:
                return False
        return True

    def choose_victims(self) -> None:
        self.candidates.clear()
        self.permanent.clear()
        self.permanent_size = reference = 0
        while reference < self.nogoods.arena.size():
            header = self.nogoods.header(reference)
            header[0].forward = -1 if self.is_satisfied(reference) else 0
            if header[0].glue == PERMANENT:
                self.permanent_size += HEADER_CELLS + header[0].size
                # In an enumeration, the nogood that closes a subtree covers those of the solutions in it.
                while not self.permanent.empty() and self.subsumes(reference, self.permanent.back()):
                    covered = self.nogoods.header(self.permanent.back())
                    covered[0].forward = -1
                    self.permanent_size -= HEADER_CELLS + covered[0].size
                    self.permanent.pop_back()
                self.permanent.push_back(reference)
            elif header[0].forward == 0:
                header[0].activity /= self.nogoods.increment
                tier = 2 if header[0].glue <= 2 else 1 if header[0].glue <= 6 and header[0].grace else 0
                tier = 0 if self.ordered else tier
                worth = min(header[0].activity, 1e4) * 1e12 + tier * 2e16
                self.candidates.push_back((truncate(worth), reference))
                header[0].grace = 0
            reference += HEADER_CELLS + header[0].size
        self.nogoods.increment = 1.0
        sort_pairs(self.candidates)
        # Where many were satisfied, fewer of the others need go.
        spared = self.capacity // 2 if self.nogoods.learned >= self.capacity else 0
        for index in range(min(self.candidates.size() // 2, self.candidates.size() - spared)):
            self.nogoods.header(self.candidates[index][1])[0].forward = -1
        for entry in self.trail.entries:
            if entry.cause == NOGOOD:
                self.nogoods.header(entry.payload)[0].forward = 0

    def compact(self) -> None:
        self.candidates.clear()
        self.nogoods.learned = size = reference = 0
        while reference < self.nogoods.arena.size():
            header = self.nogoods.header(reference)
            if header[0].forward == 0:
                header[0].forward = size
                self.candidates.push_back((reference, size))
                size += HEADER_CELLS + header[0].size
                self.nogoods.learned += header[0].glue != PERMANENT
            reference += HEADER_CELLS + header[0].size
        for variable in range(self.nogoods.watches.spreads.size()):
            spread = self.nogoods.watches.spreads[variable]
            for bucket in range(spread.first, spread.first + spread.last + 1):
                self.redirect(variable, self.nogoods.watches.buckets[bucket])
        entries = self.trail.entries.data()
        for position in range(self.trail.entries.size()):
            if entries[position].cause == NOGOOD:
                entries[position].payload = self.nogoods.header(entries[position].payload)[0].forward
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
            if watch.reference != BINARY:
                watch.reference = self.nogoods.header(watch.reference)[0].forward
                if watch.reference < 0:
                    continue
            elif self.is_ruled_out(watch.blocker) or self.is_ruled_out(Packed(variable, watch.code)):
                continue
            watches[kept] = watch
            kept += 1
        watches.resize(kept)
        if watches.capacity() > 2 * kept + 8:
            watches.shrink_to_fit()
