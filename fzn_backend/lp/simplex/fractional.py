"""Branching on an integer variable that a linear relaxation leaves between two integers.

Pseudo-costs are what a unit of rounding, down or up, has added to the relaxation's cost so far. While those of a
promising variable rest on too few cases, a few pivots on each side measure them (reliability branching).

Sources: Achterberg, Koch and Martin, "Branching rules revisited", Operations Research Letters 33, 2005; Achterberg and
Berthold, "Hybrid branching", CPAIOR 2009.
Here the score is the product of the two estimated gains and a power of the variable's count of conflicts.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    Pair,
    Vector,
    index_of,
    negated,
    sort_pairs,
    truncate,
    with_bit,
)
from cython.cimports.fzn_backend.lp.simplex.verdicts import OPTIMAL
from cython.cimports.libc.math import INFINITY, exp2, floor, log2

from fzn_backend.base import tuning
from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.brancher import Brancher
from fzn_backend.lp.simplex.program import Program

CONFLICT_POWER = 0.5  # In branching, a variable's count of conflicts weighs to this power beside its pseudo-costs.
TRIED_CANDIDATES = 8  # Strong branching considers this many of the most promising variables.
TRIAL_PART = 0.15  # Strong branching takes at most this part of the work of the simplex.
PSEUDO_COST_CAP = 100.0  # One decision's gain counts as at most this many times its pseudo-cost.
RELIABLE_CASES = tuning.RELIABLE_CASES


class FractionalBrancher(Brancher):
    """With nothing fractional, activity search tries the relaxation's values. A side is a column and a direction."""

    tries: bool  # whether it may measure pseudo-costs
    trial_effort: int
    candidates: Vector[Pair]  # the fractional columns, each after its rank
    gains: Vector[float]  # for each side
    counts: Vector[float]
    all_gains: float
    all_counts: float
    gathered: int  # a cell: the effort of the simplex when nothing was found fractional
    next_column: int  # a cell: the Booleans before it that are wholly true have been chosen since then
    last_side: int  # of the last choice
    last_level: int
    last_conflicts: int
    last_objective: float
    last_distance: float

    def __init__(self, activity: ActivityBrancher, program: Program) -> None:
        self.activity, self.program = activity, program
        super().__init__(self.activity.engine)
        self.gains.resize(2 * self.program.variables.size())
        self.counts.resize(self.gains.size())
        self.gathered, self.next_column = self.trail.add_cell(-1), self.trail.add_cell(0)
        self.last_level = -2

    def choose(self) -> bool:
        self.note_gain()
        self.last_level = -2
        self.activity.grow()
        if self.trail.cells[self.gathered] == self.program.effort() or not self.gather():
            return self.choose_true()
        sort_pairs(self.candidates)
        column = self.candidates[0][1]
        if self.tries and self.program.verdict == OPTIMAL and not self.program.has_changed:
            column = self.try_candidates()
        variable, value = self.program.variables[column], self.program.branching_value(column)
        fraction = value - floor(value)
        self.choice = (variable, truncate(floor(value)) + 1)
        self.last_side, self.last_distance = with_bit(column, 1), 1 - fraction
        if fraction < 0.5:
            self.choice = negated(self.choice)
            self.last_side, self.last_distance = with_bit(column, 0), fraction
        self.last_level = self.trail.level
        self.last_objective, self.last_conflicts = self.program.simplex.objective, self.program.conflicts
        return True

    def gather(self) -> bool:
        """List the candidates, and set the phases. Returns whether there are any."""
        self.candidates.clear()
        self.engine.effort += self.program.variables.size()
        for column in range(self.program.variables.size()):
            variable = self.program.variables[column]
            low, high = self.trail.lower[variable], self.trail.upper(variable)
            if low == high or self.program.is_real[column]:
                continue
            value = self.program.branching_value(column)
            if not low - 0.1 < value < high + 0.1:
                continue
            below = truncate(floor(value))
            fraction = value - below
            self.trail.phases[index_of(variable)] = below + 1 if fraction >= 0.5 else below
            if self.program.least_fraction < fraction < 1 - self.program.least_fraction and low <= below < high:
                self.candidates.push_back((-truncate(1e6 * log2(self.score(column, fraction))), column))
        if self.candidates.empty():
            self.trail.store(self.gathered, self.program.effort())
            self.trail.store(self.next_column, 0)
        return not self.candidates.empty()

    def choose_true(self) -> bool:
        """The next Boolean that is wholly true, if there is one."""
        column = self.trail.cells[self.next_column]
        while column < self.program.variables.size():
            variable = self.program.variables[column]
            high = self.trail.upper(variable)
            is_open = self.trail.root_width(variable) == 1 and self.trail.lower[variable] < high
            if is_open and not self.program.is_real[column] and self.trail.phases[index_of(variable)] == high:
                self.choice = (variable, high)
                break
            column += 1
        self.trail.store(self.next_column, column)
        return column < self.program.variables.size()

    def fractions(self) -> list[tuple[int, float]]:
        """The variables that the last solution leaves between two integers, with their values."""
        self.activity.grow()
        self.gather()
        return [(self.program.variables[column], self.program.branching_value(column)) for _, column in self.candidates]

    def try_candidates(self) -> int:
        """The best column, by its measured gains if its pseudo-costs are unreliable."""
        start, cutoff = self.program.effort(), self.program.cutoff()
        best, best_score, gap = self.candidates[0][1], 0.0, cutoff - self.program.simplex.objective
        for place in range(min(self.candidates.size(), TRIED_CANDIDATES)):
            column = self.candidates[place][1]
            value, unit = self.program.branching_value(column), self.program.units[column]
            below, fraction = floor(value), value - floor(value)
            score = self.score(column, fraction)
            cases = min(self.counts[with_bit(column, 0)], self.counts[with_bit(column, 1)])
            is_measurable = value == self.program.value(column)
            if is_measurable and cases < RELIABLE_CASES and self.trial_effort <= TRIAL_PART * start:
                down = self.program.simplex.try_bounds(column, -INFINITY, below / unit, cutoff)
                up = self.program.simplex.try_bounds(column, (below + 1) / unit, INFINITY, cutoff)
                self.record(with_bit(column, 0), down / fraction)
                self.record(with_bit(column, 1), up / (1 - fraction))
                score = max(down, 1e-4 * gap) * max(up, 1e-4 * gap) * self.conflict_weight(column)
            if score > best_score:
                best, best_score = column, score
        self.trial_effort += self.program.effort() - start
        self.engine.effort += self.program.effort() - start
        return best

    def note_gain(self) -> None:
        """Record the gain of the last choice, if the relaxation has just been solved under it or has refuted it."""
        gain = self.program.simplex.objective - self.last_objective
        if self.last_level >= 0 and self.program.conflicts > self.last_conflicts:
            gain = self.program.cutoff() - self.last_objective
        elif self.trail.level != self.last_level + 1:
            gain = -1.0
        if gain > -1e-6:
            self.record(self.last_side, gain / self.last_distance)

    def record(self, side: int, gain: float) -> None:
        gain = min(gain, 1e-3 + PSEUDO_COST_CAP * self.pseudo_cost(side)) if gain > 0 else 0.0
        self.gains[side] += gain
        self.counts[side] += 1
        self.all_gains += gain
        self.all_counts += 1

    def pseudo_cost(self, side: int) -> float:
        """It starts from the average of all."""
        return (self.gains[side] + (self.all_gains + 1e-6) / (self.all_counts + 1)) / (self.counts[side] + 1)

    def score(self, column: int, fraction: float) -> float:
        down, up = self.pseudo_cost(with_bit(column, 0)), self.pseudo_cost(with_bit(column, 1))
        return down * fraction * up * (1 - fraction) * self.conflict_weight(column)

    def conflict_weight(self, column: int) -> float:
        return exp2(CONFLICT_POWER * log2(1 + self.activity.conflicts[index_of(self.program.variables[column])]))
