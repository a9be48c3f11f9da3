"""Reals as functions of the few that are free, once the integers are fixed: their values, and their gradients.

A constraint that defines nothing is a further slot, whose bounds are narrower than its values.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Coefficient, Vector
from cython.cimports.fzn_backend.reals.arithmetic.records import DIV, POW, SUM, TIMES, Span, Step, ratio
from cython.cimports.libc import math as libm
from cython.cimports.libc.math import INFINITY, fabs, floor

from fzn_backend.reals.arithmetic.elementary import first_derivative, function_domain, function_value
from fzn_backend.reals.arithmetic.rounding import clamped


class RealNetwork:
    values: Vector[float]  # for each slot
    lows: Vector[float]
    highs: Vector[float]
    steps: Vector[Step]  # in order; the operands of a sum are where its cells start and end
    cells: Vector[Coefficient]
    free: Vector[int]
    gradients: Vector[Vector[Coefficient]]  # for each slot, by the places of the free ones
    scratch: Vector[float]
    touched: Vector[int]
    effort: int

    def __init__(self, count: int, free: list[int]) -> None:
        self.free = free
        self.scratch.resize(self.free.size())
        for _ in range(count):
            self.add_slot(-INFINITY, INFINITY)
        for place in range(self.free.size()):
            self.gradients[self.free[place]].push_back((place, 1.0))

    def add_slot(self, low: float, high: float) -> int:
        self.values.push_back(0.0)
        self.lows.push_back(low)
        self.highs.push_back(high)
        self.gradients.emplace_back()
        return self.values.size() - 1

    def add_sum(self, result: int, cells: list[Coefficient]) -> None:
        self.steps.push_back(Step(SUM, result, self.cells.size(), self.cells.size() + len(cells)))
        for cell in cells:
            self.cells.push_back(cell)

    def add_function(self, kind: int, result: int, left: int, right: int) -> None:
        self.steps.push_back(Step(kind, result, left, right))

    def load(self, values: list[float], spans: list[Span]) -> None:
        """Set the values and the bounds of the first slots."""
        for slot in range(len(values)):
            self.values[slot] = values[slot]
            self.lows[slot], self.highs[slot] = spans[slot]

    def evaluate(self) -> bool:
        """False if something has no value. A sum that cancels to within its rounding errors is zero."""
        self.effort += 8 * self.steps.size() + self.cells.size()
        for step in self.steps:
            if step.kind == SUM:
                value, size = 0.0, 0.0
                for place in range(step.left, step.right):
                    term = self.cells[place][1] * self.values[self.cells[place][0]]
                    value, size = value + term, size + fabs(term)
                value = 0.0 if fabs(value) < 4e-16 * size else value
            else:
                value = self.apply(step)
            if not fabs(value) < INFINITY:
                return False
            self.values[step.result] = value
        return True

    def apply(self, step: Step) -> float:
        """Rounding may have put an operand just outside the function's domain. The check of a point tells how far."""
        low, high = function_domain(step.kind)
        left, right = clamped(self.values[step.left], low, high), self.values[step.right]
        if step.kind == POW and left < 0:
            if fabs(right - floor(right + 0.5)) <= 1e-13 * fabs(right):
                self.values[step.right] = floor(right + 0.5)
                left, right = self.values[step.left], self.values[step.right]  # which may be the same slot
            else:
                left = max(left, self.lows[step.left])
        return function_value(step.kind, left, right)

    def jacobian(self, slots: list[int]) -> list[list[Coefficient]]:
        """The gradients of these slots, at the values of the last evaluation."""
        self.differentiate()
        return [self.gradients[slot] for slot in slots]

    def sizes(self, values: list[float]) -> list[float]:
        """For the first slots, at these values: how much each would change if all that it comes from were doubled."""
        sizes = [fabs(value) for value in values] + [0.0] * (self.values.size() - len(values))
        for slot in range(len(values)):
            self.values[slot] = values[slot]
        for step in self.steps:
            if step.kind == SUM:
                size = 0.0
                for place in range(step.left, step.right):
                    size += fabs(self.cells[place][1]) * sizes[self.cells[place][0]]
            else:
                first, second = self.slopes(step)
                size = fabs(first) * sizes[step.left] + fabs(second) * sizes[step.right]
            sizes[step.result] = max(sizes[step.result], size)
        return sizes[: len(values)]

    def slopes(self, step: Step) -> Span:
        """By the left operand and by the right. A slope that is infinite or undefined counts as zero."""
        left, right, value = self.values[step.left], self.values[step.right], self.values[step.result]
        first, second = first_derivative(step.kind, left, right), 0.0
        if step.kind <= DIV:
            second = left if step.kind == TIMES else ratio(-value, right)
        elif step.kind == POW:
            second = value * libm.log(left)
        return first if fabs(first) < 1e150 else 0.0, second if fabs(second) < 1e150 else 0.0

    def differentiate(self) -> None:
        for step in self.steps:
            if step.kind == SUM:
                for place in range(step.left, step.right):
                    self.gather(self.cells[place][0], self.cells[place][1])
            else:
                first, second = self.slopes(step)
                self.gather(step.left, first)
                self.gather(step.right, second)
            self.gradients[step.result].clear()
            for place in self.touched:
                self.gradients[step.result].push_back((place, self.scratch[place]))
                self.scratch[place] = 0.0
            self.touched.clear()

    def gather(self, slot: int, weight: float) -> None:
        self.effort += 4 + self.gradients[slot].size()
        for cell in self.gradients[slot]:
            if self.scratch[cell[0]] == 0:
                self.touched.push_back(cell[0])
            self.scratch[cell[0]] = self.scratch[cell[0]] + weight * cell[1] or 1e-300
