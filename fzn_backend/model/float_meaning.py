"""What the floats of a model mean, in exact fractions. Like meaning.py, this shares no code with what it checks."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import isfinite

from fzn_backend.light_typing import Any
from fzn_backend.model.data import Constraint, FloatVariable, Model, Term, Variable
from fzn_backend.model.decimals import fraction_of, is_rounded, read_domain

Values = Sequence[Fraction]

# How far a value may lie beyond a bound, which the compiler may have worked out in floating point.
ROUNDED_TOLERANCE = 1e-9  # relative to that bound, if it has many digits
CANCELLED_TOLERANCE = 1e-14  # relative to the largest float of the solution


def _element(index: int, entries: Values, result: Fraction) -> bool:
    return 1 <= index <= len(entries) and entries[index - 1] == result


def _linear(relation: Callable[[Any, Any], bool]) -> Callable[[Values, Values, Fraction], bool]:
    return lambda factors, values, total: relation(sum(map(operator.mul, factors, values)), total)


RELATIONS = {"eq": operator.eq, "ne": operator.ne, "le": operator.le, "lt": operator.lt}
MEANINGS: dict[str, Callable[..., object]] = {
    **{f"float_{name}": relation for name, relation in RELATIONS.items()},
    **{f"float_lin_{name}": _linear(relation) for name, relation in RELATIONS.items()},
    "int2float": operator.eq,
    "float_plus": lambda a, b, result: a + b == result,
    "float_times": lambda a, b, result: a * b == result,
    "float_div": lambda a, b, result: b != 0 and a == b * result,
    "float_pow": lambda a, b, result: (a != 0 or b >= 0) and Fraction(a) ** b == result,
    "float_abs": lambda a, result: abs(a) == result,
    "float_min": lambda a, b, result: min(a, b) == result,
    "float_max": lambda a, b, result: max(a, b) == result,
    "array_float_minimum": lambda result, values: min(values, default=None) == result,
    "array_float_maximum": lambda result, values: max(values, default=None) == result,
    "array_float_element": _element,
    "array_var_float_element": _element,
}


def find_float_violation(model: Model, value_of: Callable[[Term], int]) -> str | None:
    """In the floats and their constraints as they were read, given the values of the integers."""
    values: dict[FloatVariable, Fraction] = {}
    for variable, (numerator, denominator, divisor) in model.fractions.items():
        if value_of(divisor) == 0:
            return f"{variable.name} is a quotient by zero"
        values[variable] = Fraction(value_of(numerator), denominator * value_of(divisor))
    largest = float(max(map(abs, values.values()), default=0))

    def evaluate(argument: Any) -> Any:
        if isinstance(argument, list):
            return [evaluate(item) for item in argument]
        if isinstance(argument, Variable):
            return value_of(argument)
        if isinstance(argument, FloatVariable):
            return values[argument]
        return fraction_of(argument) if isinstance(argument, float) else argument

    def is_satisfied(constraint: Constraint) -> bool:
        name, arguments = constraint.name, constraint.arguments
        if name == "float_dom":
            return _lies_in(evaluate(arguments[0]), arguments[1], largest)
        operands = list(map(evaluate, arguments))
        if not name.endswith(("_reif", "_imp")):
            return bool(MEANINGS[name](*operands))
        control, holds = bool(operands.pop()), bool(MEANINGS[name.rpartition("_")[0]](*operands))
        return control == holds or (name.endswith("_imp") and holds)

    for variable, value in values.items():
        if not _lies_in(value, [variable.low, variable.high], largest):
            return f"{variable.name} = {float(value)} lies outside its domain"
    for constraint in model.float_constraints:
        if not is_satisfied(constraint):
            return f"the constraint {constraint.name} on line {constraint.line} does not hold"
    return None


def _lies_in(value: Fraction, ends: list[float], largest: float) -> bool:
    def is_within(end: float, side: int) -> bool:
        if not isfinite(end):
            return side * end > 0
        own = ROUNDED_TOLERANCE * abs(end) if is_rounded(end) else 0
        return side * (value - fraction_of(end)) <= own + CANCELLED_TOLERANCE * largest

    ranges, holes = read_domain(ends)
    return value not in holes and any(is_within(low, -1) and is_within(high, 1) for low, high in ranges)
