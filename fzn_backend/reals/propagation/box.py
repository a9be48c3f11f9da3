"""The kernel's bounds as real numbers, for its reals and its integers alike."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    BROAD,
    LARGEST,
    Literal,
    Vector,
    index_of,
    opposite,
    truncate,
)
from cython.cimports.fzn_backend.reals.arithmetic.records import Span
from cython.cimports.libc import math as libm
from cython.cimports.libc.math import INFINITY, fabs, floor

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.model.codes import code_of, least_of
from fzn_backend.reals.arithmetic.rounding import below

SMALL_NARROWINGS = 16  # At one level, a bound of a real moves at most this often without halving its span.


class Box:
    reals: Vector[int]  # for each unsigned variable, whether it is one

    def __init__(self, engine: Engine, reals: list[int]) -> None:
        self.engine = engine
        self.trail = self.engine.trail
        self.count = engine.variable_count()
        self.reals.resize(self.count)
        for variable in reals:
            self.reals[index_of(variable)] = 1

    def is_real(self, variable: int) -> bool:
        return index_of(variable) < self.count and self.reals[index_of(variable)] != 0

    def value_at(self, variable: int, bound: int) -> float:
        """What that lower bound means. The default bound of an integer means nothing."""
        if self.is_real(variable):
            return least_of(bound)
        value = 1.0 * bound
        return -INFINITY if bound <= -LARGEST else below(value) if fabs(value) > 9e15 else value

    def bound_at(self, variable: int, value: float, is_strict: bool) -> int:
        """The lower bound that says that the variable is at least the value, or else greater."""
        if self.is_real(variable):
            code = code_of(value)
            return code | 1 if is_strict else code
        if fabs(value) > 1.0 * LARGEST:
            return LARGEST + 1 if value > 0 else -LARGEST
        return truncate(floor(value)) + 1 if is_strict else truncate(libm.ceil(value))

    def least(self, variable: int) -> float:
        return self.value_at(variable, self.trail.lower[variable])

    def span(self, variable: int) -> Span:
        return self.least(variable), -self.least(opposite(variable))

    def root_span(self, variable: int) -> Span:
        other = opposite(variable)
        return self.value_at(variable, self.trail.root[variable]), -self.value_at(other, self.trail.root[other])

    def root_ceiling(self, variable: int) -> int:
        return -self.trail.root[opposite(variable)]

    def is_worthwhile(self, literal: Literal) -> bool:
        """Narrowing may converge without end. So after some steps at one level, each must halve the span."""
        variable, bound = literal
        if bound <= self.trail.lower[variable]:
            return False
        if bound > self.trail.upper(variable) or (self.trail.width(variable) < BROAD and not self.is_real(variable)):
            return True
        low, high = self.span(variable)
        value = self.value_at(variable, bound)
        if low == -INFINITY or value - low > high - value:
            return True
        position, steps = self.trail.latest[variable], 0
        while position >= 0 and self.trail.entries[position].level == self.trail.level and steps < SMALL_NARROWINGS:
            position, steps = self.trail.entries[position].previous, steps + 1
        return steps < SMALL_NARROWINGS and (value == low or value - low > 1e-12 * fabs(value))
