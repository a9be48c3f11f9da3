"""Arithmetic on constants that are known only to within an error."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import inf, ulp

from fzn_backend.model.decimals import fraction_of, reading_of
from fzn_backend.model.real_system import Number
from fzn_backend.reals.arithmetic.elementary import FUNCTION_KINDS
from fzn_backend.reals.arithmetic.intervals import function_span, product_span
from fzn_backend.reals.arithmetic.rounding import product_down, product_up, sum_down, sum_up

Span = tuple[float, float]

ZERO, ONE = Number(0.0), Number(1.0)
EVERYTHING = -inf, inf


def exactly(value: Fraction | int) -> Number:
    nearest = float(value)
    return Number(nearest, 0.0 if nearest == value else ulp(nearest))


@lru_cache(maxsize=4096)
def number_of(literal: float) -> Number:
    meant, is_exact, error, doubt = reading_of(literal)
    return Number(float(meant), max(exactly(meant).error, error + doubt * is_exact))


def limit_of(literal: float) -> Number:
    """A doubtful limit stands as it is written, and its error takes in the other reading."""
    _, _, error, doubt = reading_of(literal)
    return Number(literal, error + doubt) if doubt else number_of(literal)


def fraction_within(value: float, error: float) -> Fraction:
    """What a constant of the system means, as far as that can be told."""
    meant = fraction_of(value)
    return meant if abs(meant - Fraction(value)) <= error else Fraction(value)


def span_of(number: Number) -> Span:
    return sum_down(number.value, -number.error), sum_up(number.value, number.error)


def within(span: Span, value: float) -> Number:
    return Number(value, max(sum_up(span[1], -value), sum_up(value, -span[0])))


def plus(first: Number, second: Number) -> Number:
    if first is ZERO:
        return second
    return within(total_span([span_of(first), span_of(second)]), first.value + second.value)


def times(first: Number, second: Number) -> Number:
    if second.error == 0 and abs(second.value) == 1:
        return Number(first.value * second.value, first.error)
    value = first.value * second.value
    if first.error == second.error == 0:
        return within((product_down(first.value, second.value), product_up(first.value, second.value)), value)
    return within(product_span(span_of(first), span_of(second)), value)


def over(dividend: Number, divisor: Number) -> Number:
    span = function_span(FUNCTION_KINDS["div"], span_of(dividend), span_of(divisor))
    return within(span, dividend.value / divisor.value)


def total_span(spans: Iterable[Span]) -> Span:
    low = high = 0.0
    for least, most in spans:
        low, high = sum_down(low, least), sum_up(high, most)
    return low, high
