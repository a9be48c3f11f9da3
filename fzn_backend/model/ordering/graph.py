"""The constraint graph of a simplified model, over the indices of its root variables."""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import Vector, random_natural

from fzn_backend.model.data import Constraint, Variable
from fzn_backend.model.presolve.simplify import Simplified

SURROUNDING_STEPS = 200_000  # A neighbourhood in the constraint graph grows for at most this many steps.
EQUATIONAL = ("_eq", "_reif", "_element", "_and", "_or", "_xor", "_not", "bool2int", "mum", "_table_int")


class ConstraintGraph:
    scopes: Vector[Vector[int]]
    users: Vector[Vector[int]]  # for each variable, its constraints
    roots: Vector[int]
    defined: Vector[int]  # for each constraint, the variable that it defines, or -1
    equational: Vector[int]  # for each constraint, whether all its variables but one tend to decide the last
    open_counts: Vector[int]
    sequence: Vector[int]
    draft: Vector[int]  # the sequence that the equations give
    stamps: Vector[int]
    stamp: int

    def __init__(self, simplified: Simplified, checkpoint: Callable[[], None]) -> None:
        self.roots = range(len(simplified.domains))
        for index, (_, root, _) in simplified.aliases.items():
            self.roots[index] = root
        self.users.resize(self.roots.size())
        self.stamps.resize(self.roots.size())
        for constraint in simplified.constraints:
            if self.scopes.size() & 1023 == 0:
                checkpoint()
            self.add_constraint(constraint)

    def add_constraint(self, constraint: Constraint) -> None:
        self.stamp += 1
        self.scopes.resize(self.scopes.size() + 1)
        is_lookup = constraint.name == "array_int_element"  # many may share one long array of constants
        for argument in constraint.arguments[::2] if is_lookup else constraint.arguments:
            if isinstance(argument, Variable):
                self.add_member(argument)
            elif isinstance(argument, list):
                for term in argument:
                    if isinstance(term, Variable):
                        self.add_member(term)
        defined = -1 if constraint.defines is None else self.roots[constraint.defines.index]
        self.defined.push_back(defined if defined >= 0 and self.stamps[defined] == self.stamp else -1)
        is_clause = constraint.name == "array_bool_or" and constraint.arguments[1] is True
        self.equational.push_back(defined >= 0 or (constraint.name.endswith(EQUATIONAL) and not is_clause))

    def add_member(self, variable: Variable) -> None:
        root = self.roots[variable.index]
        if self.stamps[root] != self.stamp:
            self.stamps[root] = self.stamp
            self.scopes.back().push_back(root)
            self.users[root].push_back(self.scopes.size() - 1)

    def scope(self, constraint: int) -> list[int]:
        return list(self.scopes[constraint])

    def constraints_of(self, root: int) -> list[int]:
        return list(self.users[root])

    def degree(self, variable: Variable) -> int:
        return self.users[self.roots[variable.index]].size()

    def complete_order(self, leaders: list[int]) -> list[int]:
        """All variables: the leaders in turn, each followed by whatever the variables so far decide.

        Equations have the first say. Any constraint may then place a variable that they left out.
        """
        self.arrange(leaders, False)
        self.draft.copy_from(self.sequence)
        self.arrange(self.draft, True)
        return list(self.sequence)

    def arrange(self, leaders: list[int], loosely: bool) -> None:
        self.stamp += 2
        self.sequence.clear()
        self.open_counts.clear()
        for constraint in range(self.scopes.size()):
            self.open_counts.push_back(self.scopes[constraint].size())
        for leader in leaders:
            self.stamps[leader] = self.stamp - 1 if loosely else 0
        for leader in leaders:
            self.place(leader, loosely)
        if loosely:
            for variable in range(self.roots.size()):
                self.place(variable, loosely)

    def place(self, first: int, loosely: bool) -> None:
        """A stamp marks the variables that are placed, and the one before it those that must wait their turn."""
        done = self.sequence.size()
        if self.stamps[first] != self.stamp:
            self.stamps[first] = self.stamp
            self.sequence.push_back(first)
        while done < self.sequence.size():
            for constraint in self.users[self.sequence[done]]:
                self.open_counts[constraint] -= 1
                if self.open_counts[constraint] == 1 and (loosely or self.equational[constraint]):
                    for variable in self.scopes[constraint]:
                        if self.stamps[variable] < self.stamp - 1:
                            self.stamps[variable] = self.stamp
                            self.sequence.push_back(variable)
            done += 1

    def surroundings(self, centre: int, wanted: list[int], count: int, seed: int) -> list[int]:
        """Up to `count` wanted variables near the centre, by a random walk that shuns large constraints."""
        self.stamp += 2
        for variable in wanted:
            self.stamps[variable] = self.stamp - 1
        found = [centre]
        self.stamps[centre] = self.stamp
        self.sequence.assign(1, centre)
        done = steps = 0
        while done < self.sequence.size() and len(found) < count and steps < SURROUNDING_STEPS:
            seed += 1
            pick = done + random_natural(seed) % min(self.sequence.size() - done, 64)
            self.sequence[done], self.sequence[pick] = self.sequence[pick], self.sequence[done]
            for constraint in self.users[self.sequence[done]]:
                size = self.scopes[constraint].size()
                offset = random_natural(seed + constraint) % size
                for step in range(size if size <= 2 * count else 2):
                    variable = self.scopes[constraint][(offset + step) % size]
                    steps += 1
                    if self.stamps[variable] == self.stamp - 1:
                        found.append(variable)
                    if self.stamps[variable] != self.stamp:
                        self.stamps[variable] = self.stamp
                        self.sequence.push_back(variable)
            done += 1
        return found[:count]
