"""Nogoods, sets of literals that cannot all be true, propagated by two watches with blockers.

The first two literals of a nogood are watched. No signed variable occurs in one twice.

Source: Moskewicz, Madigan, Zhao, Zhang and Malik, "Chaff: engineering an efficient SAT solver", DAC 2001.
Unlike in Chaff, a literal is a bound, so watches are bucketed by bound and a rise visits the buckets that it passes.
Blockers are a later technique.
"""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import (
    BINARY,
    HEADER_CELLS,
    LEARNED_BINARY,
    NOGOOD,
    PERMANENT,
    USED,
    VIVIFIED,
    Header,
    Literal,
    Packed,
    Vector,
    bound_of,
    negated,
    sort_literals,
    variable_of,
)

from fzn_backend.engine.kernel.trail import Trail
from fzn_backend.engine.kernel.watches import Watches

NOGOOD_GROWTH = 1.0005  # Each conflict multiplies the reward for a use of a nogood by this.


class Nogoods:
    arena: Vector[Packed]  # each nogood is a header followed by its literals
    simplified: Vector[Literal]
    learned: int  # how many in the arena may be forgotten
    learned_binaries: int
    increment: float  # what a use adds to a nogood's activity
    posted: int  # how many literals the permanent nogoods have
    visits: int

    # Inlined in the .pxd.
    header: Callable[[int], Vector[Header]]
    body: Callable[[int], Vector[Packed]]

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.watches = Watches()
        self.increment = 1.0

    def attach(self, literals: Vector[Literal], lbd: int) -> int:
        reference = BINARY
        if literals.size() == 2 and lbd != PERMANENT:
            reference = LEARNED_BINARY
            self.learned_binaries += 1
        self.posted += literals.size() if lbd == PERMANENT else 0
        if literals.size() > 2:
            reference = self.arena.size()
            if reference + literals.size() >= 0x7FFFFFF0:  # references are kept in 32 bits
                raise MemoryError
            self.arena.resize(reference + HEADER_CELLS)
            for literal in literals:
                self.arena.push_back(Packed(variable_of(literal), self.watches.encode(bound_of(literal))))
            self.header(reference)[0] = Header(literals.size(), 0, min(lbd, 30000), USED, self.increment)
            self.learned += 0 if lbd == PERMANENT else 1
        first = Packed(variable_of(literals[0]), self.watches.encode(bound_of(literals[0])))
        second = Packed(variable_of(literals[1]), self.watches.encode(bound_of(literals[1])))
        self.watches.add(first, reference, second)
        self.watches.add(second, reference, first)
        return reference

    def add_at_root(self, literals: Vector[Literal], lbd: int) -> bool:
        """Add a nogood at the root. Returns False if all of its literals hold already."""
        sort_literals(literals)
        self.simplified.clear()
        for literal in literals:
            if self.trail.is_false(literal):
                return True
            if not self.simplified.empty() and variable_of(self.simplified.back()) == variable_of(literal):
                self.simplified.pop_back()
            if not self.simplified.empty() and self.are_exclusive(self.simplified.back(), literal):
                return True
            if not self.trail.holds(literal):
                self.simplified.push_back(literal)
        if self.simplified.empty():
            return self.trail.fail()
        if self.simplified.size() == 1:
            return self.trail.conclude(negated(self.simplified[0]))
        self.attach(self.simplified, lbd)
        return True

    def add_vivified(self, literals: Vector[Literal], lbd: int) -> None:
        """Add a nogood at the root, and mark it so that vivification leaves it alone."""
        reference = self.arena.size()
        self.add_at_root(literals, lbd)
        if self.arena.size() > reference:
            self.header(reference)[0].marks |= VIVIFIED

    def are_exclusive(self, first: Literal, second: Literal) -> bool:
        return variable_of(first) == variable_of(second) ^ 1 and bound_of(first) > -bound_of(second)

    def add_asserting(self, literals: Vector[Literal], lbd: int, worth: float) -> None:
        """Add a nogood whose first literal alone is open, and whose second is the newest of the rest."""
        if literals.size() == 1:
            self.trail.conclude(negated(literals[0]))
        elif literals.size() == 2:
            self.attach(literals, lbd)
            self.trail.imply(literals[1], negated(literals[0]))
        else:
            reference = self.attach(literals, lbd)
            self.header(reference)[0].activity = self.increment * worth
            self.trail.assign(negated(literals[0]), NOGOOD, reference)

    def decay(self) -> None:
        """Let later uses count for more than earlier ones."""
        self.increment *= NOGOOD_GROWTH
        if self.increment > 1e15:  # activities are single-precision floats
            self.rescale()

    def rescale(self) -> None:
        reference = 0
        while reference < self.arena.size():
            header = self.header(reference)
            header[0].activity /= self.increment
            reference += HEADER_CELLS + header[0].size
        self.increment = 1.0

    def permanent(self, left_out: bytes) -> list[list[Literal]]:
        """The permanent and the binary nogoods. Most of those with a variable marked in `left_out` are skipped."""
        found = []
        reference = 0
        while reference < self.arena.size():
            header, body = self.header(reference), self.body(reference)
            if header[0].lbd == PERMANENT and not left_out[body[0].variable >> 1]:
                found.append([self.watches.unpack(body[place]) for place in range(header[0].size)])
            reference += HEADER_CELLS + header[0].size
        for variable in range(self.watches.spreads.size()):
            spread = self.watches.spreads[variable]
            for bucket in range(spread.first, spread.first + spread.last + 1):
                for watch in self.watches.buckets[bucket]:
                    is_left_out = left_out[variable >> 1] or left_out[watch.blocker.variable >> 1]
                    if watch.reference < 0 and variable < watch.blocker.variable and not is_left_out:
                        found.append([(variable, self.watches.decode(watch.code)), self.watches.unpack(watch.blocker)])
        return found

    def propagate(self, variable: int, before: int, bound: int) -> bool:
        first = self.watches.bucket_of(variable, before + 1)
        if first == 0:
            return True
        last = self.watches.bucket_of(variable, bound)
        for bucket in range(last, first - 1, -1):  # the highest bounds tend to imply the most
            if not self.watches.buckets[bucket].empty() and not self.scan(bucket, variable, before, bound):
                return False
        if self.trail.root[variable] < before or bound < -self.trail.root[variable ^ 1]:  # never for a Boolean
            self.watches.note_scan(variable, first, last)
        return True

    def scan(self, bucket: int, variable: int, before: int, bound: int) -> bool:
        watches, lower = self.watches.buckets[bucket].data(), self.trail.lower.data()
        count = self.watches.buckets[bucket].size()
        self.visits += count
        consistent = True
        kept = index = 0
        while index < count:
            watch = watches[index]
            index += 1
            watches[kept] = watch
            kept += 1
            if lower[watch.blocker.variable ^ 1] > -self.watches.decode(watch.blocker.code):
                continue
            threshold = self.watches.decode(watch.code)
            if not before < threshold <= bound:
                continue
            if watch.reference < 0:
                consistent = self.trail.assign(negated(self.watches.unpack(watch.blocker)), variable, threshold)
            else:
                self.visits += 3
                body = self.body(watch.reference)
                watched = 0 if body[0].variable == variable else 1
                other = body[1 - watched]
                if lower[other.variable ^ 1] > -self.watches.decode(other.code):
                    watches[kept - 1].blocker = other
                    continue
                place = self.find_unwatched(watch.reference)
                if place:
                    found = body[place]
                    body[place] = body[watched]
                    body[watched] = found
                    self.watches.add(found, watch.reference, other)
                    kept -= 1
                    continue
                consistent = self.trail.assign(negated(self.watches.unpack(other)), NOGOOD, watch.reference)
            if not consistent:
                break
        for rest in range(index, count):
            watches[kept] = watches[rest]
            kept += 1
        self.watches.buckets[bucket].resize(kept)
        return consistent

    def find_unwatched(self, reference: int) -> int:
        """The place of a literal that is not true, or 0. The oldest come first: once false, they stay so."""
        body, lower = self.body(reference), self.trail.lower.data()
        for place in range(self.header(reference)[0].size - 1, 1, -1):
            if lower[body[place].variable] < self.watches.decode(body[place].code):
                return place
        return 0
