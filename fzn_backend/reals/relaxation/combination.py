"""The rows of a real program, added up by the simplex's multipliers, with a bound on every error of that sum.

Whatever the multipliers, the result is a true inequality.

Source: Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming", Mathematical Programming
99, 2004.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from cython.cimports.fzn_backend.engine.kernel.native import Coefficient, Literal, Vector, variable_of
from cython.cimports.fzn_backend.reals.arithmetic.records import BELOW, EQUAL
from cython.cimports.libc.math import fabs, floor

from fzn_backend.reals.relaxation.program import RealProgram


class Combination:
    weights: Vector[float]  # for each column
    errors: Vector[float]  # of those
    sizes: Vector[float]  # of all that was added up for them
    columns: Vector[int]  # that have any
    multiples: Vector[Coefficient]  # the rows, and their multipliers
    premises: Vector[Literal]
    residuals: Vector[float]  # scratch
    limit: float
    limit_error: float
    limit_size: float
    is_strict: bool

    def __init__(self, program: RealProgram, checkpoint: Callable[[], None]) -> None:
        self.program, self.checkpoint = program, checkpoint
        self.simplex = self.program.simplex
        self.weights.assign(self.program.units.size(), 0.0)
        self.errors.copy_from(self.weights)
        self.sizes.copy_from(self.weights)

    def refine(self) -> None:
        """A step of iterative refinement. Exact multipliers would give each basic column a weight of 0, 1 or -1."""
        self.residuals.resize(self.program.loaded.size())
        for place in range(self.residuals.size()):
            total = 0.0
            for cell in self.program.basis.columns[self.program.basis.basics[place]]:
                total += self.simplex.multipliers[cell[0]] * cell[1]
            self.residuals[place] = 1e16 * (floor(total + 0.5) - total)  # the factors take small numbers for zero
        self.simplex.solve_densely(self.residuals, True)
        multipliers = self.simplex.multipliers.data()
        for place in range(self.residuals.size()):
            multipliers[place] += 1e-16 * self.residuals[place]

    def add_up(self, is_ray: bool) -> None:
        """A ray is to refute the rows. Only its sum can be strict, and only if a strict row weighs enough in it."""
        self.multiples.clear()
        self.is_strict, largest = False, 0.0
        for place in range(self.program.loaded.size()):
            largest = max(largest, fabs(self.simplex.multipliers[place]))
        for place in range(self.program.loaded.size()):
            row, multiplier = self.program.loaded[place], self.simplex.multipliers[place]
            facts = self.program.facts[row]
            if largest < 1e100 and (fabs(multiplier) if facts.relation == EQUAL else multiplier) > 1e-14 * largest:
                self.multiples.push_back((row, multiplier / self.program.row_units[row]))
                if is_ray and facts.relation == BELOW and multiplier > 1e-3 * largest:
                    self.is_strict = True
        self.add_multiples(1.2e-16)

    def add_multiples(self, rounding: float) -> None:
        """Each product is off by at most so much of itself."""
        for column in self.columns:
            self.weights[column] = self.errors[column] = self.sizes[column] = 0.0
        self.columns.clear()
        self.premises.clear()
        self.limit, self.limit_error, self.limit_size = 0.0, 0.0, 0.0
        for multiple in self.multiples:
            self.add_multiple(multiple[0], multiple[1], rounding)

    def add_multiple(self, row: int, multiplier: float, rounding: float) -> None:
        """Each sum is off by at most 1.2e-16 of itself."""
        facts, limit = self.program.facts[row], self.program.limits[row][1]
        self.limit += multiplier * limit
        self.limit_error += fabs(multiplier) * (facts.limit_error + rounding * fabs(limit))
        self.limit_size += fabs(multiplier * limit)
        self.limit_error += 1.2e-16 * fabs(self.limit)
        for cell in self.program.weights[row]:
            column, weight = cell[0], multiplier * cell[1]
            if self.sizes[column] == 0:
                self.columns.push_back(column)
            self.weights[column] += weight
            self.sizes[column] += fabs(weight) + 1e-320
            self.errors[column] += (
                fabs(weight) * (facts.error + rounding) + 1.2e-16 * fabs(self.weights[column]) + 1e-320
            )
        for place in range(2 * row, 2 * row + 2):
            if variable_of(self.program.premises[place]):
                self.premises.push_back(self.program.premises[place])
        self.simplex.add_effort(4 + 2 * self.program.weights[row].size())

    def has_cancelled(self, column: int) -> bool:
        """Whether its weights add up to zero, as far as floating point can tell."""
        return fabs(self.weights[column]) <= self.errors[column] + 5e-15 * self.sizes[column]

    def cancel_exactly(self, columns: list[int]) -> bool:
        """Mend the multipliers so that these columns have no weight at all. False if there are no such."""
        from fzn_backend.reals.arithmetic.dependence import exact_solution
        from fzn_backend.reals.arithmetic.numbers import fraction_within

        equations: dict[int, dict[int, Fraction]] = {column: {} for column in columns}
        guess = dict(self.multiples)
        for row in guess:
            self.simplex.add_effort(300 * self.program.weights[row].size())
            for column, weight in list(self.program.weights[row]):
                if column in equations and weight:
                    exact = fraction_within(weight, self.program.facts[row].error * abs(weight))
                    equations[column][row] = equations[column].get(row, 0) + exact
        nonzero = [{row: weight for row, weight in equation.items() if weight} for equation in equations.values()]
        solution = exact_solution(nonzero, guess, self.checkpoint)
        if solution:
            self.multiples = [(row, float(multiplier)) for row, multiplier in solution.items()]
            self.add_multiples(2.4e-16)
        return bool(solution)
