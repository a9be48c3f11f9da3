"""Linear envelopes of the nonlinear functions, as cuts that hold within the present bounds.

A product has its four planes. A curve has tangents on its convex side and a secant on the other, and nothing while its
span holds a point of inflection.

Sources: McCormick, "Computability of global solutions to factorable nonconvex programs", Mathematical Programming 10,
1976; Tawarmalani and Sahinidis, "A polyhedral branch-and-cut approach to global optimization", the same, 103, 2005.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Coefficient, Literal, Vector, on_side, opposite
from cython.cimports.fzn_backend.reals.arithmetic.records import (
    AT_MOST,
    DIV,
    ENVELOPE,
    POW,
    TIMES,
    RowFacts,
    Step,
    ratio,
)
from cython.cimports.libc.math import INFINITY, fabs

from fzn_backend.reals.arithmetic.elementary import curvature, first_derivative, function_value
from fzn_backend.reals.arithmetic.rounding import clamped
from fzn_backend.reals.relaxation.program import RealProgram


class Envelopes:
    steps: Vector[Step]  # the functions, over columns
    cells: Vector[Coefficient]  # of the cut in hand

    def __init__(self, program: RealProgram, functions: list[tuple[int, int, int, int]]) -> None:
        """Each function is its kind, and the variables of its result and of its operands."""
        self.program = program
        self.box, self.trail, columns = self.program.box, self.program.box.trail, self.program.columns
        for kind, result, left, right in functions:
            self.steps.push_back(Step(kind, columns[result], columns[left], columns[right]))

    def violation(self, step: Step) -> float:
        """At the program's solution, in the simplex's units, and at most 1e9."""
        value = function_value(step.kind, self.program.value(step.left), self.program.value(step.right))
        distance = ratio(fabs(value - self.program.value(step.result)), self.program.units[step.result])
        return distance if distance < 1e9 else 1e9

    def separate(self) -> bool:
        """Whether it has found any cut."""
        self.program.simplex.add_effort(20 * self.steps.size())
        for step in self.steps:
            if self.violation(step) > 1e-9:
                if step.kind == TIMES:
                    self.cut_product(step.result, step.left, step.right)
                elif step.kind == DIV:
                    self.cut_product(step.left, step.result, step.right)
                else:
                    self.cut_curve(step)
        return self.program.has_changed

    def cut_product(self, product: int, left: int, right: int) -> None:
        """The distances of the two factors from a bound each have a product that is not negative."""
        for corner in range(4):
            first = on_side(self.program.variables[left], corner & 1)
            second = on_side(self.program.variables[right], corner >> 1)
            first_sign, second_sign = 1.0 - 2 * (corner & 1), 1.0 - 2 * (corner >> 1)
            self.cells.clear()
            self.cells.push_back((product, -first_sign * second_sign))
            self.cells.push_back((left, first_sign * self.box.least(second)))
            self.cells.push_back((right, second_sign * self.box.least(first)))
            limit = self.box.least(first) * self.box.least(second)
            error = 2e-16 * fabs(limit) + 1e-300
            self.offer(limit, error, (first, self.trail.lower[first]), (second, self.trail.lower[second]), 0.0)

    def cut_curve(self, step: Step) -> int:
        """The errors allow for an exponent whose last digits are unknown."""
        kind, variable = step.kind, self.program.variables[step.left]
        least, exponent = self.box.root_span(self.program.variables[step.right] if kind == POW else 0)
        if not exponent - least <= 1e-13 * fabs(exponent) < 1e-10:
            return 0
        exactness = 1e-14 if least == exponent else 1e-10 * fabs(exponent)
        low, high = self.box.span(variable)
        point = clamped(self.program.value(step.left), low, high)
        sign = 1 if function_value(kind, point, exponent) > self.program.value(step.result) else -1
        shape = sign * curvature(kind, (low, high), exponent)
        first, second = (variable, self.trail.lower[variable]), (opposite(variable), -self.trail.upper(variable))
        if shape > 0:
            flatter = clamped(1.0 if point == 0 or low >= 0 else -1.0 if high <= 0 else 0.0, low, high)
            flatter = 0.5 * (low + high) if flatter == point and high - low < 1e300 else flatter
            steepest = 1e6 * self.program.units[step.result] / self.program.units[step.left]
            for tries in range(30):
                slope = sign * first_derivative(kind, point, exponent)
                if fabs(slope) <= steepest or tries == 29:
                    break
                point += (flatter - point) * (0.5 if fabs(point - flatter) > 1 else 1e-4 * (1 << tries // 3))
            value = sign * function_value(kind, point, exponent)
            limit, size = slope * point - value, fabs(slope * point) + fabs(value)
            if sign * curvature(kind, self.box.root_span(variable), exponent) > 0:
                first = second = (0, 0)
        else:
            start, end = sign * function_value(kind, low, exponent), sign * function_value(kind, high, exponent)
            slope = ratio(end - start, high - low)
            limit = max(slope * low - start, slope * high - end)
            size = fabs(start) + fabs(end) + fabs(slope) * (fabs(low) + fabs(high))
        if shape and size < 1e300:
            self.cells.clear()
            self.cells.push_back((step.result, -1.0 * sign))
            self.cells.push_back((step.left, slope))
            self.offer(limit, 2 * exactness * size + 1e-300, first, second, exactness)
        return 0

    def offer(self, limit: float, limit_error: float, first: Literal, second: Literal, error: float) -> None:
        """It is added if it is violated, and the simplex can be trusted with it."""
        excess, unit = -limit, 0.0
        for cell in self.cells:
            excess += cell[1] * self.program.value(cell[0])
            unit = max(unit, fabs(cell[1]) * self.program.units[cell[0]])
        is_sound = unit <= 1e7 * self.program.units[self.cells[0][0]] and fabs(limit) < 1e13 * unit
        if is_sound and excess > 2 * self.program.simplex.tolerance * unit + 2 * limit_error:
            row = self.program.add_row(self.cells, -INFINITY, limit)
            self.program.describe(row, RowFacts(ENVELOPE, AT_MOST, limit_error, error), first, second)
