"""Equality literals and holes, channelled to the bounds of their variable.

A variable has a sorted list of marks. A mark is one value with its flag, the Boolean for
`variable = value`, or a gap in the domain, whose flag is the constant zero. Marks exist only
for values that something mentions, so memory never follows the width of a domain.
"""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import (
    BROAD,
    Literal,
    Mark,
    Vector,
    narrow,
    sort_marks,
    variable_of,
    widen,
)

from fzn_backend.engine.kernel.trail import Trail

BROAD_FLAGS = 256  # Search makes literals for at most this many values of a broad domain.


class Equalities:
    marks: Vector[Vector[Mark]]  # the first list stays empty
    lists: Vector[int]  # for each unsigned variable, its index in `marks`
    owners: Vector[int]  # for each flag, its variable; otherwise 0
    values: Vector[int]  # for each flag, its value

    # Inlined in the .pxd.
    concerns: Callable[[int], bool]
    owner: Callable[[int], int]  # the variable that this one is a flag of, or 0

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.marks.resize(1)

    def add_variable(self) -> None:
        self.lists.push_back(0)
        self.owners.push_back(0)
        self.values.push_back(0)

    def add_mark(self, variable: int, mark: Mark) -> None:
        """The variable must be positive, and the mark strictly inside its bounds."""
        number = self.list_for(variable)
        self.marks[number].insert(self.marks[number].begin() + self.first_reaching(variable, mark.low), mark)
        if mark.flag:
            self.owners[mark.flag >> 1], self.values[mark.flag >> 1] = variable, mark.low

    def add_marks(self, variable: int, marks: Vector[Mark]) -> None:
        """Add many flags at once. One by one, that would take quadratic time."""
        number = self.list_for(variable)
        for mark in marks:
            self.marks[number].push_back(mark)
            self.owners[mark.flag >> 1], self.values[mark.flag >> 1] = variable, mark.low
        sort_marks(self.marks[number])

    def list_for(self, variable: int) -> int:
        """The number of the variable's list of marks, which is made if it has none."""
        if self.lists[variable >> 1] == 0:
            self.lists[variable >> 1] = self.marks.size()
            self.marks.resize(self.marks.size() + 1)
        return self.lists[variable >> 1]

    def has_room(self, variable: int) -> bool:
        """Whether search may give the variable another flag. Flags are never freed, so a broad domain has a limit."""
        return self.trail.root_width(variable) < BROAD or self.marks[self.lists[variable >> 1]].size() < BROAD_FLAGS

    def first_reaching(self, variable: int, value: int) -> int:
        """The index of the first mark that ends at or above the value."""
        marks = self.marks[self.lists[variable >> 1]].data()
        low, high = 0, self.marks[self.lists[variable >> 1]].size()
        if high == 0 or value <= marks[0].high:
            return 0
        guess = value - marks[0].low  # right whenever the marks are consecutive values
        if guess < high and marks[guess].low == value:
            return guess
        while low < high:
            middle = (low + high) >> 1
            if marks[middle].high < value:
                low = middle + 1
            else:
                high = middle
        return low

    def find(self, variable: int, value: int) -> Literal:
        """The literal for `variable = value`; its variable is -1 if that needs a new flag."""
        if variable & 1:
            variable, value = variable ^ 1, -value
        low, high = self.trail.root[variable], -self.trail.root[variable ^ 1]
        if not low <= value <= high:
            return 0, 1
        number = self.lists[variable >> 1]
        index = self.first_reaching(variable, value)
        if index < self.marks[number].size() and self.marks[number][index].low <= value:
            return self.marks[number][index].flag, 1
        if value == low:
            return variable ^ 1, -value
        return variable if value == high else -1, value

    def contains(self, variable: int, value: int) -> bool:
        if not self.trail.lower[variable] <= value <= self.trail.upper(variable):
            return False
        literal = self.find(variable, value)
        return variable_of(literal) < 0 or not self.trail.is_false(literal)

    def because_fixed(self, variable: int) -> None:
        value = self.trail.lower[variable]
        literal = self.find(variable, value)
        if variable_of(literal) >= 0 and self.trail.holds(literal):
            self.trail.because(literal)
        else:
            self.trail.because((variable, value))
            self.trail.because((variable ^ 1, -value))

    def channel(self, variable: int, before: int, bound: int) -> bool:
        if self.owners[variable >> 1]:
            return self.follow_flag(variable)
        return self.follow_bound(variable, before, bound)

    def follow_flag(self, variable: int) -> bool:
        owner, value = self.owners[variable >> 1], self.values[variable >> 1]
        if variable & 1 == 0:
            if not self.trail.imply((variable, 1), (owner, value)):
                return False
            return self.trail.imply((variable, 1), (owner ^ 1, -value))
        if self.trail.lower[owner] == value:
            return self.step_over(owner, value, value, variable ^ 1)
        if self.trail.upper(owner) == value:
            return self.step_over(owner ^ 1, -value, -value, variable ^ 1)
        return True

    def follow_bound(self, variable: int, before: int, bound: int) -> bool:
        """Clear the flags that the bound has passed, and look at the mark it has landed on."""
        marks = self.marks[self.lists[variable >> 1]].data()
        count = self.marks[self.lists[variable >> 1]].size()
        rising = variable & 1 == 0
        index = self.first_reaching(variable, before if rising else -before)
        if not rising and (index == count or marks[index].low > -before):
            index -= 1
        while 0 <= index < count:
            flag = marks[index].flag
            near = marks[index].low if rising else -marks[index].high
            far = marks[index].high if rising else -marks[index].low
            if near > bound:
                break
            if far >= bound:
                if self.trail.is_false((flag, 1)):
                    return self.step_over(variable, near, far, flag)
                if self.trail.upper(variable) == bound and not self.trail.holds((flag, 1)):
                    self.trail.because((variable, bound))
                    self.trail.because((variable ^ 1, -bound))
                    return self.trail.conclude((flag, 1))
                break
            if not self.trail.imply((variable, far + 1), (flag ^ 1, 0)):
                return False
            index += 1 if rising else -1
        return True

    def step_over(self, variable: int, near: int, far: int, flag: int) -> bool:
        self.trail.because((variable, near))
        self.trail.because((flag ^ 1, 0))
        return self.trail.conclude((variable, far + 1))

    def count_values(self, variable: int) -> int:
        low, high = self.trail.lower[variable & ~1], self.trail.upper(variable & ~1)
        count = widen(high) - low + 1
        number = self.lists[variable >> 1]
        for index in range(self.first_reaching(variable, low), self.marks[number].size()):
            mark = self.marks[number][index]
            if mark.low > high:
                break
            if self.trail.is_false((mark.flag, 1)):
                count -= min(mark.high, high) - max(mark.low, low) + 1  # while posting, a bound may lie in a gap
        return narrow(count)

    def nth_value(self, variable: int, rank: int) -> int:
        """The value that has `rank` values of the domain below it."""
        number = self.lists[variable >> 1]
        count = self.marks[number].size()
        low = self.trail.lower[variable]
        value = low + rank
        for index in range(count):
            mark = self.marks[number][count - 1 - index if variable & 1 else index]
            near = -mark.high if variable & 1 else mark.low
            if near > value:
                break
            if near > low and self.trail.is_false((mark.flag, 1)):
                value += mark.high - mark.low + 1
        return value
