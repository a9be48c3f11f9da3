"""Moves one variable at a time to the value at which its rows are violated least. A row that stays so gets heavier.

Source: Luteberget and Sartor, "Feasibility Jump: an LP-free Lagrangian MIP heuristic", Mathematical Programming
Computation 15, 2023. Here no scores are kept, as long rows would make that dear: a few variables of one violated row
are tried for each move.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    Literal,
    Pair,
    Vector,
    bound_of,
    index_of,
    side_of,
    variable_of,
)
from cython.cimports.fzn_backend.specialists.jumping.records import CONDITION, LINEAR, LITERAL, Row, Use

from fzn_backend.specialists.local_search.dice import Dice

SAMPLED_TERMS = 6  # This many variables of a violated row are tried.
USUAL_STEP = 100  # A row's first weight is such that a step of at most this size in one variable counts as 1.
WEIGHT_GROWTH = 1.1  # A row that no move mends is heavier by this factor, and by its first weight.


class Jump:
    """A row is `condition -> terms <= limit`. A nogood is a row of literals, which count as 0 or 1."""

    rows: Vector[Row]
    members: Vector[int]  # the unsigned variables of all the rows, one row after another
    uses: Vector[Vector[Use]]  # of each unsigned variable
    values: Vector[int]
    spans: Vector[Pair]
    violated: Vector[int]
    work: int

    def __init__(self, spans: list[Pair], values: list[int], seed: int) -> None:
        self.spans, self.values, self.dice = spans, values, Dice(seed)
        self.uses.resize(self.values.size())

    def value_of(self, variable: int) -> int:
        return -self.values[index_of(variable)] if side_of(variable) else self.values[index_of(variable)]

    def add_linear(self, terms: list[Pair], limit: int, condition: Literal) -> None:
        row, reach = Row(self.members.size(), 0, -limit, 1, 0.0, 0.0, -1), 1.0
        for term in terms:
            weight, variable = term
            span = self.spans[index_of(variable)]
            row.excess += weight * self.value_of(variable)
            reach = max(reach, 1.0 * weight * min(span[1] - span[0], USUAL_STEP))
            self.add_use(variable, Use(self.rows.size(), LINEAR, -weight if side_of(variable) else weight))
        if variable_of(condition):
            row.is_on = 1 if self.value_of(variable_of(condition)) >= bound_of(condition) else 0
            self.add_use(
                variable_of(condition),
                Use(self.rows.size(), CONDITION + side_of(variable_of(condition)), bound_of(condition)),
            )
        self.close_row(row, 1 / reach)

    def add_nogood(self, literals: list[Literal]) -> None:
        row = Row(self.members.size(), 0, 1, 1, 0.0, 0.0, -1)
        for literal in literals:
            row.excess -= 0 if self.value_of(variable_of(literal)) >= bound_of(literal) else 1
            self.add_use(
                variable_of(literal), Use(self.rows.size(), LITERAL + side_of(variable_of(literal)), bound_of(literal))
            )
        self.close_row(row, 1.0)

    def add_use(self, variable: int, use: Use) -> None:
        if self.spans[index_of(variable)][0] < self.spans[index_of(variable)][1]:
            self.members.push_back(index_of(variable))
            self.uses[index_of(variable)].push_back(use)

    def close_row(self, row: Row, weight: float) -> None:
        row.count, row.weight, row.unit = self.members.size() - row.first, weight, weight
        self.rows.push_back(row)
        self.review(self.rows.size() - 1)

    def review(self, number: int) -> None:
        place = self.rows[number].place
        if self.rows[number].excess > 0 and self.rows[number].is_on and self.rows[number].count:
            if place < 0:
                self.rows[number].place = self.violated.size()
                self.violated.push_back(number)
        elif place >= 0:
            self.violated[place] = self.violated.back()
            self.rows[self.violated.back()].place = place
            self.rows[number].place = -1
            self.violated.pop_back()

    def amount(self, use: Use, value: int) -> int:
        """What the variable adds to the row at that value, or whether it switches the row on."""
        if use.kind == LINEAR:
            return use.number * value
        return 1 if (-value if use.kind & 1 else value) >= use.number else 0

    def gain(self, index: int, value: int) -> float:
        total, old = 0.0, self.values[index]
        self.work += 1 + (self.uses[index].size() >> 1)
        for use in self.uses[index]:
            row = self.rows[use.row]
            change, before = self.amount(use, value) - self.amount(use, old), max(row.excess, 0)
            if use.kind >= CONDITION:
                total -= row.weight * change * before
            elif row.is_on:
                total += row.weight * (before - max(row.excess + change, 0))
        return total

    def move(self, index: int, value: int) -> None:
        self.work += 2 * self.uses[index].size()
        for use in self.uses[index]:
            change = self.amount(use, value) - self.amount(use, self.values[index])
            if use.kind >= CONDITION:
                self.rows[use.row].is_on += change
            else:
                self.rows[use.row].excess += change
            self.review(use.row)
        self.values[index] = value

    def edge(self, index: int, use: Use) -> int:
        """The value at which the row only just holds, or at which the literal only just changes."""
        value = self.values[index]
        if use.kind == LINEAR:
            steps = -self.rows[use.row].excess // max(use.number, -use.number)
            value += steps if use.number > 0 else -steps
        else:
            value = use.number - self.amount(use, value)
            value = -value if use.kind & 1 else value
        return min(max(value, self.spans[index][0]), self.spans[index][1])

    def step(self) -> None:
        number = self.violated[self.dice.below(self.violated.size())]
        row, best, best_value, most = self.rows[number], -1, 0, 1e-9
        start = self.dice.below(row.count)
        self.work += 10
        for offset in range(min(row.count, SAMPLED_TERMS)):
            place = self.dice.below(row.count) if row.count > SAMPLED_TERMS else (start + offset) % row.count
            index, last = self.members[row.first + place], LARGEST
            for use in self.uses[index]:
                value = self.edge(index, use)
                if value != self.values[index] and value != last:
                    gain, last = self.gain(index, value), value
                    if gain > most:
                        best, best_value, most = index, value, gain
        if best >= 0:
            self.move(best, best_value)
        else:
            self.rows[number].weight = min(WEIGHT_GROWTH * row.weight + row.unit, 1e100)

    def run(self, work: int) -> int:
        """Returns how many rows are violated."""
        self.run_until(self.work + work)
        return self.violated.size()

    def run_until(self, end: int) -> None:
        with cython.nogil:
            while self.work < end and not self.violated.empty():
                self.step()
