"""Branching on the literals that took part in recent conflicts (VSIDS), which also completes any search.

An atom is a bound that a conflict mentioned, or a whole variable. Bounds of integers live in a hash
table of fixed size, where a new one replaces one that has gone quiet. A decision leans towards the
variable's value in the best solution, or else towards the value that it last had.

Sources: Moskewicz, Madigan, Zhao, Zhang and Malik, "Chaff: engineering an efficient SAT solver", DAC 2001; Demirović,
Chu and Stuckey, "Solution-based phase saving for CP", CP 2018.
Unlike in Chaff, a literal and its negation share one activity, every literal met in conflict analysis is bumped, and
decay comes from an increment that grows at each conflict.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    BROAD,
    Literal,
    Vector,
    bound_of,
    halved,
    index_of,
    negated,
    opposite,
    plus_side,
    scramble,
    side_of,
    variable_of,
)

from fzn_backend.engine.branching.brancher import Brancher
from fzn_backend.engine.kernel.engine import Engine

ACTIVITY_DECAY = 0.92  # Each conflict multiplies the VSIDS scores of the earlier ones by this.
RIPPLE_STEPS = 8  # Decisions count as rippling down a chain at this many steps for each bound.
LAST_RIPPLE = 256  # A decision counts as rippling only if it has itself led to this many steps.


class ActivityBrancher(Brancher):
    """The atoms below `slots` are bounds; the rest are the unsigned variables."""

    bounds: Vector[Literal]
    activities: Vector[float]
    heap: Vector[int]
    places: Vector[int]  # of each atom in the heap, or -1
    withdrawn: Vector[Vector[int]]  # for each level, the atoms that are out of the heap until it is undone
    deepest: int  # the last level that has withdrawn atoms
    postponed: Vector[int]  # the atoms that are out of the heap for being broad
    postpones_broad: bool
    longest: int  # the length of the longest trail without a conflict, since `forget_longest`
    is_choice_pending: bool  # whether the last choice of any brancher gave way to deferred pruning of its variable
    conflicts: Vector[int]  # for each unsigned variable, how many conflicts it was in
    ignored: Vector[int]  # for each unsigned variable, whether it is never decided; empty if there is no such
    targets: Vector[int]  # for each unsigned variable, its value in the best solution

    def __init__(self, engine: Engine, first: list[int], last: list[int]) -> None:
        """Until conflicts say otherwise, some variables are taken first, in the given order, and some last."""
        super().__init__(engine)
        self.increment = 1.0
        self.follows_best = True
        self.slots = 1 << min(16, (64 * self.engine.variable_count()).bit_length())
        self.bounds.resize(self.slots)
        self.activities.resize(self.slots + self.trail.phases.size())
        self.places.assign(self.slots, -1)
        for rank, variable in enumerate(reversed(first)):
            self.activities[self.slots + index_of(variable)] = 1e-12 * (rank + 1)
        for variable in last:
            self.activities[self.slots + index_of(variable)] = -1e-12
        self.grow()

    def prefer(self, variable: int, value: int) -> None:
        """Set the value that is tried first."""
        self.trail.phases[index_of(variable)] = -value if side_of(variable) else value

    def ignore(self, variables: list[int]) -> None:
        self.ignored.resize(self.trail.phases.size())
        for variable in variables:
            self.ignored[index_of(variable)] = 1

    def is_ignored(self, variable: int) -> bool:
        index = index_of(variable)
        return not self.ignored.empty() and index < self.ignored.size() and self.ignored[index] != 0

    def forget_longest(self) -> None:
        self.longest = 0

    def aim_at_trail(self, length: int) -> None:
        """If no longer trail has been free of conflict, let the targets agree with this one."""
        if length > self.longest:
            self.longest = length
            for index in range(self.targets.size(), self.trail.phases.size()):
                self.targets.push_back(self.trail.phases[index])
            for position in range(length):
                entry = self.trail.entries[position]
                index = index_of(entry.variable)
                if side_of(entry.variable):
                    self.targets[index] = min(self.targets[index], -entry.bound)
                else:
                    self.targets[index] = max(self.targets[index], entry.bound)

    def postpone_broad(self, wanted: bool) -> None:
        """Leave the variables with broad domains to another brancher, or take them back."""
        self.postpones_broad = wanted
        if not wanted:
            for atom in self.postponed:
                self.insert(atom)
            self.postponed.clear()

    def grow(self) -> None:
        count = self.trail.phases.size()
        self.activities.resize(self.slots + count)
        self.conflicts.resize(count)
        for atom in range(self.places.size(), self.slots + count):
            self.places.push_back(-1)
            if self.trail.extension_of[atom - self.slots] < 0:
                self.insert(atom)

    def insert(self, atom: int) -> None:
        if self.places[atom] < 0:
            self.places[atom] = self.heap.size()
            self.heap.push_back(atom)
        self.sift_up(self.places[atom])

    def sift_up(self, place: int) -> None:
        atom = self.heap[place]
        while place > 0 and self.activities[self.heap[halved(place - 1)]] < self.activities[atom]:
            self.heap[place] = self.heap[halved(place - 1)]
            self.places[self.heap[place]] = place
            place = halved(place - 1)
        self.heap[place], self.places[atom] = atom, place

    def remove_top(self) -> None:
        self.places[self.heap[0]] = -1
        atom = self.heap.back()
        self.heap.pop_back()
        count = self.heap.size()
        place, child = 0, 1
        while child < count:
            if child + 1 < count and self.activities[self.heap[child + 1]] > self.activities[self.heap[child]]:
                child += 1
            if self.activities[self.heap[child]] <= self.activities[atom]:
                break
            self.heap[place] = self.heap[child]
            self.places[self.heap[place]] = place
            place, child = child, 2 * child + 1
        if count:
            self.heap[place], self.places[atom] = atom, place

    def reward(self, literals: Vector[Literal], bumps: bool) -> None:
        """Count a conflict for these literals; with `bumps`, also make them more active."""
        self.grow()
        for literal in literals:
            owner = self.equalities.owner(variable_of(literal))
            self.conflicts[index_of(owner if owner else variable_of(literal))] += 1
            atom = self.atom_of(literal) if bumps else -1
            if atom >= 0:
                self.activities[atom] += self.increment
                if self.places[atom] >= 0:
                    self.sift_up(self.places[atom])
                elif atom < self.slots or self.trail.extension_of[atom - self.slots] >= 0:
                    self.insert(atom)
        if bumps:
            self.increment /= ACTIVITY_DECAY
        if self.increment > 1e100:
            self.increment *= 1e-100
            for atom in range(self.activities.size()):
                self.activities[atom] *= 1e-100

    def atom_of(self, literal: Literal) -> int:
        variable, bound = negated(literal) if side_of(variable_of(literal)) else literal
        if self.trail.root[variable] + 1 >= -self.trail.root[opposite(variable)]:
            return self.slots + index_of(variable)
        extension = self.trail.extension_of[index_of(variable)]
        if extension >= 0 and not self.engine.takes_decisions(extension):
            return -1  # a partial sum is kept up to date only along its order
        if self.is_ignored(variable):
            return -1
        slot = scramble(scramble(variable) ^ bound) & (self.slots - 1)
        if variable_of(self.bounds[slot]) != variable or bound_of(self.bounds[slot]) != bound:
            if self.activities[slot] > self.increment:
                return -1
            self.bounds[slot] = (variable, bound)
        return slot

    def restore(self) -> None:
        """Put the atoms of the undone levels back into the heap. Call it after backtracking."""
        while self.deepest > self.trail.level:
            for place in range(self.withdrawn[self.deepest].size() - 1, -1, -1):
                self.insert(self.withdrawn[self.deepest][place])
            self.withdrawn[self.deepest].clear()
            self.deepest -= 1

    def choose(self) -> bool:
        self.grow()
        while not self.heap.empty():
            atom = self.heap[0]
            if self.postpones_broad and self.trail.root_width(self.variable_of(atom)) >= BROAD:
                self.postponed.push_back(atom)
                self.remove_top()
            elif self.choose_on(atom):
                if self.activities[atom] < 1e-6 and self.far_end() > 0:
                    self.choose_on(self.slots + index_of(self.far_end()))
                return True
            else:
                self.remove_top()
                self.withdraw(atom)
        return False

    def withdraw(self, atom: int) -> None:
        """Keep an atom out of the heap until the level that last changed its variable is undone."""
        self.engine.effort += 4
        variable = self.variable_of(atom)
        position = max(self.trail.latest[variable], self.trail.latest[opposite(variable)])
        level = self.trail.entries[position].level if position >= 0 else 0
        if level > 0 and (atom >= self.slots or self.activities[atom] * 1e12 > self.increment):
            if level >= self.withdrawn.size():
                self.withdrawn.resize(level + 1)
            self.withdrawn[level].push_back(atom)
            self.deepest = max(self.deepest, level)

    def far_end(self) -> int:
        """If decisions keep rippling along a chain of constraints, the open variable at its far end. Else 0."""
        count = self.trail.entries.size()
        if (
            self.trail.level == 0
            or count < RIPPLE_STEPS * self.trail.lower.size()
            or count < self.trail.levels.back().entries + LAST_RIPPLE
        ):
            return 0
        variable = plus_side(self.trail.entries[count - 1].variable)
        return 0 if self.trail.is_fixed(variable) or self.trail.extension_of[index_of(variable)] >= 0 else variable

    def variable_of(self, atom: int) -> int:
        return variable_of(self.bounds[atom]) if atom < self.slots else 2 * (atom - self.slots)

    def target_of(self, variable: int) -> int:
        if self.follows_best and index_of(variable) < self.targets.size():
            return self.targets[index_of(variable)]
        return self.trail.phases[index_of(variable)]

    def choose_on(self, atom: int) -> bool:
        variable = self.variable_of(atom)
        if self.trail.is_fixed(variable) or self.is_ignored(variable):
            return False
        extension = self.trail.extension_of[index_of(variable)]
        if extension >= 0 and not self.engine.is_extended(extension):
            return False
        owner = self.equalities.owner(variable)
        if owner and self.activities[atom] == 0 and self.target_of(variable) == 0:
            variable = owner  # no conflict speaks for taking away this one value, so give the variable a value instead
        low, high, target = self.trail.lower[variable], self.trail.upper(variable), self.target_of(variable)
        bound = bound_of(self.bounds[atom]) if atom < self.slots else min(max(target, low) + 1, high)
        self.choice = (variable, bound)
        if target < bound:
            self.choice = negated(self.choice)
        return low < bound <= high
