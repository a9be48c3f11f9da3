"""No two variables share a value: domain consistency, by a matching and its components.

A value is closed to a variable when a Hall set, as many other variables as they have values,
owns it. The explanation is that those variables have lost all their other values.

Source: Downing, Feydy and Stuckey, "Explaining alldifferent", ACSC 2012.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LAST, Literal, Pair, Vector, negated, opposite, variable_of

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class AllDifferentDomain(Propagator):
    """One variable leads to another if it could take the value that the other is matched to."""

    options: Vector[Vector[Pair]]  # for each variable, (value, index of its literal)
    literals: Vector[Literal]
    matches: Vector[int]  # for each variable, the place of its matched option, or -1
    owners: Vector[int]  # for each value, its variable, or -1
    stamps: Vector[int]
    stamp: int
    members: Vector[int]
    numbers: Vector[int]  # in order of visit, from 1
    lowest: Vector[int]  # the lowest number on the stack that a variable leads to
    components: Vector[int]
    escapes: Vector[int]  # whether a variable leads to a free value
    stack: Vector[int]
    path: Vector[Pair]  # of a search: its variables, with how far it has come through their options

    def __init__(self, engine: Engine, domains: list[list[tuple[int, Literal]]], value_count: int) -> None:
        super().__init__(engine, LAST, 4 * sum(map(len, domains)))
        self.options.resize(len(domains))
        for index in range(self.options.size()):
            for value, literal in domains[index]:
                self.options[index].push_back((value, self.literals.size()))
                self.literals.push_back(literal)
                self.watch(opposite(variable_of(self.literals.back())))
        self.matches.assign(self.options.size(), -1)
        self.owners.assign(value_count, -1)
        self.stamps.resize(self.options.size())
        self.lowest.resize(self.options.size())

    def propagate(self) -> bool:
        count = self.options.size()
        for index in range(count):
            if self.matches[index] >= 0:
                value, literal = self.options[index][self.matches[index]]
                if self.trail.is_false(self.literals[literal]):
                    self.matches[index] = self.owners[value] = -1
        for index in range(count):
            self.stamp += 1
            if self.matches[index] < 0 and not self.augment(index):
                self.because_confined(index)
                return self.trail.fail()
        self.numbers.assign(count, 0)
        self.components.assign(count, -1)
        self.escapes.assign(count, 0)
        self.visited = 0
        for index in range(count):
            if self.numbers[index] == 0:
                self.visit(index)
        for index in range(count):
            for option in self.options[index]:
                owner = self.owners[option[0]]
                if owner < 0 or self.escapes[owner] or self.components[owner] == self.components[index]:
                    continue
                if not self.trail.is_false(self.literals[option[1]]):
                    self.because_confined(owner)
                    if not self.trail.conclude(negated(self.literals[option[1]])):
                        return False
        return True

    def augment(self, first: int) -> bool:
        """Depth first. A variable goes through its options twice: for a free value, and then to displace an owner."""
        self.stamps[first] = self.stamp
        self.path.assign(1, (first, -1))
        while not self.path.empty():
            index, last_step = self.path.back()
            step, size = last_step + 1, self.options[index].size()
            if step == 2 * size:
                self.path.pop_back()
                continue
            self.path[self.path.size() - 1] = (index, step)
            value, literal = self.options[index][step if step < size else step - size]
            owner = self.owners[value]
            if self.trail.is_false(self.literals[literal]):
                continue
            if owner < 0:
                self.match_path()
                return True
            if step >= size and self.stamps[owner] != self.stamp:
                self.stamps[owner] = self.stamp
                self.path.push_back((owner, -1))
        return False

    def match_path(self) -> None:
        for member in self.path:
            index, step = member
            place = step % self.options[index].size()
            self.matches[index], self.owners[self.options[index][place][0]] = place, index

    def visit(self, first: int) -> None:
        """Tarjan's search. An option that leads to a new variable is taken up again when that one is done."""
        self.path.assign(1, (first, 0))
        while not self.path.empty():
            index, start = self.path.back()
            if self.numbers[index] == 0:
                self.visited += 1
                self.lowest[index] = self.numbers[index] = self.visited
                self.stack.push_back(index)
            for place in range(start, self.options[index].size()):
                value, literal = self.options[index][place]
                owner = self.owners[value]
                if self.trail.is_false(self.literals[literal]):
                    continue
                if owner >= 0 and self.numbers[owner] == 0:
                    self.path[self.path.size() - 1] = (index, place)
                    self.path.push_back((owner, 0))
                    break
                if owner >= 0 and self.components[owner] < 0:
                    self.lowest[index] = min(self.lowest[index], self.lowest[owner])
                if owner < 0 or self.escapes[owner]:
                    self.escapes[index] = 1
            else:
                self.path.pop_back()
                while self.lowest[index] == self.numbers[index] and self.components[index] < 0:
                    self.components[self.stack.back()] = index
                    self.escapes[self.stack.back()] = self.escapes[index]
                    self.stack.pop_back()

    def because_confined(self, index: int) -> None:
        """Name as premises that the variables which this one leads to have no values but each other's."""
        self.stamp += 1
        self.stamps[index] = self.stamp
        self.members.assign(1, index)
        done = 0
        while done < self.members.size():
            for option in self.options[self.members[done]]:
                owner = self.owners[option[0]]
                if not self.trail.is_false(self.literals[option[1]]) and self.stamps[owner] != self.stamp:
                    self.stamps[owner] = self.stamp
                    self.members.push_back(owner)
            done += 1
        for member in self.members:
            for option in self.options[member]:
                owner = self.owners[option[0]]
                if owner < 0 or self.stamps[owner] != self.stamp:
                    self.trail.because(negated(self.literals[option[1]]))
