"""result = left * right, where nothing is negative, on bounds.

Each bound is explained by the two bounds that it was computed from.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import EARLY, Literal, narrow, on_side, opposite, truncate, widen
from cython.cimports.libc.math import sqrt

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class ProductBounds(Propagator):
    def __init__(self, engine: Engine, left: int, right: int, result: int) -> None:
        super().__init__(engine, EARLY, 12)
        self.left, self.right, self.result = left, right, result
        for variable in (self.left, self.right, self.result):
            self.watch_both(variable)

    def propagate(self) -> bool:
        for side in range(2):
            left, right = self.trail.lower[on_side(self.left, side)], self.trail.lower[on_side(self.right, side)]
            bound = narrow(widen(left) * right) * (1 - 2 * side)
            if bound > self.trail.lower[on_side(self.result, side)]:
                if right != 0 or left == 0:
                    self.trail.because((on_side(self.left, side), left))
                if left != 0:
                    self.trail.because((on_side(self.right, side), right))
                if not self.trail.conclude((on_side(self.result, side), bound)):
                    return False
        if self.left == self.right:
            return self.take_root()
        return self.divide(self.left, self.right) and self.divide(self.right, self.left)

    def present_inequalities(self) -> list[tuple[list[tuple[int, int]], int, list[Literal]]]:
        for factor, other in ((self.left, self.right), (self.right, self.left)):
            value = self.trail.lower[factor]
            if 0 < value == self.trail.upper(factor) and other != self.result:
                return [
                    ([(value, other), (1, opposite(self.result))], 0, [(factor, value)]),
                    ([(value, opposite(other)), (1, self.result)], 0, [(opposite(factor), -value)]),
                ]
        return []

    def divide(self, factor: int, other: int) -> bool:
        low, high = self.trail.lower[other], self.trail.upper(other)
        if high > 0 and widen(self.trail.lower[factor]) * high < self.trail.lower[self.result]:
            bound = (self.trail.lower[self.result] - 1) // high + 1
            self.trail.because((self.result, (bound - 1) * high + 1))
            if bound > 1:
                self.trail.because((opposite(other), -high))
            if not self.trail.conclude((factor, bound)):
                return False
        if widen(self.trail.upper(factor)) * low > self.trail.upper(self.result):
            bound = self.trail.upper(self.result) // low
            self.trail.because((opposite(self.result), narrow(1 - widen(bound + 1) * low)))
            self.trail.because((other, low))
            return self.trail.conclude((opposite(factor), -bound))
        return True

    def take_root(self) -> bool:
        if widen(self.trail.lower[self.left]) * self.trail.lower[self.left] < self.trail.lower[self.result]:
            root = self.floor_root(self.trail.lower[self.result] - 1)
            if not self.trail.imply((self.result, root * root + 1), (self.left, root + 1)):
                return False
        if widen(self.trail.upper(self.left)) * self.trail.upper(self.left) > self.trail.upper(self.result):
            root = self.floor_root(self.trail.upper(self.result))
            return self.trail.imply((opposite(self.result), 1 - (root + 1) * (root + 1)), (opposite(self.left), -root))
        return True

    def floor_root(self, value: int) -> int:
        root = truncate(sqrt(value))
        return root - 1 if root * root > value else root  # rounding may give one too many, but never too few
