"""The nonlinear functions of FlatZinc: their values, derivatives by the left operand, domains and shapes."""

from __future__ import annotations

from cython.cimports.fzn_backend.reals.arithmetic.records import (
    ACOS,
    ACOSH,
    ASIN,
    ASINH,
    ATAN,
    ATANH,
    COS,
    COSH,
    DIV,
    EXP,
    LN,
    LOG2,
    LOG10,
    POW,
    SIN,
    SINH,
    SQRT,
    TAN,
    TANH,
    TIMES,
    Span,
    ratio,
)
from cython.cimports.libc import math as libm
from cython.cimports.libc.math import INFINITY

FUNCTION_NAMES = "times div pow exp ln log2 log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
FUNCTION_KINDS = {name: kind for kind, name in enumerate(FUNCTION_NAMES.split())}


def function_value(kind: int, left: float, right: float) -> float:
    """It is not finite where the function has no value."""
    if kind <= POW:
        return left * right if kind == TIMES else ratio(left, right) if kind == DIV else libm.pow(left, right)
    if kind == EXP:
        return libm.exp(left)
    if kind <= LOG10:
        return libm.log(left) if kind == LN else libm.log2(left) if kind == LOG2 else libm.log10(left)
    if kind == SQRT:
        return libm.sqrt(left)
    if kind <= TAN:
        return libm.sin(left) if kind == SIN else libm.cos(left) if kind == COS else libm.tan(left)
    if kind <= ATAN:
        return libm.asin(left) if kind == ASIN else libm.acos(left) if kind == ACOS else libm.atan(left)
    if kind <= TANH:
        return libm.sinh(left) if kind == SINH else libm.cosh(left) if kind == COSH else libm.tanh(left)
    return libm.asinh(left) if kind == ASINH else libm.acosh(left) if kind == ACOSH else libm.atanh(left)


def first_derivative(kind: int, left: float, right: float) -> float:
    if kind <= POW:
        return right if kind == TIMES else ratio(1, right) if kind == DIV else right * libm.pow(left, right - 1)
    if kind == EXP:
        return libm.exp(left)
    if kind <= LOG10:
        return ratio(1, left * (1.0 if kind == LN else libm.log(2) if kind == LOG2 else libm.log(10)))
    if kind == SQRT:
        return ratio(0.5, libm.sqrt(left))
    if kind <= TAN:
        return libm.cos(left) if kind == SIN else -libm.sin(left) if kind == COS else libm.pow(libm.cos(left), -2)
    if kind <= ACOS:
        return ratio(1.0 if kind == ASIN else -1.0, libm.sqrt((1 - left) * (1 + left)))
    if kind == ATAN:
        return ratio(1, 1 + left * left)
    if kind <= TANH:
        return libm.cosh(left) if kind == SINH else libm.sinh(left) if kind == COSH else libm.pow(libm.cosh(left), -2)
    if kind == ATANH:
        return ratio(1, (1 - left) * (1 + left))
    return ratio(1, libm.sqrt(left * left + 1 if kind == ASINH else (left - 1) * (left + 1)))


def second_derivative(kind: int, left: float, right: float) -> float:
    if kind <= POW:
        return right * (right - 1) * libm.pow(left, right - 2) if kind == POW else 0.0
    value, slope = function_value(kind, left, right), first_derivative(kind, left, right)
    if kind in (EXP, SINH, COSH):
        return value
    if kind <= SQRT:
        return ratio(-slope, 2 * left if kind == SQRT else left)
    if kind <= COS:
        return -value
    if kind in (TAN, TANH):
        return (2 if kind == TAN else -2) * value * slope
    if kind in (ATAN, ATANH):
        return (2 if kind == ATANH else -2) * left * slope * slope
    return (1 if kind <= ACOS else -1) * left * slope * slope * slope


def function_domain(kind: int) -> Span:
    """Of the left operand, with the ends that it only comes near."""
    if kind in (ASIN, ACOS, ATANH):
        return -1.0, 1.0
    return 1.0 if kind == ACOSH else 0.0 if LN <= kind <= SQRT else -INFINITY, INFINITY


def curvature(kind: int, operand: Span, exponent: float) -> int:
    """1 if the function of one variable is convex on that span, -1 if it is concave, and else 0."""
    low, high = operand
    side = 1 if low >= 0 else -1 if high <= 0 else 0
    if kind == POW:
        bend = 1 if exponent * (exponent - 1) > 0 else -1
        if libm.fmod(exponent, 2) == 0:
            return 1 if exponent > 0 or side else 0
        return bend * side
    if kind in (EXP, COSH):
        return 1
    if kind <= SQRT or kind == ACOSH:
        return -1
    if kind > TAN:
        return side if kind in (SINH, ASIN, ATANH) else -side
    if not high - low < 1.5 * (1 if kind == TAN else 2):  # in less than that, the sign changes at most once
        return 0
    first, last = second_derivative(kind, low, 0), second_derivative(kind, high, 0)
    return 1 if min(first, last) >= 0 else -1 if max(first, last) <= 0 else 0
