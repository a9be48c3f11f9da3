"""Arithmetic that rounds in a chosen direction, and not at all where the result is a double.

The error of each operation is itself a double, whose sign says which way the processor has rounded.

Source: Ogita, Rump and Oishi, "Accurate sum and dot product", SIAM Journal on Scientific Computing 26, 2005.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.reals.arithmetic.records import ratio
from cython.cimports.libc.math import INFINITY, fabs, fma, nextafter


def below(value: float) -> float:
    return nextafter(value, -INFINITY)


def above(value: float) -> float:
    return nextafter(value, INFINITY)


def sum_down(first: float, second: float) -> float:
    total = first + second
    part = total - first
    return total if (first - (total - part)) + (second - part) >= 0 else below(total)


def sum_up(first: float, second: float) -> float:
    return -sum_down(-first, -second)


def product_down(first: float, second: float) -> float:
    """Zero times an infinite end is zero."""
    if first == 0 or second == 0:
        return 0.0
    product = first * second
    if fabs(product) > 1e-290 and fma(first, second, -product) >= 0:  # the error of a smaller one might underflow
        return product
    return max(below(product), 0.0) if (first > 0) == (second > 0) else below(product)


def product_up(first: float, second: float) -> float:
    return -product_down(-first, second)


def quotient_down(dividend: float, divisor: float) -> float:
    """The divisor is not negative. At zero or infinity, the result is the limit, taking the dividend as fixed."""
    if dividend == 0 or divisor == INFINITY:
        return 0.0
    quotient = ratio(dividend, fabs(divisor))
    if fabs(dividend) > 1e-290 and fma(quotient, divisor, -dividend) <= 0:
        return quotient
    return max(below(quotient), 0.0) if dividend > 0 else below(quotient)


def clamped(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
