"""Interval arithmetic: a span that holds every value of a function on the spans of its operands.

The C library's functions are trusted to be right to within eight units of the last place.

Source: Moore, Kearfott and Cloud, "Introduction to interval analysis", 2009.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.reals.arithmetic.records import (
    ATANH,
    COS,
    COSH,
    DIV,
    EXP,
    LN,
    LOG10,
    POW,
    SIN,
    TAN,
    TIMES,
    Span,
)
from cython.cimports.libc import math as libm
from cython.cimports.libc.math import INFINITY, fabs, floor

from fzn_backend.reals.arithmetic.elementary import first_derivative, function_domain, function_value
from fzn_backend.reals.arithmetic.rounding import product_down, quotient_down


def joined(first: Span, second: Span) -> Span:
    return min(first[0], second[0]), max(first[1], second[1])


def widened(first: float, second: float) -> Span:
    """Between two results of the C library. Their signs are right, and a zero is taken to be exact."""
    low, high = min(min(first, second), 1e308), max(max(first, second), -1e308)
    least, most = low - 2e-15 * fabs(low) - 1e-307, high + 2e-15 * fabs(high) + 1e-307
    return max(least, 0.0) if low >= 0 else least, min(most, 0.0) if high <= 0 else most


def product_span(left: Span, right: Span) -> Span:
    low = high = INFINITY
    for corner in range(4):
        first, second = left[0] if corner & 1 else left[1], right[0] if corner & 2 else right[1]
        low, high = min(low, product_down(first, second)), min(high, product_down(-first, second))
    return low, -high


def quotient_span(left: Span, right: Span) -> Span:
    """By the positive part of the divisor."""
    if right[1] <= 0:
        return INFINITY, -INFINITY
    least = max(right[0], 0.0)
    low = quotient_down(left[0], right[1] if left[0] >= 0 else least)
    return low, -quotient_down(-left[1], right[1] if left[1] <= 0 else least)


def power_span(base: Span, exponent: Span) -> Span:
    """Of the part of the base that is not negative. The extremes lie at corners."""
    if base[1] < 0 or (base[1] == 0 and exponent[1] < 0):
        return INFINITY, -INFINITY
    low, high = fabs(max(base[0], 0.0)), fabs(base[1])
    span = widened(libm.pow(low, exponent[0]), libm.pow(high, exponent[0]))
    if exponent[0] < exponent[1]:
        span = joined(span, widened(libm.pow(low, exponent[1]), libm.pow(high, exponent[1])))
    return span[0], max(span[1], 1e-307) if high > 0 else span[1]  # it may have underflowed


def wave_span(kind: int, low: float, high: float) -> Span:
    """Within less than half a period, a sine or cosine has an extreme just if its slope changes sign."""
    if not high - low < 6.3:
        return -1.0, 1.0
    middle = low + 0.5 * (high - low)
    if high - low > 3:
        if not low < middle < high:
            return -1.0, 1.0
        return joined(wave_span(kind, low, middle), wave_span(kind, middle, high))
    least, most = widened(function_value(kind, low, 0), function_value(kind, high, 0))
    first, last = first_derivative(kind, low, 0), first_derivative(kind, high, 0)
    return -1.0 if first < 0 < last else max(least, -1.0), 1.0 if first > 0 > last else min(most, 1.0)


def function_span(kind: int, left: Span, right: Span) -> Span:
    """It is empty if the function has no value there."""
    mirrored = -left[1], -left[0]
    if kind == TIMES:
        return product_span(left, right)
    if kind == DIV:
        return joined(quotient_span(left, right), quotient_span(mirrored, (-right[1], -right[0])))
    if kind == POW:
        span = power_span(left, right)
        if left[0] < 0 and floor(right[1]) >= right[0]:  # a negative base needs a whole exponent
            low, high = power_span(mirrored, right)
            if right[0] < right[1] or libm.fmod(right[0], 2) == 0:
                span = joined(span, (low, high))
            if right[0] < right[1] or libm.fmod(right[0], 2) != 0:
                span = joined(span, (-high, -low))
        return span
    least, most = function_domain(kind)
    low, high = max(left[0], least), min(left[1], most)
    if low > high or (high == least and (LN <= kind <= LOG10 or kind == ATANH)) or (low == most and kind == ATANH):
        return INFINITY, -INFINITY
    if kind in (SIN, COS):
        return wave_span(kind, low, high)
    if kind == TAN and not (high - low < 3 and libm.cos(low) * libm.cos(high) > 0):
        return -INFINITY, INFINITY
    span = widened(function_value(kind, low, 0), function_value(kind, high, 0))
    return 1.0 if kind == COSH and low <= 0 <= high else span[0], max(span[1], 1e-307) if kind == EXP else span[1]
