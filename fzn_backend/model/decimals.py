"""The number that a float literal stands for, and the values that a list of ranges does.

The compiler computes in doubles and prints 16 digits. So a long literal may be a simple number with rounding errors,
or a number that someone has put just beside a simple one. Its digits nearly always tell which.
"""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from math import isfinite, log10, remainder, sqrt, ulp
from typing import NamedTuple

PRINTED_DIGITS = 16
SHORT_DIGITS = 12  # a literal of no more is never taken for a rounded one
WRITTEN_DIGITS = 14  # nor is one of this many, unless its digits show that
PLAUSIBLE, CERTAIN = 1e-3, 1e-6  # chances that an arbitrary number lies so near such a simple one
# The relative errors that the compiler's arithmetic often leaves, and that it may leave.
USUAL_NOISE, MOST_NOISE = 1e-12, 1e-8
# Relative to the numbers that it is made of, a result may be off by this much through rounding alone.
ROUNDING = 2e-14
MOST_ROUNDING = 1e-10  # relative to a term, in which steep functions may have magnified that
USUAL_CANCELLATION = 100  # in units of the last printed digit
COARSEST_GRAIN = 1e-5  # the last binary digit of about 1e11; a coarser one is part of the number as it is meant
LEAST_OFFSET = Fraction(1, 10**12)  # less than this in the last digit is nobody's choice
WIDEST_HOLE = 12  # in steps from one float to the next: the compiler takes one to each side, and then prints 16 digits


class Meaning(NamedTuple):
    meant: Fraction
    is_exact: bool = True  # otherwise it has been rounded from a number that is not simple, such as a root
    error: float = 0.0  # how far rounding may have moved it
    doubt: float = 0.0  # how far away another plausible reading lies


@lru_cache(maxsize=4096)
def reading_of(literal: float) -> Meaning:
    """0.3333333333333333 is 1/3 and 67.88999999989755 is 67.89, but 2499.9999999999 is itself."""
    decimal = Decimal(repr(literal)).normalize()
    written, digits = Fraction(decimal), len(decimal.as_tuple().digits)
    if digits <= SHORT_DIGITS or (written.denominator == 1 and abs(literal) < 2**53):
        return Meaning(written)
    unit, size = 10.0 ** (decimal.adjusted() + 1 - PRINTED_DIGITS), abs(literal)
    error = unit / 2 + 2 * ulp(literal)
    if written.denominator == 1 or unit < 1e-290:
        return Meaning(written, error=error)
    cancelled = _cancellation(literal, unit)
    near = _simple_numbers(written, unit, max(error, cancelled, MOST_NOISE * size))
    simple, chance = min(near, key=lambda found: found[0].denominator, default=(written, 1.0))
    distance = 0.0 if simple is written else float(abs(written - simple))
    if chance <= PLAUSIBLE and distance <= error:
        return Meaning(simple, error=error + distance)

    # A number such as 1 - 2^-20 has few binary digits without any cancellation.
    is_cancelled = 0 < distance <= cancelled and (float(simple) != simple or distance <= MOST_NOISE * size / 100)
    is_noise = is_cancelled or (chance <= CERTAIN and distance <= USUAL_NOISE * size)
    offset = _power_of_ten(round(log10(distance or unit)))  # as `x + 1e-10 <= y` leaves
    is_last_digit = offset < 2 * unit
    is_offset = abs(distance - offset) <= min(error, distance / 10) and not (is_last_digit and offset < LEAST_OFFSET)
    if is_offset or (digits <= WRITTEN_DIGITS and distance):
        if is_noise if is_last_digit else is_cancelled:
            return Meaning(simple, error=ulp(literal), doubt=max(distance, cancelled))
        stated = simple + (offset if written > simple else -offset) if is_offset else written
        return Meaning(stated, error=error)
    if is_noise:
        return Meaning(simple, error=error + max(distance, cancelled))
    if cancelled <= USUAL_CANCELLATION * unit:
        return Meaning(written, digits <= WRITTEN_DIGITS, max(error, cancelled), distance)
    return Meaning(written, False, error, max(distance, min(cancelled, MOST_NOISE * max(size, 1))))


@cache
def _power_of_ten(exponent: int) -> Fraction:
    return Fraction(10) ** exponent


def fraction_of(literal: float) -> Fraction:
    return reading_of(literal).meant


def _cancellation(literal: float, unit: float) -> float:
    """Its error if it is a difference of much larger numbers, and so has only their binary digits."""
    grain = ulp(literal)
    while grain < abs(literal) and abs(remainder(literal, 2 * grain)) <= (unit + ulp(literal)) / 2:
        grain *= 2
    return 2 * grain if grain < COARSEST_GRAIN else 0.0


def _simple_numbers(value: Fraction, unit: float, reach: float) -> Iterator[tuple[Fraction, float]]:
    """The decimals and the convergents within reach, each with the chance that so simple a one lies so near."""
    top, bottom = value.as_integer_ratio()
    places = range(max(-round(log10(unit)) - PRINTED_DIGITS - 1, 0), -round(log10(unit)) - 2)
    # Only one whose further digits begin with zeros or nines can be plausible.
    powers = [power for place in places if (top * (power := 10**place) + bottom // 1000) % bottom <= bottom // 400]
    decimals = [(power, (2 * top * power + bottom) // (2 * bottom), power) for power in powers]
    fractions = [(denominator**2, numerator, denominator) for numerator, denominator in _convergents(top, bottom, unit)]
    for density, numerator, denominator in decimals + fractions:
        distance = abs(top * denominator - numerator * bottom) / (bottom * denominator)
        if numerator and distance <= reach and density <= PLAUSIBLE / max(2 * distance, unit):
            yield Fraction(numerator, denominator), density * max(2 * distance, unit)


def _convergents(top: int, bottom: int, unit: float) -> Iterator[tuple[int, int]]:
    """Those of the continued fraction that may be plausible: they are simple, and come before a large term."""
    last_top, last_bottom, numerator, denominator, most = 0, 1, 1, 0, sqrt(PLAUSIBLE / unit) + 1
    while bottom and denominator <= most:
        whole, top, bottom = top // bottom, bottom, top % bottom
        last_top, numerator = numerator, whole * numerator + last_top
        last_bottom, denominator = denominator, whole * denominator + last_bottom
        if top >= 1000 * bottom:
            yield numerator, denominator


def read_domain(ends: list[float]) -> tuple[list[tuple[float, float]], list[Fraction]]:
    """Its ranges, and the single values that are missing from them.

    The compiler writes `x != 2.0` as two ranges that end at the floats next to 2.0, which may both be printed as 2.0.
    """
    ranges: list[tuple[float, float]] = []
    holes: list[Fraction] = []
    for low, high in zip(ends[::2], ends[1::2], strict=False):
        first, last = ranges[-1] if ranges else (low, low)
        if first < last and low < high and isfinite(low) and 0 <= low - last <= WIDEST_HOLE * ulp(low):
            middle = (last + low) / 2
            shortened = (float(f"{middle:.{digits}g}") for digits in range(1, PRINTED_DIGITS))
            holes.append(fraction_of(next((short for short in shortened if last <= short <= low), middle)))
            low = ranges.pop()[0]
        ranges.append((low, high))
    return ranges, holes
