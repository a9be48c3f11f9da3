"""Recovers a `!=` that the compiler has turned into a bound, one double inside the value that it rules out.

Rounding leaves such bounds too, and far more often. So we repeat the compiler's arithmetic on the variable's
definition, and see a `!=` only if that reaches the value and cannot have given the bound. Where the definition goes
beyond the value, the bound is the modeller's: a `!=` on a declared bound, or a limit with a rounding error.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import reduce
from itertools import product
from math import inf, isfinite, nextafter
from typing import Any

from fzn_backend.model.data import Constraint, FloatVariable, Model
from fzn_backend.model.decimals import MOST_NOISE, PRINTED_DIGITS, fraction_of
from fzn_backend.model.presolve.float_forms import DOUBTFUL_LESS, SIGNATURES

CORNERS = {"float_times": operator.mul, "float_div": operator.truediv}


def open_bounds(model: Model) -> Iterator[Constraint]:
    """The strict inequalities that such bounds stand for. It moves those bounds to the values themselves."""
    # For each such end, what the compiler may have worked out for it.
    suspects: dict[tuple[FloatVariable, int], list[float]] = {
        (variable, side): []
        for variable, side in product(model.floats, (-1, 1))
        if variable.low < variable.high and _next_value(_ends(variable)[side > 0], side) is not None
    }
    if not suspects:
        return
    for constraint in model.float_constraints:
        for suspect in product(_defined_by(constraint), (-1, 1)):
            if suspect in suspects:
                suspects[suspect] += _compiled(constraint, *suspect)
    for (variable, side), results in suspects.items():
        end = _ends(variable)[side > 0]
        value = _next_value(end, side) or 0.0
        if name := _relation(end, value, set(map(_printed, results))):
            variable.low, variable.high = (value, variable.high) if side < 0 else (variable.low, value)
            yield Constraint(name, (value, variable) if side < 0 else (variable, value))


def _relation(end: float, value: float, results: set[float]) -> str:
    """The name of the constraint that this end stands for, if any."""
    if value == 0 or (_printed(value) in results and end not in results):  # no rounding leaves the least double
        return "float_lt"
    is_derived = any(_is_near(result, value) for result in results)
    is_round = float(f"{value:.1g}") == value  # as declared bounds are, and computed limits seldom
    return DOUBTFUL_LESS if is_round and not is_derived else ""


def _is_near(result: float, value: float) -> bool:
    return abs(result - value) <= MOST_NOISE * max(abs(value), 1)


def _next_value(end: float, side: int) -> float | None:
    """The simple number that lies one double beyond this end, if there is one."""
    if not isfinite(end):
        return None
    value = 0.0 if end == nextafter(0.0, -side * inf) else float(fraction_of(end))
    return value if _printed(value) != end == _printed(nextafter(value, -side * inf)) else None


def _printed(value: float) -> float:
    return float(f"{value:.{PRINTED_DIGITS}g}")


def _ends(term: Any) -> tuple[float, float]:
    return (term.low, term.high) if isinstance(term, FloatVariable) else (term, term)


def _defined_by(constraint: Constraint) -> list[FloatVariable]:
    kinds = SIGNATURES[constraint.name].split()
    terms = [constraint.arguments[kinds.index("=F")]] if "=F" in kinds else []
    terms = constraint.arguments[1] if constraint.name == "float_lin_eq" else terms
    return [term for term in terms if isinstance(term, FloatVariable)]


def _compiled(constraint: Constraint, variable: FloatVariable, side: int) -> list[float]:
    name, arguments, end = constraint.name, constraint.arguments, _ends(variable)[side > 0]
    if name == "float_lin_eq":
        operands = [term for term in arguments[1] if term is not variable]
        found = _summed(constraint, variable, side)
    elif name in CORNERS and (name == "float_times" or not _ends(arguments[1])[0] <= 0 <= _ends(arguments[1])[1]):
        operands = list(arguments[:2])
        corners = [CORNERS[name](*corner) for corner in product(*map(_ends, operands))]
        found = [max(corners) if side > 0 else min(corners)]
    elif name.endswith(("_element", "mum", "_min", "_max", "_abs")):  # these copy a bound of an operand
        operands = arguments[1] if name.startswith("array") else list(arguments[:-1])
        copies = [bound for operand in operands for bound in _ends(operand)]
        return copies + [-bound for bound in copies if name == "float_abs"]
    else:  # a `!=` on an integer stays one, and other functions reach a simple number only by chance
        return [end]
    # The bounds of the operands may hide errors too, unless they have few binary digits.
    is_known = all(_has_few_bits(bound) for operand in operands for bound in _ends(operand))
    return found if is_known or not any(_is_near(result, end) for result in found) else [end]


def _summed(constraint: Constraint, variable: FloatVariable, side: int) -> list[float]:
    weights, terms, limit = constraint.arguments
    divisor = sum(weight for weight, term in zip(weights, terms, strict=True) if term is variable)
    if abs(divisor) != 1:
        return []
    parts = [(divisor * limit, 1.0)]
    for weight, term in zip(weights, terms, strict=True):
        if weight and term is not variable:
            parts.append((-divisor * weight, _ends(term)[-divisor * weight * side > 0]))

    # The compiler starts with the constant and goes either way. Printing may have hidden errors in its factors.
    totals: list[float] = []
    for steps in range(-2, 3):
        constant, *others = [_moved(factor, steps if bound > 0 else -steps) * bound for factor, bound in parts]
        totals += reduce(operator.add, others, constant), reduce(operator.add, others[::-1], constant)
    return totals


def _moved(literal: float, steps: int) -> float:
    """The double that it means, moved by up to so many steps while it is printed alike."""
    meant = fraction_of(literal)
    value = float(meant) if _printed(float(meant)) == literal else literal
    if _has_few_bits(literal) or abs(meant.numerator) == 1:  # as dividing by a whole number leaves
        return value
    for _ in range(abs(steps)):
        if _printed(moved := nextafter(value, steps * inf)) == literal:
            value = moved
    return value


def _has_few_bits(number: float) -> bool:
    return (4096 * number) % 1 == 0
