"""xs is lexicographically at most ys, or below it when strict. The arrays are equally long.

A step at one position is explained by `x >= y` at all earlier ones and, if it is strict, by the
later positions that would fail. The basic language says each of those with one or two bounds.
The extended one has literals for `x >= y` and `x > y`, which this propagator also channels.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import EARLY, Vector, opposite

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class Lex(Propagator):
    xs: Vector[int]
    ys: Vector[int]
    comparisons: Vector[int]  # at 2 * position + distance: the Boolean for `x >= y + distance`
    tied: int  # a cell: the positions before it are fixed and equal
    run: int  # two cells: the start and the end of a later stretch where `x >= y` is known, and `x > y` is not

    def __init__(self, engine: Engine, xs: list[int], ys: list[int], strict: bool, extended: bool) -> None:
        super().__init__(engine, EARLY, 12)
        self.xs, self.ys = xs, ys
        self.strict = strict
        self.extended = extended
        self.tied, self.run, _ = self.trail.add_cell(0), self.trail.add_cell(0), self.trail.add_cell(0)
        for position in range(self.xs.size()):
            self.watch_both(self.xs[position], position)
            self.watch_both(self.ys[position], position)
            if extended:
                for _ in range(2):
                    self.comparisons.push_back(engine.add_extension(self.identifier, 0, 1))
                    self.watch_both(self.comparisons.back(), position)

    def extension_name(self) -> str:
        return "lex (comparisons)"

    def propagate(self) -> bool:
        if self.extended:
            for position in self.queue.changed[self.identifier]:
                self.upkeep += 12
                if not self.channel(position, 0) or not self.channel(position, 1):
                    return False
        for position in self.queue.changed[self.identifier]:
            if self.is_in_run(position) and self.exceeds(position, 1):
                self.trail.store(self.run + 1, position)
        count = self.xs.size()
        for position in range(self.trail.cells[self.tied], count):
            if self.exceeds(position, 1):
                self.because_ordered(position, -1)
                self.because_exceeds(position, 1)
                return self.trail.fail()
            if not self.exceeds(position, 0):
                return self.order(position, self.find_decisive(position))
            if not self.order(position, -1):
                return False
            x, y = self.xs[position], self.ys[position]
            if position == self.trail.cells[self.tied] and self.trail.is_fixed(x) and self.trail.is_fixed(y):
                self.trail.store(self.tied, position + 1)
        if self.strict:
            self.because_ordered(count, -1)
            return self.trail.fail()
        return True

    def exceeds(self, position: int, distance: int) -> bool:
        if self.extended and self.trail.holds((self.comparisons[2 * position + distance], 1)):
            return True
        return self.trail.lower[self.xs[position]] >= self.trail.upper(self.ys[position]) + distance

    def because_exceeds(self, position: int, distance: int) -> None:
        if self.extended and self.trail.holds((self.comparisons[2 * position + distance], 1)):
            self.trail.because((self.comparisons[2 * position + distance], 1))
        else:
            self.trail.because_apart(self.xs[position], self.ys[position], distance)

    def find_decisive(self, position: int) -> int:
        """Where the rest would fail after a tie at this position (maybe at its very end), or -1."""
        later = position + 1
        while later < self.xs.size() and self.exceeds(later, 0) and not self.exceeds(later, 1):
            later = self.trail.cells[self.run + 1] if self.is_in_run(later) else later + 1
        if later > position + 8:
            self.trail.store(self.run, position + 1)
            self.trail.store(self.run + 1, later)
        if later == self.xs.size():
            return later if self.strict else -1
        return later if self.exceeds(later, 1) else -1

    def is_in_run(self, position: int) -> bool:
        return self.trail.cells[self.run] <= position < self.trail.cells[self.run + 1]

    def because_ordered(self, position: int, decisive: int) -> None:
        for other in range(max(position, decisive)):
            if other != position:
                self.because_exceeds(other, 0)
        if 0 <= decisive < self.xs.size():
            self.because_exceeds(decisive, 1)

    def order(self, position: int, decisive: int) -> bool:
        """Enforce x <= y, or x < y if there is a decisive position."""
        for side in range(2):
            source = opposite(self.ys[position]) if side else self.xs[position]
            target = opposite(self.xs[position]) if side else self.ys[position]
            bound = self.trail.lower[source] + (1 if decisive >= 0 else 0)
            if bound > self.trail.lower[target]:
                self.trail.carry((source, self.trail.lower[source]))
                self.because_ordered(position, decisive)
                if not self.trail.conclude_carried((target, bound)):
                    return False
        return True

    def retire(self) -> None:
        self.extended = False
        self.trail.store(self.run + 1, 0)  # the stretch may rest on extension literals

    def channel(self, position: int, distance: int) -> bool:
        x, y, flag = self.xs[position], self.ys[position], self.comparisons[2 * position + distance]
        if self.trail.holds((flag, 1)):
            return self.trail.keep_apart(x, y, distance, (flag, 1))
        if self.trail.is_false((flag, 1)):
            return self.trail.keep_apart(y, x, 1 - distance, (opposite(flag), 0))
        if self.trail.lower[x] >= self.trail.upper(y) + distance:
            self.trail.because_apart(x, y, distance)
            return self.trail.conclude((flag, 1))
        if self.trail.lower[y] >= self.trail.upper(x) + 1 - distance:
            self.trail.because_apart(y, x, 1 - distance)
            return self.trail.conclude((opposite(flag), 0))
        return True
