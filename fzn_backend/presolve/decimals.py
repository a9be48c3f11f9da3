"""The fraction that a float literal stands for."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import floor

MOST_WRITTEN_DIGITS = 12  # a literal of no more means itself; a longer one has been rounded
LAST_PLACE = 15  # the significant digit that every version of MiniZinc prints
UNITS = 4  # of that place
# The compiler's own subtractions lose more digits: 100.1 - 100 arrives as 0.0999999999999943.
CANCELLED_UNITS, SIMPLE_DENOMINATOR = 400, 10_000


@lru_cache(maxsize=4096)
def fraction_of(literal: float) -> Fraction:
    """The simplest one within a few units of the last place: 0.4 is 2/5, and 0.333333333333333 is 1/3."""
    decimal = Decimal(repr(literal)).normalize()
    exact, digits = Fraction(decimal), len(decimal.as_tuple().digits)
    if digits <= MOST_WRITTEN_DIGITS or exact.denominator == 1:
        return exact
    unit = Fraction(10) ** (decimal.adjusted() + 1 - LAST_PLACE)
    loose = _simplest_near(exact, CANCELLED_UNITS * unit)
    is_noise = digits >= LAST_PLACE - 1 and loose.denominator <= SIMPLE_DENOMINATOR and abs(exact) < SIMPLE_DENOMINATOR
    return loose if is_noise else _simplest_near(exact, UNITS * unit)


def _simplest_near(value: Fraction, distance: Fraction) -> Fraction:
    magnitude = _simplest_between(abs(value) - distance, abs(value) + distance)
    return magnitude if value > 0 else -magnitude


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """By the continued fraction that the two positive ends have in common."""
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(round((low + high) / 2) if high - low > 1 and whole > 10**12 else whole + (whole < low))
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))
