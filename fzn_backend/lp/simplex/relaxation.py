"""The rows of a linear program, all of which other constraints enforce, taken together.

The simplex method suggests multipliers for the rows. Their sum is one more linear inequality,
exact in integers, which bounds the cost and the other terms, and explains as any linear does.

Source: Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming", Mathematical Programming
99, 2004.
The paper makes its bounds safe by directed rounding and interval arithmetic. Here the multipliers are rounded to
integers instead, and the rows are added up exactly.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LAST,
    Literal,
    Pair,
    Vector,
    bound_of,
    narrow,
    opposite,
    truncate,
    variable_of,
)
from cython.cimports.fzn_backend.lp.simplex.verdicts import OPTIMAL, UNFINISHED
from cython.cimports.libc.math import fabs, log2

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.lp.simplex.integer_program import IntegerProgram

LOADING_RATIO = 4  # Below the root, the simplex works for this many times as long as it looks for violated rows.


class Relaxation(Propagator):
    """A payload is the place of an inequality on the stack: (length, limit), and then its terms."""

    variables: Vector[int]  # the program's
    stack: Vector[Pair]
    last: Vector[Pair]  # the latest inequality
    last_changes: int  # pivots and reloads by then, or -1 if it may not be used again
    next_loading: int  # the effort at which it next looks for violated rows
    top: int  # a cell: how much of the stack the trail still needs
    solved: int  # a cell: the run that has left the solution which the simplex has
    runs: int
    active: bool
    is_paused: bool
    patience: int  # the effort that one run may take

    def __init__(self, engine: Engine, program: IntegerProgram) -> None:
        super().__init__(engine, LAST, len(program.variables))
        self.program = program
        self.variables.copy_from(self.program.variables)
        self.top = self.trail.add_cell(0)
        self.solved = self.trail.add_cell(-1)
        self.last_changes = -1
        for column in range(self.variables.size(), self.program.units.size()):
            self.program.set_bounds(column, 0, 1)
        self.patience = tuning.SIMPLEX_WORK
        self.queue.slots[self.identifier].idempotent = True

    def set_active(self, active: bool) -> None:
        """Becomes active only at the root."""
        if self.active != active:
            self.active = active
            for column in range(self.variables.size()):
                self.listen(self.variables[column], column, active)

    def wake(self) -> None:
        """The next run solves, and looks at all the rows."""
        self.runs, self.next_loading = self.runs + 1, 0
        self.queue.schedule(self.identifier)

    def set_optional(self, optional: bool) -> None:
        """An optional one skips ever more runs while it prunes nothing."""
        self.optional, self.resting = optional, 0

    def spans(self) -> list[Pair]:
        """The present bounds of all the columns."""
        known = [(self.trail.lower[variable], self.trail.upper(variable)) for variable in self.variables]
        return known + [(0, 1)] * (self.program.units.size() - len(known))

    def propagate(self) -> bool:
        self.cost = 1 + self.queue.changed[self.identifier].size()
        is_unmoved = self.is_unmoved()
        self.queue.changed[self.identifier].clear()
        if is_unmoved:
            return True
        self.runs += 1
        if not self.active or self.is_paused:
            return True
        self.trail.store(self.solved, self.runs)
        start = self.program.effort()
        for column in range(self.variables.size()):
            variable = self.variables[column]
            self.program.set_bounds(column, self.trail.lower[variable], self.trail.upper(variable))
        while self.refine(start + self.patience):
            pass
        self.cost = self.program.effort() - start + self.variables.size() + self.last.size()
        place = self.trail.cells[self.top] if self.trail.level else 0
        self.stack.resize(place)
        for term in self.last:
            self.stack.push_back(term)
        return self.enforce(place)

    def is_unmoved(self) -> bool:
        """Whether the last solution is still the best, as no bound has passed it and the cost's is as it was."""
        if self.trail.cells[self.solved] != self.runs or self.program.verdict != OPTIMAL or self.program.has_changed:
            return False
        weight, cost = self.program.rows[0].back()
        for column in self.queue.changed[self.identifier]:
            low, high = self.trail.lower[self.variables[column]], self.trail.upper(self.variables[column])
            if column == cost and (
                high != self.program.bounds[cost][1] if weight < 0 else low != self.program.bounds[cost][0]
            ):
                return False
            if column != cost and not low - 1e-6 <= self.program.value(column) <= high + 1e-6:
                return False
        return self.trail.level > 0

    def refine(self, end: int) -> bool:
        """Solve once. Returns whether rows or columns have then come in."""
        self.program.solve(end - self.program.effort())
        start = self.program.effort()
        # To look through the other rows may cost more than a solve, so in the tree it is done now and then.
        if self.program.verdict == OPTIMAL and (self.trail.level == 0 or start >= self.next_loading):
            is_violated = self.program.load_violated()
            self.next_loading = start + LOADING_RATIO * (self.program.effort() - start) * (2 if is_violated else 1)
            if is_violated and self.trail.level == 0:
                self.program.sift()
            if is_violated and start < end:
                return True
            self.program.verdict = UNFINISHED if is_violated else OPTIMAL
        changes = self.program.simplex.pivots + self.program.reloads if self.program.verdict == OPTIMAL else -1
        if changes < 0 or changes != self.last_changes:
            self.last_changes = changes
            self.program.combine()
            if self.program.verdict != UNFINISHED and self.program.wake_columns():
                if start < end:
                    return True
                self.program.verdict = UNFINISHED
            self.record()
        return False

    def excess_bits(self) -> int:
        """By how many the combination must be scaled down, for its sums to fit in 64."""
        magnitude = 1.0 + fabs(1.0 * self.program.limit)
        for column in self.program.combined:
            variable = self.variables[column] if column < self.variables.size() else 0
            reach = -min(self.trail.root[variable], self.trail.root[opposite(variable)], -1)
            magnitude += fabs(1.0 * self.program.sums[column]) * reach
        return max(truncate(log2(magnitude)) - 57, 0)

    def record(self) -> None:
        """Keep the combination. What scaling takes off a weight counts at the term's least value."""
        self.last.resize(1)
        self.program.simplex.add_effort(2 * self.program.combined.size())
        limit, bits = self.program.limit, self.excess_bits()
        for column in self.program.combined:
            weight = self.program.sums[column]
            self.program.sums[column] = 0
            if column >= self.variables.size():
                limit -= weight if weight < 0 else 0
                continue
            variable = self.variables[column]
            if weight < 0:
                weight, variable = -weight, opposite(variable)
            kept = weight >> bits
            if 1.0 * weight * self.trail.root_width(variable) <= 1e-9 * self.program.scale:  # a mere rounding error
                kept = 0
            if kept:
                self.last.push_back((narrow(kept), variable))
            limit -= (weight - (kept << bits)) * self.trail.root[variable]
        self.last[0] = (self.last.size() - 1, narrow(limit >> bits))

    def enforce(self, place: int) -> bool:
        length, slack = self.stack[place]
        for index in range(place + 1, place + 1 + length):
            slack -= self.stack[index][0] * self.trail.lower[self.stack[index][1]]
        if slack < 0:
            self.program.conflicts += 1
            return self.infer((1, 1), place)
        before = self.trail.entries.size()
        for index in range(place + 1, place + 1 + length):
            weight, variable = self.stack[index]
            low = self.trail.lower[variable]
            if weight * (self.trail.upper(variable) - low) > slack:
                self.infer((opposite(variable), -low - slack // weight), place)
        self.trail.store(
            self.top, self.stack.size() if self.trail.level and self.trail.entries.size() > before else place
        )
        self.explanation_cost = 64 + length
        return True

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        length, limit = self.stack[payload]
        target = opposite(variable_of(literal))
        total = explanation.offer_terms(self.stack, payload + 1, payload + 1 + length, target, 1 - bound_of(literal))
        explanation.spend(total - limit - 1)
