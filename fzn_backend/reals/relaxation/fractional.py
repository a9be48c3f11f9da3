"""Branching on an integer that the relaxation of the reals leaves fractional, or whose value demands a row that fails.

Its score is as in lp/simplex/fractional.py, with no strong branching. When there is no such integer, activity search
tries the relaxation's values.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector, index_of, negated, side_of, truncate, with_bit
from cython.cimports.fzn_backend.lp.simplex.verdicts import OPTIMAL
from cython.cimports.libc import math as libm
from cython.cimports.libc.math import fabs, floor

from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.brancher import Brancher
from fzn_backend.reals.relaxation.propagator import RealRelaxation


class MixedBrancher(Brancher):
    """A side is a column and a direction."""

    switched: Vector[Vector[int]]  # for each side of a Boolean, the rows that it implies
    gains: Vector[float]  # for each side
    counts: Vector[float]
    all_gains: float
    all_counts: float
    last_side: int
    last_objective: float
    last_distance: float

    def __init__(self, activity: ActivityBrancher, relaxation: RealRelaxation) -> None:
        self.activity, self.relaxation = activity, relaxation
        super().__init__(self.activity.engine)
        self.program, self.last_level = self.relaxation.program, -2
        self.gains.resize(2 * self.relaxation.variables.size())
        self.counts.resize(self.gains.size())
        self.switched.resize(self.gains.size())
        columns = {index_of(variable): column for column, variable in enumerate(self.relaxation.variables)}
        for row in range(self.program.rows.size()):
            variable = self.program.premises[2 * row][0]
            if variable and not self.program.facts[row].is_envelope:
                self.switched[with_bit(columns[index_of(variable)], 1 - side_of(variable))].push_back(row)

    def objective(self) -> float:
        return self.program.simplex.objective

    def choose(self) -> bool:
        if self.relaxation.verdict != OPTIMAL:
            return False
        if self.trail.level == self.last_level + 1:
            gain = max(self.objective() - self.last_objective, 0.0) / self.last_distance
            self.gains[self.last_side] += gain
            self.counts[self.last_side] += 1
            self.all_gains, self.all_counts = self.all_gains + gain, self.all_counts + 1
        if self.activity.conflicts.size() < self.trail.phases.size():
            self.activity.grow()
        best_score, self.last_level = 0.0, -2
        self.engine.effort += 2 * self.relaxation.variables.size()
        for column in range(self.relaxation.variables.size()):
            variable, value = self.relaxation.variables[column], self.program.value(column)
            low, high = self.trail.lower[variable], self.trail.upper(variable)
            if low == high or self.relaxation.box.is_real(variable) or not low - 0.1 < value < high + 0.1:
                continue
            lower = min(max(truncate(floor(value)), low), high - 1)
            fraction = value - lower
            rises = 1 if fraction >= 0.5 else 0
            is_open = 1e-6 < fraction < 1 - 1e-6
            if self.trail.root_width(variable) == 1 and self.is_blocked(column, rises):
                rises, is_open, fraction = rises if self.is_blocked(column, 1 - rises) else 1 - rises, True, 0.5
            self.set_phase(variable, lower + rises)
            down, up = self.pseudo_cost(with_bit(column, 0)), self.pseudo_cost(with_bit(column, 1))
            score = down * fraction * up * (1 - fraction) * libm.sqrt(1 + self.activity.conflicts[index_of(variable)])
            if is_open and score > best_score:
                best_score, self.choice = score, (variable, lower + 1) if rises else negated((variable, lower + 1))
                self.last_side, self.last_distance = with_bit(column, rises), fabs(rises - fraction)
                self.last_level, self.last_objective = self.trail.level, self.objective()
        return best_score > 0

    def set_phase(self, variable: int, value: int) -> None:
        self.trail.phases[index_of(variable)] = -value if side_of(variable) else value

    def is_blocked(self, column: int, value: int) -> bool:
        """Whether the relaxation's solution breaks a row that this value implies."""
        place, side = 0, with_bit(column, value)
        while place < self.switched[side].size() and self.program.excess(self.switched[side][place]) <= 1e-8:
            place += 1
        return place < self.switched[side].size()

    def pseudo_cost(self, side: int) -> float:
        """It starts from the average of all."""
        return (self.gains[side] + (self.all_gains + 1e-6) / (self.all_counts + 1)) / (self.counts[side] + 1)
