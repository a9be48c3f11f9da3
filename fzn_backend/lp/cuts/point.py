"""The solution of a linear program that cuts are to cut off, with the rows as they stand there.

All of it is in the program's statement in integers, where a real column counts in grains.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector
from cython.cimports.libc.math import fabs

from fzn_backend.lp.cuts.cut import Affine, Cut
from fzn_backend.lp.simplex.program import Program

TOLERANCE = 1e-4
MODEST_SUM = 2.0**45  # no sum within a cut goes beyond this


class Point:
    values: Vector[float]
    spans: Vector[Pair]  # of the columns, at the root
    activities: Vector[float]
    has_reals: Vector[int]  # for each row
    users: Vector[Vector[Pair]]  # for each column, its coefficients and their rows
    ceilings: Vector[Pair]  # for each broad column, its coefficient in its tightest variable upper bound, and that row
    steps: int  # that separation has taken, for the count of work

    def __init__(self, program: Program, model_rows: int, spans: list[Pair], is_root: bool) -> None:
        """The rows from `model_rows` on are cuts."""
        self.program, self.model_rows, self.spans, self.is_root = program, model_rows, spans, is_root
        for column in range(self.spans.size()):
            self.values.push_back(self.program.value(column) / self.program.grains[column])
        self.users.resize(len(spans))
        self.ceilings.assign(len(spans), (0, 0))
        self.activities.assign(self.program.rows.size(), 0.0)
        self.has_reals.resize(self.program.rows.size())
        self.steps = len(spans) // 4
        for row in range(1, self.program.rows.size()):
            self.steps += 1 + (self.program.rows[row].size() >> 4)
            for term in self.program.rows[row]:
                self.activities[row] += term[0] * self.values[term[1]]
                self.has_reals[row] |= self.program.is_real[term[1]]
                self.users[term[1]].push_back((term[0], row))
            if self.program.rows[row].size() == 2:
                self.note_ceiling(row, self.program.rows[row][0], self.program.rows[row][1][1])
                self.note_ceiling(row, self.program.rows[row][1], self.program.rows[row][0][1])

    def note_ceiling(self, row: int, term: Pair, switch: int) -> None:
        coefficient, column = term
        if self.is_binary(switch) and self.is_broad(column) and self.excess(row, coefficient) > 0:
            known = self.ceilings[column]
            if not known[1] or self.headroom((coefficient, row)) < self.headroom(known):
                self.ceilings[column] = (coefficient, row)

    def headroom(self, ceiling: Pair) -> float:
        return self.slack(ceiling[1], ceiling[0]) / fabs(ceiling[0])

    def is_binary(self, column: int) -> bool:
        return self.spans[column][1] == self.spans[column][0] + 1 and not self.program.is_real[column]

    def is_broad(self, column: int) -> bool:
        return self.spans[column][1] > self.spans[column][0] + 1

    def distance(self, column: int) -> float:
        """From the nearer bound."""
        return min(self.values[column] - self.spans[column][0], self.spans[column][1] - self.values[column])

    def limit(self, row: int, sign: int) -> int:
        """The upper end of the row's range for a positive sign, and else the lower end."""
        return self.program.ranges[row][1] if sign > 0 else self.program.ranges[row][0]

    def slack(self, row: int, sign: int) -> float:
        return (self.limit(row, sign) - self.activities[row]) * (1 if sign > 0 else -1) - self.program.blurs[row]

    def excess(self, row: int, sign: int) -> int:
        """How far the bounds of its columns would let the row pass that end."""
        total = -self.limit(row, sign)
        for term in self.program.rows[row]:
            total += term[0] * (self.spans[term[1]][1] if (term[0] > 0) == (sign > 0) else self.spans[term[1]][0])
        return total if sign > 0 else -total

    def reach(self, column: int) -> float:
        return max(fabs(self.spans[column][0]), fabs(self.spans[column][1]), 1.0)

    def value(self, affine: Affine) -> float:
        return affine[0] * self.values[affine[1]] + affine[2]

    def violation(self, cut: Cut) -> float:
        """It is zero for a cut with large numbers."""
        total, size = -float(cut.limit), fabs(float(cut.limit))
        for weight, column in cut.terms:
            total += weight * self.values[column]
            size += fabs(weight) * self.reach(column)
        return total if size < MODEST_SUM else 0.0

    def least_sum(self, cut: Cut) -> int:
        total = 0
        for weight, column in cut.terms:
            total += weight * (self.spans[column][0] if weight > 0 else self.spans[column][1])
        return total
