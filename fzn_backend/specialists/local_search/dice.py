"""Random numbers for compiled code."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, narrow, random_natural, single_bit, widen


class Dice:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def chance(self) -> int:
        """A random number below 2^62."""
        self.state += 1
        return random_natural(self.state) >> 1

    def below(self, count: int) -> int:
        return narrow(widen(self.chance()) * count >> 62)

    def fraction(self) -> float:
        return 1.0 * self.chance() / LARGEST

    def small(self, most: int) -> int:
        """A number from 1 to `most`, for which each count of binary digits is about as likely as another."""
        digits = 1
        while most >> digits:
            digits += 1
        least = single_bit(self.below(digits))
        return least + self.below(min(least, most - least + 1))
