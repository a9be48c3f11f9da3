"""The bounds of all variables, and the record of how they moved.

Variables are signed: `variable ^ 1` is the negation of `variable`, so only lower bounds exist.
Variable 0 is the constant zero, which makes (0, 0) the true literal and (0, 1) the false one.

An eager inference names its premises with `because` and ends with `conclude` or `fail`.
One of the form `y >= x + c` starts with `carry` for x and ends with `conclude_carried`:
analysis can then weaken both bounds together, and a cycle of such steps can be recognised.
"""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import (
    DECISION,
    STORED,
    VAST,
    Entry,
    Level,
    Literal,
    Pair,
    Vector,
    bound_of,
    first_premise,
    narrow,
    premise_count,
    premise_span,
    variable_of,
    widen,
)


class Trail:
    lower: Vector[int]
    root: Vector[int]  # the lower bounds at the last commit
    latest: Vector[int]  # the position of each variable's newest entry, or -1
    fingers: Vector[int]  # for each variable, a guess at one of its entries
    phases: Vector[int]  # for each unsigned variable, the value it last had
    extension_of: Vector[int]  # for each unsigned variable, the propagator that defines it, or -1
    cells: Vector[int]  # propagators' state, restored on backtracking
    entries: Vector[Entry]
    levels: Vector[Level]
    premises: Vector[Literal]
    stores: Vector[Pair]
    merged: Vector[Entry]  # scratch
    stored: Vector[int]  # scratch: for each cell, whether its oldest value has been kept
    pending: int  # where the premises of the next conclusion start
    failed: Entry  # the assignment that emptied a domain
    level: int
    refuted: bool

    # Inlined in the .pxd.
    upper: Callable[[int], int]
    width: Callable[[int], int]
    root_width: Callable[[int], int]
    is_fixed: Callable[[int], bool]
    holds: Callable[[Literal], bool]
    is_false: Callable[[Literal], bool]
    is_open: Callable[[Literal], bool]
    position_of: Callable[[Literal], int]
    finger: Callable[[int], int]
    store: Callable[[int, int], None]
    imply: Callable[[Literal, Literal], bool]
    because: Callable[[Literal], None]
    carry: Callable[[Literal], None]
    conclude: Callable[[Literal], bool]
    conclude_carried: Callable[[Literal], bool]
    fail: Callable[[], bool]

    def add_variable(self, low: int, high: int) -> int:
        for side in range(2):
            bound = -high if side else low
            self.lower.push_back(bound)
            self.root.push_back(bound)
            self.latest.push_back(-1)
            self.fingers.push_back(0)
        self.phases.push_back(min(max(low, 0), high))
        self.extension_of.push_back(-1)
        return self.lower.size() - 2

    def add_cell(self, value: int) -> int:
        self.cells.push_back(value)
        return self.cells.size() - 1

    def assign(self, literal: Literal, cause: int, payload: int) -> bool:
        """Make the literal true. If it is false, keep the attempt in `failed` and return False."""
        variable, bound = literal
        before = self.lower[variable]
        if bound <= before:
            return True
        if bound > self.upper(variable):
            self.failed = Entry(variable, -1, self.level, cause, bound, before, payload)
            self.refuted = self.refuted or self.level == 0
            return False
        position = self.entries.size()
        if position == 0x7FFFFFFF:  # positions are kept in 32 bits
            raise MemoryError
        self.entries.emplace_back()
        self.entries[position] = Entry(variable, self.latest[variable], self.level, cause, bound, before, payload)
        self.latest[variable] = position
        self.lower[variable] = bound
        return True

    def settle(self, literal: Literal, cause: int) -> bool:
        start = self.pending
        if self.holds(literal):
            self.premises.resize(start)
            return True
        self.pending = self.premises.size()
        return self.assign(literal, cause, premise_span(start, self.pending - start))

    def because_apart(self, first: int, second: int, distance: int) -> None:
        """Name the weakest bounds that show `first >= second + distance`; one of them, if that will do."""
        low, high = self.upper(second), self.lower[first] - distance
        if self.root[first] - distance >= low:
            pivot = min(self.root[first] - distance, -self.root[second ^ 1])
        elif high >= -self.root[second ^ 1]:
            pivot = -self.root[second ^ 1]
        else:
            pivot = narrow((widen(low) + high) >> 1)
        self.because((first, pivot + distance))
        self.because((second ^ 1, -pivot))

    def keep_apart(self, first: int, second: int, distance: int, premise: Literal) -> bool:
        """Enforce `first >= second + distance`, which follows from the premise."""
        for _ in range(2):
            if self.lower[second] + distance > self.lower[first]:
                self.carry((second, self.lower[second]))
                self.because(premise)
                if not self.conclude_carried((first, self.lower[second] + distance)):
                    return False
            first, second = second ^ 1, first ^ 1
        return True

    def stored_premises(self, payload: int) -> list[Literal]:
        first = first_premise(payload)
        return [self.premises[place] for place in range(first, first + premise_count(payload))]

    def is_creeping(self, literal: Literal) -> bool:
        """Whether the literal would take only a tiny part off a vast domain. Search does better than repeat that."""
        width = self.width(variable_of(literal))
        return width > VAST and bound_of(literal) < self.lower[variable_of(literal)] + (width >> 12)

    def open_level(self) -> None:
        self.levels.push_back(Level(self.entries.size(), self.premises.size(), self.stores.size()))
        self.level += 1

    def backtrack(self, level: int) -> None:
        kept = self.levels[level]
        for position in range(self.entries.size() - 1, kept.entries - 1, -1):
            variable = self.entries[position].variable
            value = self.lower[variable & ~1]
            if value == -self.lower[variable | 1]:
                self.phases[variable >> 1] = value
            self.lower[variable] = self.entries[position].before
            self.latest[variable] = self.entries[position].previous
        for position in range(self.stores.size() - 1, kept.stores - 1, -1):
            cell, value = self.stores[position]
            self.cells[cell] = value
        self.entries.resize(kept.entries)
        self.stores.resize(kept.stores)
        self.premises.resize(kept.premises)
        self.pending = kept.premises
        self.levels.resize(level)
        self.level = level

    def commit(self) -> None:
        """Forget how the root got its bounds: they need no explanation."""
        for entry in self.entries:
            self.root[entry.variable] = entry.bound
            self.latest[entry.variable] = -1
        self.entries.clear()
        self.stores.clear()
        self.premises.clear()
        self.pending = 0

    def condense(self) -> None:
        """Bound the memory of a long walk: leave each variable one decision and one inference at this level.

        The inferences are then explained by all decisions so far. Every entry must have been announced.
        """
        start = self.levels.back().entries + 1
        self.merged.clear()
        for position in range(self.entries.size() - 1, start - 1, -1):
            entry = self.entries[position]
            if self.latest[entry.variable] == position:
                self.merged.push_back(Entry(entry.variable, 0, 0, STORED, entry.bound, 0, 0))
            if entry.cause == DECISION and self.fingers[entry.variable] >= 0:
                self.fingers[entry.variable] = -1  # the older decisions on it are weaker
                self.merged.push_back(entry)
            if entry.previous < start:
                self.lower[entry.variable], self.latest[entry.variable] = entry.before, entry.previous
        self.entries.resize(start)
        for entry in self.merged:
            self.fingers[entry.variable] = 0
            if entry.cause == DECISION:
                self.assign((entry.variable, entry.bound), DECISION, 0)
        first = self.levels.back().premises
        self.premises.resize(first)
        for entry in self.entries:
            if entry.cause == DECISION:
                self.premises.push_back((entry.variable, entry.bound))
        self.pending = self.premises.size()
        for entry in self.merged:
            self.assign((entry.variable, entry.bound), STORED, premise_span(first, self.pending - first))
        self.condense_stores()

    def condense_stores(self) -> None:
        kept = self.levels.back().stores
        self.stored.assign(self.cells.size(), 0)
        for position in range(self.levels.back().stores, self.stores.size()):
            cell = self.stores[position][0]
            if not self.stored[cell]:
                self.stored[cell] = 1
                self.stores[kept] = self.stores[position]
                kept += 1
        self.stores.resize(kept)
