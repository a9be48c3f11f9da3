"""The fraction that a float literal stands for, and the values that a list of ranges does."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import ulp

MOST_WRITTEN_DIGITS = 12  # a literal of no more means itself; a longer one has been rounded
LAST_PLACE = 15  # the significant digit that every version of MiniZinc prints
UNITS = 4  # of that place
# The compiler's own subtractions lose more digits: 100.1 - 100 arrives as 0.0999999999999943.
CANCELLED_UNITS, SIMPLE_DENOMINATOR = 400, 10_000
CHANCE = 1e-3  # about that of an irrational number being taken for a fraction
WIDEST_HOLE = 12  # in steps from one float to the next: the compiler takes one to each side, and then prints 16 digits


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


def is_fraction(literal: float) -> bool:
    """Every number has some fraction that near. This one must be far simpler than chance would have it."""
    denominator = fraction_of(literal).denominator if is_rounded(literal) else 1
    return denominator == 1 or denominator * denominator * Fraction(printing_error(literal)) <= CHANCE


def is_rounded(literal: float) -> bool:
    return _shortened(literal) != literal


def loosened(end: float, side: int) -> Fraction:
    """A bound that admits all that this literal may have been rounded from. The side is -1 for a lower one."""
    meant = fraction_of(end)
    if not is_rounded(end) or meant.denominator <= SIMPLE_DENOMINATOR:
        return meant
    distance = UNITS * Fraction(10) ** (Decimal(end).adjusted() + 1 - LAST_PLACE)
    return _simplest_near(Fraction(end) + side * 2 * distance, distance)


def printing_error(literal: float) -> float:
    """How far a rounded literal may be from the number that the model has."""
    return UNITS * 10.0 ** (Decimal(literal).adjusted() + 1 - LAST_PLACE) + ulp(literal)


def read_domain(ends: list[float]) -> tuple[list[tuple[float, float]], list[Fraction]]:
    """Its ranges, and the single values that are missing from them.

    The compiler writes `x != 2.0` as two ranges that end at the floats next to 2.0, which may both be printed as 2.0.
    """
    ranges: list[tuple[float, float]] = []
    holes: list[Fraction] = []
    for low, high in zip(ends[::2], ends[1::2], strict=False):
        if (
            ranges
            and ranges[-1][0] < ranges[-1][1]
            and low < high
            and 0 <= low - (last := ranges[-1][1]) <= WIDEST_HOLE * ulp(low)
        ):
            middle = (last + low) / 2
            holes.append(fraction_of(short if last <= (short := _shortened(middle)) <= low else middle))
            low = ranges.pop()[0]
        ranges.append((low, high))
    return ranges, holes


def _shortened(literal: float) -> float:
    return float(f"{literal:.{MOST_WRITTEN_DIGITS}g}")


def _simplest_near(value: Fraction, distance: Fraction) -> Fraction:
    magnitude = _simplest_between(abs(value) - distance, abs(value) + distance)
    return magnitude if value > 0 else -magnitude


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """By the continued fraction that the two positive ends have in common. Fractions themselves would be too slow."""
    if low > 10**12 and high - low > 1:
        return Fraction(round((low + high) / 2))
    (low_top, low_bottom), (high_top, high_bottom) = low.as_integer_ratio(), high.as_integer_ratio()
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while True:
        whole, rest = divmod(low_top, low_bottom)
        if not rest or (whole + 1) * high_bottom <= high_top:
            whole += rest > 0
            return Fraction(whole * top + last_top, whole * bottom + last_bottom)
        top, bottom, last_top, last_bottom = whole * top + last_top, whole * bottom + last_bottom, top, bottom
        low_top, low_bottom, high_top, high_bottom = high_bottom, high_top - whole * high_bottom, low_bottom, rest
