"""Mixed-integer rounding of a knapsack, with the divisor and the complements that cut deepest.

Source: Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs", Operations Research 49(3), 2001.
Here all weights are integers, and the rounding is exact.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector, narrow, widen
from cython.cimports.libc.math import floor, sqrt

from fzn_backend.lp.cuts.knapsack import Knapsack
from fzn_backend.lp.cuts.point import TOLERANCE

ROUNDING_DIVISORS = 6  # Mixed-integer rounding tries this many divisors of a row.
FINEST = 3600  # steps of a rounded coefficient, for each unit of the quotient


class Rounding(Knapsack):
    inner: Vector[int]  # the places of the terms that are not zero at the point
    divisors: Vector[int]

    def separate(self) -> bool:
        self.list_divisors()
        best, deepest = 0, 1e-3
        for divisor in self.divisors:
            depth = self.depth(divisor)
            if depth > deepest:
                best, deepest = divisor, depth
        if not best:
            return False
        first = best
        for halvings in range(1, 4):
            depth = self.depth(first >> halvings)
            if depth > deepest:
                best, deepest = first >> halvings, depth
        for place in self.inner:
            if self.keys[place] >= 0:
                self.complement(place)
                depth = self.depth(best)
                if depth > deepest:
                    deepest = depth
                else:
                    self.complement(place)
        return self.round_by(best)

    def list_divisors(self) -> None:
        self.inner.clear()
        self.divisors.clear()
        for place in range(self.weights.size()):
            if self.distances[place] > TOLERANCE:
                self.inner.push_back(place)
                weight = abs(self.weights[place])
                is_new = weight > 1 and self.keys[place] >= 0 and self.divisors.size() < ROUNDING_DIVISORS
                for divisor in self.divisors:
                    is_new = is_new and divisor != weight
                if is_new and not self.is_real(place):
                    self.divisors.push_back(weight)

    def depth(self, divisor: int) -> float:
        """How far the point lies beyond the cut, as far as the inner terms go."""
        fraction = 1.0 * (self.limit % divisor) / divisor if divisor > 1 else 0.0
        if not 0.01 < fraction < 1 - 1e-6:
            return 0.0
        self.point.steps += 1 + (self.inner.size() >> 4)
        excess, norm = -1.0 * (self.limit // divisor), 0.01
        for place in self.inner:
            quotient = 1.0 * self.weights[place] / divisor
            rounded = floor(quotient) + max(quotient - floor(quotient) - fraction, 0.0) / (1 - fraction)
            if self.is_real(place):
                rounded = min(quotient, 0.0) / (1 - fraction)
            excess += rounded * self.distances[place]
            norm += rounded * rounded
        return excess / sqrt(norm)

    def round_by(self, divisor: int) -> bool:
        self.coefficients.copy_from(self.weights)
        limit, has_reals = self.limit, False
        # A weight that falls just short of a multiple is raised to it, and the limit by the most that this adds.
        for place in range(self.weights.size()):
            has_reals = has_reals or self.is_real(place)
            shortfall = -self.weights[place] % divisor
            if 1e4 * shortfall * self.reaches[place] < divisor:
                self.coefficients[place] += shortfall
                limit += shortfall * self.reaches[place]
        remainder = limit % divisor
        # The weights of reals are far below the divisor, so coarser steps would drown them.
        steps = divisor - remainder if has_reals else min(divisor - remainder, FINEST)
        for place in range(self.weights.size()):
            weight = self.coefficients[place]
            part = narrow(widen(steps) * max(weight % divisor - remainder, 0) // (divisor - remainder))
            rounded = steps * (weight // divisor) + part
            self.coefficients[place] = min(weight, 0) if self.is_real(place) else rounded
        self.point.steps += self.weights.size() >> 1
        return self.emit(steps * (limit // divisor))
