"""The variables of a kernel: making them, reading their domains, and the literals for their values."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    PERMANENT,
    Literal,
    Mark,
    Vector,
    index_of,
    negated,
    opposite,
    plus_side,
    side_of,
    variable_of,
)

from fzn_backend.engine.kernel.equalities import Equalities
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.nogoods import Nogoods
from fzn_backend.engine.kernel.queue import PropagationQueue
from fzn_backend.engine.kernel.trail import Trail


class Store:
    """It owns the parts of the kernel that have an entry for each variable. `Engine` adds propagation."""

    forbidden: Vector[Literal]
    new_marks: Vector[Mark]

    def __init__(self) -> None:
        self.trail = Trail()
        self.queue = PropagationQueue(self.trail)
        self.equalities = Equalities(self.trail)
        self.explanation = Explanation(self.trail)
        self.nogoods = Nogoods(self.trail)
        self.add_variable(0, 0)

    def add_variable(self, low: int, high: int) -> int:
        return self.allocate(low, high)

    def allocate(self, low: int, high: int) -> int:
        """As `add_variable`, for code that holds no GIL."""
        variable = self.trail.add_variable(low, high)
        self.queue.add_variable()
        self.equalities.add_variable()
        self.nogoods.watches.add_variable()
        self.explanation.needed.push_back(low)
        self.explanation.needed.push_back(-high)
        return variable

    def add_extension(self, propagator: int, low: int, high: int) -> int:
        """A variable that the propagator defines for nogoods to use. A solution may leave it open."""
        variable = self.add_variable(low, high)
        self.trail.extension_of[index_of(variable)] = propagator
        return variable

    def add_gap(self, variable: int, low: int, high: int) -> None:
        """Take a range out of a new variable, strictly inside its bounds."""
        self.equalities.add_mark(variable, Mark(low, high, 0))

    def require_root(self) -> None:
        """What is made from the present bounds would otherwise rest on decisions, and outlive them."""
        if self.trail.level:
            raise RuntimeError("a literal or a clause was asked for away from the root")

    def add_clause(self, literals: list[Literal]) -> None:
        """Require one of the literals."""
        self.require_root()
        self.forbidden.clear()
        for literal in literals:
            self.forbidden.push_back(negated(literal))
        self.nogoods.add_at_root(self.forbidden, PERMANENT)

    def variable_count(self) -> int:
        return self.trail.phases.size()

    def bounds(self, variable: int) -> tuple[int, int]:
        return self.trail.lower[variable], self.trail.upper(variable)

    def truth(self, literal: Literal) -> bool | None:
        return None if self.trail.is_open(literal) else self.trail.holds(literal)

    def contains(self, variable: int, value: int) -> bool:
        return self.equalities.contains(variable, value)

    def owner(self, variable: int) -> int:
        """The variable that this one is an equality flag of, or 0."""
        return self.equalities.owner(variable)

    def flagged_value(self, flag: int) -> int:
        return self.equalities.values[index_of(flag)]

    def flag_of(self, variable: int, value: int) -> int:
        """The Boolean for `variable = value`, if there is one, or else 0."""
        flag = variable_of(self.equalities.find(variable, value))
        return flag if flag > 0 and self.equalities.owners[index_of(flag)] else 0

    def has_marks(self, variable: int) -> bool:
        """Whether it has a gap, or a literal for one of its inner values."""
        return self.equalities.lists[index_of(variable)] > 0

    def is_extension(self, variable: int) -> bool:
        return self.trail.extension_of[index_of(variable)] >= 0

    def count_values(self, variable: int) -> int:
        return self.equalities.count_values(variable)

    def values(self, variable: int) -> list[int]:
        """The domain, listed. Gaps cost nothing."""
        positive = plus_side(variable)
        low, high = self.trail.lower[positive], self.trail.upper(positive)
        found: list[int] = []
        for mark in self.equalities.marks[self.equalities.lists[index_of(variable)]]:
            if mark.high >= low and mark.low <= high and self.trail.is_false((mark.flag, 1)):
                found += range(low, mark.low)
                low = mark.high + 1
        found += range(low, high + 1)
        return [-value for value in reversed(found)] if side_of(variable) else found

    def gaps(self, variable: int) -> list[tuple[int, int]]:
        """The ranges that its domain lacked from the start. The variable is a positive one."""
        marks = self.equalities.lists[index_of(variable)]
        return [(mark.low, mark.high) for mark in self.equalities.marks[marks] if not mark.flag]

    def equality(self, variable: int, value: int) -> Literal:
        """The literal for `variable = value`."""
        self.require_root()
        if not self.equalities.contains(variable, value):
            return 0, 1
        if variable_of(self.equalities.find(variable, value)) < 0:
            if value == self.trail.lower[variable]:
                return opposite(variable), -value
            if value == self.trail.upper(variable):
                return variable, value
            self.make_flag(variable, value)
        return self.equalities.find(variable, value)

    def make_flag(self, variable: int, value: int) -> None:
        value = -value if side_of(variable) else value
        self.equalities.add_mark(plus_side(variable), Mark(value, value, self.allocate(0, 1)))

    def make_flags(self, variable: int, values: list[int]) -> None:
        """Make the flags that `equality` would make for each of these distinct values, all at once."""
        self.require_root()
        self.new_marks.clear()
        low, high = self.trail.lower[variable], self.trail.upper(variable)
        for value in values:
            if low < value < high and variable_of(self.equalities.find(variable, value)) < 0:
                marked = -value if side_of(variable) else value
                self.new_marks.push_back(Mark(marked, marked, self.allocate(0, 1)))
        if not self.new_marks.empty():
            self.equalities.add_marks(plus_side(variable), self.new_marks)

    def exclude(self, variable: int, value: int) -> bool:
        """Conclude `variable != value` from the pending premises, if the domain has the value and room for the hole."""
        if variable_of(self.equalities.find(variable, value)) < 0:
            if value == self.trail.upper(variable):
                variable, value = opposite(variable), -value
            if value == self.trail.lower[variable]:
                self.trail.because((variable, value))
                return self.trail.conclude((variable, value + 1))
            if not self.equalities.has_room(variable):
                return self.trail.conclude((0, 0))
            self.make_flag(variable, value)
        return self.trail.conclude(negated(self.equalities.find(variable, value)))
