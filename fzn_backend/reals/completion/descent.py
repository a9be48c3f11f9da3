"""A local optimum of a network, by augmented Lagrangians, which a damped and projected Newton method minimises.

It only suggests a point, which is then checked.

Source: Birgin and Martínez, "Practical augmented Lagrangian methods for constrained optimization", 2014.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.reals.arithmetic.records import DIV, SUM, TIMES, ratio
from cython.cimports.libc import math as libm
from cython.cimports.libc.math import INFINITY, fabs

from fzn_backend.reals.arithmetic.cholesky import solve_definite
from fzn_backend.reals.arithmetic.elementary import second_derivative
from fzn_backend.reals.arithmetic.rounding import clamped
from fzn_backend.reals.completion.network import RealNetwork


class Descent:
    weights: Vector[float]  # for each slot, of the square of its excess; 0 if it is no constraint
    shifts: Vector[float]  # for each slot, its multiplier over its weight and the penalty
    adjoints: Vector[float]  # for each slot, the derivative of the merit by it
    hessian: Vector[float]
    matrix: Vector[float]
    direction: Vector[float]
    start: Vector[float]  # of the step in hand
    moving: Vector[int]  # the places of the free slots that no bound holds back
    end: int
    cost_weight: float
    penalty: float
    damping: float

    def __init__(self, network: RealNetwork, cost: int, sign: float) -> None:
        """It minimises that slot times the sign, which is 0 if any solution will do."""
        self.network, self.cost, self.sign = network, cost, sign

    def run(self, work: int) -> None:
        """From the network's values, which it leaves at the result."""
        self.end = self.network.effort + work
        with cython.nogil:
            self.descend()

    def descend(self) -> int:
        if not self.network.evaluate():
            return 0
        self.network.differentiate()
        self.weights.assign(self.network.values.size(), 0.0)
        self.shifts.assign(self.network.values.size(), 0.0)
        for step in self.network.steps:
            slot = step.result
            if not self.network.gradients[slot].empty():
                size = max(self.steepness(slot), 0.01 * fabs(self.excess(slot)), 1e-12)
                self.weights[slot] = ratio(1, size * size)
        size = max(self.steepness(self.cost), 1e-6 * fabs(self.network.values[self.cost]), 1e-12)
        self.cost_weight = ratio(self.sign, size)
        self.penalty, self.damping, last = 100.0, 1e-3, INFINITY
        while self.penalty < 1e13 and self.network.effort < self.end:
            steps = 0
            while steps < 100 and self.network.effort < self.end and self.improve():
                steps += 1
            change = 0.0
            for slot in range(self.weights.size()):
                if self.weights[slot] > 0:
                    shift = self.excess(slot)
                    change = max(change, fabs(shift - self.shifts[slot]) * libm.sqrt(self.weights[slot]))
                    self.shifts[slot] = shift if self.sign else 0.0
            if (change < 1e-14 and steps < 100) or (not self.sign and change > 0.9 * last):
                break
            if change > 0.1 * last:
                self.penalty *= 10
                for slot in range(self.shifts.size()):
                    self.shifts[slot] *= 0.1
            last, self.damping = change, min(self.damping, 1e-3)
        return 0

    def scale_of(self, place: int) -> float:
        slot = self.network.free[place]
        width = self.network.highs[slot] - self.network.lows[slot]
        return max(fabs(self.network.values[slot]), min(width, 1.0), 1e-100)

    def steepness(self, slot: int) -> float:
        total = 0.0
        for cell in self.network.gradients[slot]:
            total = max(total, fabs(cell[1]) * self.scale_of(cell[0]))
        return total

    def excess(self, slot: int) -> float:
        value = self.network.values[slot] + self.shifts[slot]
        return value - clamped(value, self.network.lows[slot], self.network.highs[slot])

    def merit(self) -> float:
        total = 0.0
        for slot in range(self.weights.size()):
            if self.weights[slot] > 0:
                total += self.weights[slot] * self.excess(slot) * self.excess(slot)
        return 0.5 * self.penalty * total + self.cost_weight * self.network.values[self.cost]

    def add_outer(self, first: int, second: int, weight: float) -> None:
        """The product of the two slots' gradients."""
        size = self.network.free.size()
        if weight != 0 and fabs(weight) < 1e200:
            self.network.effort += self.network.gradients[first].size() * self.network.gradients[second].size() >> 2
            for row in self.network.gradients[first]:
                for column in self.network.gradients[second]:
                    self.hessian[row[0] * size + column[0]] += weight * row[1] * column[1]

    def linearise(self) -> None:
        """The merit's gradient and Hessian. The curvature of a power in its exponent is left out."""
        self.network.differentiate()
        self.hessian.assign(self.network.free.size() * self.network.free.size(), 0.0)
        self.adjoints.assign(self.weights.size(), 0.0)
        self.adjoints[self.cost] = self.cost_weight
        for place in range(self.network.steps.size() - 1, -1, -1):
            step = self.network.steps[place]
            slot, weight = step.result, self.penalty * self.weights[step.result]
            if weight > 0 and (self.excess(slot) != 0 or self.network.lows[slot] == self.network.highs[slot]):
                self.adjoints[slot] += weight * self.excess(slot)
                self.add_outer(slot, slot, weight)
            adjoint = self.adjoints[slot]
            if step.kind == SUM:
                for cell in range(step.left, step.right):
                    self.adjoints[self.network.cells[cell][0]] += adjoint * self.network.cells[cell][1]
                continue
            first, second = self.network.slopes(step)
            self.adjoints[step.left] += adjoint * first
            self.adjoints[step.right] += adjoint * second
            left, right = self.network.values[step.left], self.network.values[step.right]
            self.add_outer(step.left, step.left, adjoint * second_derivative(step.kind, left, right))
            cross = 1.0 if step.kind == TIMES else ratio(-1, right * right) if step.kind == DIV else 0.0
            self.add_outer(step.left, step.right, adjoint * cross)
            self.add_outer(step.right, step.left, adjoint * cross)
            if step.kind == DIV:
                self.add_outer(step.right, step.right, adjoint * ratio(-2 * second, right))

    def find_direction(self) -> bool:
        """False if it needs more damping."""
        count, size = self.moving.size(), self.network.free.size()
        self.matrix.resize(count * count)
        self.direction.resize(count)
        self.network.effort += count * count * (count + 20) >> 5
        for row in range(count):
            place = self.moving[row]
            for column in range(row + 1):
                self.matrix[row * count + column] = self.hessian[place * size + self.moving[column]]
            self.matrix[row * count + row] += ratio(self.damping, self.scale_of(place) * self.scale_of(place))
            self.direction[row] = -self.adjoints[self.network.free[place]]
        return solve_definite(self.matrix, self.direction)

    def move(self, length: float) -> float:
        """Go so far along the direction. Returns the greatest relative change."""
        change = 0.0
        for row in range(self.moving.size()):
            slot, start = self.network.free[self.moving[row]], self.start[row]
            value = start + length * self.direction[row] if length else start
            value = self.network.values[slot] = clamped(value, self.network.lows[slot], self.network.highs[slot])
            change = max(change, ratio(fabs(value - start), fabs(start) + 1e-3 * self.scale_of(self.moving[row])))
        return change

    def improve(self) -> bool:
        """One step. False if it has come to rest."""
        self.linearise()
        self.moving.clear()
        self.start.clear()
        for place in range(self.network.free.size()):
            slot = self.network.free[place]
            value, slope = self.network.values[slot], self.adjoints[slot]
            if (value > self.network.lows[slot] or slope < 0) and (value < self.network.highs[slot] or slope > 0):
                self.moving.push_back(place)
                self.start.push_back(value)
        merit = self.merit()
        while self.damping < 1e20 and self.network.effort < self.end:
            length = 1.0 if self.find_direction() else 0.0
            while length > 0.01:
                change = self.move(length)
                # Near an optimum, the merit is flat to within its rounding errors long before the point is exact.
                allowance = 1e-15 * fabs(merit) if change < 1e-6 else 0.0
                if self.network.evaluate() and (self.merit() < merit + allowance or change == 0):
                    self.damping = max(self.damping * (0.1 if length == 1 else 3.0), 1e-14)
                    return change > 1e-13
                length *= 0.25
            self.move(0.0)
            self.network.evaluate()
            self.damping *= 30
        return False
