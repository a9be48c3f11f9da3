"""Conflict analysis to the first unique implication point, with recursive minimisation.

The nogood in the making keeps one bound for each variable, and resolves it against the earliest
trail entry that implies it. The explanation is asked for that bound only, not for the entry's.

Sources: Zhang, Madigan, Moskewicz and Malik, "Efficient conflict driven learning in a Boolean satisfiability solver",
ICCAD 2001; Sörensson and Biere, "Minimizing learned clauses", SAT 2009.
Unlike there, several literals that one variable has implied are replaced by its bound, and minimisation gives up at a
propagator whose explanation is costly.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    DECISION,
    LAZY,
    NOGOOD,
    PERMANENT,
    USED,
    Literal,
    Pair,
    Vector,
    negated,
    sort_pairs,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine

MINIMISATION_DEPTH = 40  # Minimisation of a nogood follows reasons to this depth.
MINIMISATION_COST = 64  # Minimisation asks only for explanations that cost at most this much work.
LEAST_SIBLINGS = 3  # If one literal has implied this many literals of a nogood, it replaces them.


class Analysis:
    nogood: Vector[Literal]  # the newest literal first
    dated: Vector[Pair]  # (minus its position on the trail, variable), to sort the nogood by
    involved: Vector[Literal]  # every literal met on the way
    places: Vector[int]  # for each variable in the nogood, the entry that implies its bound, or -1
    members: Vector[int]  # the variables that have or had a place
    level_stamps: Vector[int]  # marks the levels that the nogood has a literal of
    verdict_stamps: Vector[int]  # for each entry: +stamp if redundant up to `proved`, -stamp if not
    proved: Vector[int]  # for each entry that is redundant, the bound up to which that is known
    mentions: Vector[float]  # for each propagator, the sum over nogoods of its share of their literals
    assumed_entries: int  # the trail's first entries, which a neighbourhood's activation literal stands for
    enumeration_level: int  # the levels up to this one hold the decisions that an enumeration has reversed
    children: Vector[int]  # scratch: for each variable, the literals of the nogood that it alone has implied
    updates_lbd: bool  # whether the nogoods that it uses get their LBD measured again
    lbd_stamps: Vector[int]
    lbd_stamp: int
    conflict_level: int
    stamp: int
    level_start: int  # the first entry of the conflict level
    unresolved: int  # how many literals of the nogood lie on the conflict level
    lbd: int
    backjump_level: int
    extension_literals: int

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.nogoods = self.engine.nogoods
        self.trail = self.engine.trail
        self.explanation = self.engine.explanation

    def analyse(self) -> bool:
        """Learn from the conflict in `trail.failed`. The trail is not changed.

        Returns False if the conflict lies at or below the enumeration level (the root, usually). Otherwise the
        literals of `nogood` all hold, and cannot in any solution that is still wanted. Only the first is of
        `conflict_level`, the highest level of the others is `backjump_level`, and they span `lbd` levels.
        """
        self.engine.explain_failure()
        position = self.begin()
        self.conflict_level = 0 if position < 0 else self.trail.entries[position].level
        if self.conflict_level <= self.enumeration_level:
            return False
        self.level_start = self.trail.levels[self.conflict_level - 1].entries
        if self.assumed_entries:
            self.explanation.literals.push_back((self.trail.entries[0].variable, self.trail.entries[0].bound))
        self.require_explanation()
        if self.trail.failed.cause == NOGOOD:
            self.reward(self.trail.failed.payload)
        while True:
            while self.places[self.trail.entries[position].variable] != position:
                position -= 1
            if self.unresolved == 1:
                break
            self.resolve(position)
        self.merge_siblings()
        self.minimise(self.trail.entries[position].variable)
        self.measure()
        self.end()
        return True

    def begin(self) -> int:
        """Prepare for the conflict in the explanation, and return its newest entry."""
        while self.places.size() < self.trail.lower.size():
            self.places.push_back(-1)
        self.mentions.resize(self.engine.queue.slots.size())
        self.involved.clear()
        self.nogood.clear()
        self.unresolved = 0
        if self.trail.level > 1:  # the first level may have been condensed
            self.assumed_entries = min(self.assumed_entries, self.trail.levels[1].entries)
        newest = -1
        for literal in self.explanation.literals:
            newest = max(newest, self.trail.position_of(literal))
        return newest

    def require_explanation(self) -> None:
        """Add the explanation's literals to the nogood, which keeps the strongest bound on each variable."""
        self.engine.effort += 2 * self.explanation.literals.size()
        for literal in self.explanation.literals:
            variable, bound = literal
            place = self.places[variable]
            if bound <= self.trail.root[variable] or (place >= 0 and bound <= self.explanation.needed[variable]):
                continue
            position = self.trail.position_of(literal)
            if 0 < position < self.assumed_entries:
                continue
            if place < 0:
                self.members.push_back(variable)
            if place < self.level_start <= position:
                self.unresolved += 1
            self.places[variable] = position
            self.explanation.needed[variable] = bound
            self.involved.push_back(literal)

    def resolve(self, position: int) -> None:
        """Replace the nogood's literal that this entry made true by its premises, which are all older."""
        entry = self.trail.entries[position]
        bound = self.explanation.needed[entry.variable]
        self.places[entry.variable] = -1
        self.explanation.needed[entry.variable] = self.trail.root[entry.variable]
        self.unresolved -= 1
        self.explanation.literals.clear()
        self.engine.explain(entry, position, bound)
        self.require_explanation()
        if entry.cause == NOGOOD:
            self.reward(entry.payload)

    def reward(self, reference: int) -> None:
        header = self.nogoods.header(reference)
        if header[0].lbd != PERMANENT:
            header[0].activity += self.nogoods.increment
            if self.updates_lbd and not header[0].marks & USED and header[0].lbd > 2:
                header[0].lbd = max(min(header[0].lbd, self.current_lbd(reference)), 2)
            header[0].marks |= USED

    def current_lbd(self, reference: int) -> int:
        self.lbd_stamp += 1
        self.lbd_stamps.resize(self.trail.level + 1)
        body, count = self.nogoods.body(reference), 0
        for place in range(self.nogoods.header(reference)[0].size):
            literal = self.nogoods.watches.unpack(body[place])
            position = self.trail.position_of(literal) if self.trail.holds(literal) else -1
            if position >= 0 and self.lbd_stamps[self.trail.entries[position].level] != self.lbd_stamp:
                self.lbd_stamps[self.trail.entries[position].level] = self.lbd_stamp
                count += 1
        return count

    def merge_siblings(self) -> None:
        """Replace the literals that one variable has implied, such as the values that a bound has passed, by it."""
        self.children.resize(self.trail.lower.size())
        self.dated.clear()
        for variable in self.members:
            place = self.places[variable]
            if 0 <= place < self.level_start and self.trail.entries[place].cause > 0:
                self.children[self.trail.entries[place].cause] += 1
                self.dated.push_back((place, self.trail.entries[place].cause))
        for item in self.dated:
            place, parent = item
            if self.children[parent] >= LEAST_SIBLINGS and self.places[self.trail.entries[place].variable] == place:
                self.resolve(place)
        for item in self.dated:
            self.children[item[1]] = 0

    def minimise(self, asserting: int) -> None:
        """Write the nogood, without the literals that the others imply."""
        self.stamp += 2
        self.level_stamps.resize(self.trail.level + 1)
        if self.proved.size() < self.trail.entries.size():
            self.proved.resize(self.trail.entries.size())
            self.verdict_stamps.resize(self.trail.entries.size())
        count = 0
        for variable in self.members:
            place = self.places[variable]
            if place >= 0 and self.verdict_stamps[place] != self.stamp - 1:  # a member may be listed twice
                self.verdict_stamps[place] = self.stamp - 1
                self.level_stamps[self.trail.entries[place].level] = self.stamp
                self.members[count] = variable
                count += 1
        self.members.resize(count)
        self.explanation.literals.clear()
        self.dated.clear()
        for variable in self.members:
            place = self.places[variable]
            if variable == asserting or not self.is_redundant(place, self.explanation.needed[variable], 0):
                self.dated.push_back((-place, variable))
        sort_pairs(self.dated)
        for item in self.dated:
            self.nogood.push_back((item[1], self.explanation.needed[item[1]]))

    def is_redundant(self, position: int, bound: int, depth: int) -> bool:
        """Whether the entry's bound follows from literals of the nogood that are older than it."""
        entry = self.trail.entries[position]
        if 0 < position < self.assumed_entries:
            return True
        if self.verdict_stamps[position] == self.stamp and self.proved[position] >= bound:
            return True
        if self.verdict_stamps[position] == -self.stamp or self.level_stamps[entry.level] != self.stamp:
            return False
        if entry.cause == DECISION or depth > MINIMISATION_DEPTH:
            return False
        self.engine.effort += 4
        if entry.cause >= 0:
            redundant = self.is_implied((entry.cause, entry.payload), position, depth)
        elif entry.cause == NOGOOD:
            redundant = self.is_nogood_implied(entry.payload, position, depth)
        else:
            redundant = self.is_explanation_implied(position, bound, depth)
        self.verdict_stamps[position] = self.stamp if redundant else -self.stamp
        self.proved[position] = bound
        return redundant

    def is_implied(self, premise: Literal, position: int, depth: int) -> bool:
        variable, bound = premise
        if 0 <= self.places[variable] < position and self.explanation.needed[variable] >= bound:
            return True
        if bound <= self.trail.root[variable]:
            return True
        return self.is_redundant(self.trail.position_of(premise), bound, depth + 1)

    def is_nogood_implied(self, reference: int, position: int, depth: int) -> bool:
        """It reads the nogood in place, as most long ones fail the test within a few literals."""
        body = self.nogoods.body(reference)
        implied = self.trail.entries[position].variable ^ 1
        for place in range(self.nogoods.header(reference)[0].size):
            premise = self.nogoods.watches.unpack(body[place])
            if variable_of(premise) != implied and not self.is_implied(premise, position, depth):
                return False
        return True

    def is_explanation_implied(self, position: int, bound: int, depth: int) -> bool:
        entry = self.trail.entries[position]
        if entry.cause <= LAZY and self.engine.explanation_cost(LAZY - entry.cause) > MINIMISATION_COST:
            return False
        start = index = self.explanation.literals.size()
        self.engine.explain(entry, position, bound)
        end = self.explanation.literals.size()
        while index < end and self.is_implied(self.explanation.literals[index], position, depth):
            index += 1
        self.explanation.literals.resize(start)
        return index == end

    def measure(self) -> None:
        """Find the LBD and the level to jump back to."""
        self.lbd = self.backjump_level = 0
        for index in range(self.nogood.size()):
            variable = variable_of(self.nogood[index])
            level = self.trail.entries[self.places[variable]].level
            if self.level_stamps[level] == self.stamp:
                self.level_stamps[level] = 0
                self.lbd += 1
            extension = self.trail.extension_of[variable >> 1]
            if extension > 0:  # propagator 0 owns only the search's own variables
                self.mentions[extension] += 1.0 / self.nogood.size()
                self.extension_literals += 1
            if index == 1:
                self.backjump_level = level

    def end(self) -> None:
        for variable in self.members:
            self.places[variable] = -1
            self.explanation.needed[variable] = self.trail.root[variable]
        self.members.clear()

    def reduce_to_decisions(self) -> None:
        """Set the nogood to the decisions that imply the literals in the explanation."""
        newest = self.begin()
        self.level_start = 0
        self.require_explanation()
        for position in range(newest, -1, -1):
            entry = self.trail.entries[position]
            if self.places[entry.variable] != position:
                continue
            if entry.cause == DECISION:
                self.nogood.push_back((entry.variable, entry.bound))
                self.places[entry.variable] = -1
            else:
                self.resolve(position)
        self.end()

    def reduce_false_literal(self, literal: Literal) -> None:
        """Set the nogood to this literal and the decisions that have made it false."""
        self.explanation.literals.assign(1, negated(literal))
        self.reduce_to_decisions()
        self.nogood.push_back(literal)
