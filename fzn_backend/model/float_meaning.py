"""What the floats of a model mean. Like meaning.py, this shares no code with what it checks.

Fractions are checked exactly. A constraint with a real in it, or with a function that has no exact values, may be off
by the tolerance, beside the rounding of its terms. A strict inequality must hold as it stands.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from fzn_backend.model.codes import CODED, float_of
from fzn_backend.model.data import Constraint, FloatVariable, Model, Term, Variable
from fzn_backend.model.decimals import MOST_ROUNDING, ROUNDING, fraction_of, read_domain, reading_of

Values = Sequence[Fraction]


def _element(index: int, entries: Values) -> Fraction:
    if not 1 <= index <= len(entries):
        raise ValueError
    return entries[index - 1]


def _power(base: Fraction, exponent: Fraction) -> Fraction | float:
    return base**exponent.numerator if exponent.denominator == 1 and abs(exponent) <= 64 else math.pow(base, exponent)


CURVES = "exp log2 log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
# Each gives the result, or raises ValueError or an ArithmeticError where there is none.
FUNCTIONS: dict[str, Callable[..., Fraction | float]] = {
    **{f"float_{name}": getattr(math, name) for name in CURVES.split()},
    "float_ln": math.log,
    "int2float": Fraction,
    "float_times": operator.mul,
    "float_div": operator.truediv,
    "float_pow": _power,
    "float_abs": abs,
    "float_min": min,
    "float_max": max,
    "array_float_minimum": min,
    "array_float_maximum": max,
    "array_float_element": _element,
    "array_var_float_element": _element,
}
NEGATIONS = {"eq": "ne", "ne": "eq", "le": "gt", "lt": "ge"}


class FloatValues:
    """The values of a solution's floats, given those of its integers."""

    def __init__(self, model: Model, value_of: Callable[[Term], int]) -> None:
        self.model, self.value_of = model, value_of
        self.largest = 0.0  # the largest of the values, once bounds are checked

    def evaluate(self, argument: Any) -> Any:
        if isinstance(argument, list):
            return [self.evaluate(item) for item in argument]
        if isinstance(argument, Variable):
            return self.value_of(argument)
        if isinstance(argument, FloatVariable):
            numerator, denominator, divisor = self.model.fractions[argument]
            if denominator == CODED:
                return Fraction(float_of(self.value_of(numerator)))
            return Fraction(self.value_of(numerator), denominator * self.value_of(divisor))
        if isinstance(argument, float):  # the reals keep to a doubtful limit as it is written
            return Fraction(argument) if self.model.reals and reading_of(argument).doubt else fraction_of(argument)
        return argument

    def tolerance(self, arguments: Sequence[Any]) -> Fraction:
        """Beside reals, a long literal need not mean a fraction."""
        terms = [term for value in arguments for term in (value if isinstance(value, list) else [value])]
        is_real = any(isinstance(term, FloatVariable) and self.model.fractions[term][1] == CODED for term in terms)
        is_inexact = is_real or any(isinstance(term, float) and _uncertainty(term) for term in terms)
        return Fraction(self.model.reals.tolerance if self.model.reals and is_inexact else 0)

    def satisfy(self, constraint: Constraint) -> bool:
        name, arguments = constraint.name, constraint.arguments
        if name.startswith("sber_on_restart"):
            return True
        if name == "float_dom":
            return self.lies_in(*arguments)
        operands, tolerance = self.evaluate(list(arguments)), self.tolerance(arguments)
        if name in FUNCTIONS:
            result = operands.pop(0 if name.endswith("mum") else -1)
            if self.model.reals and name.endswith(("pow", "ln", *CURVES.split())):
                tolerance = Fraction(self.model.reals.tolerance)
            try:
                return _compare("eq", [Fraction(FUNCTIONS[name](*operands)), -result], tolerance)
            except (ValueError, ArithmeticError):
                return False
        control = operands.pop() if name.endswith(("_reif", "_imp")) else True
        terms = list(map(operator.mul, *operands[:2])) if "_lin_" in name else operands[:-1]
        relation = "eq" if name == "float_plus" else name.removeprefix("float_").removeprefix("lin_")[:2]
        if not control and name.endswith("_imp"):
            return True
        if tolerance:
            tolerance += sum(Fraction(_uncertainty(term)) for term in arguments if isinstance(term, float))
        return _compare(relation if control else NEGATIONS[relation], [*terms, -operands[-1]], tolerance)

    def lies_in(self, term: FloatVariable | float, ends: list[float]) -> bool:
        value: Fraction = self.evaluate(term)
        tolerance = self.tolerance([term])

        def is_within(end: float, side: int) -> bool:
            if not math.isfinite(end):
                return side * end > 0
            # The compiler may have worked out the bound, in floating point and from much larger numbers.
            allowed = _uncertainty(end) + ROUNDING * self.largest + tolerance
            return bool(side * (value - fraction_of(end)) <= allowed)

        ranges, holes = read_domain(ends)
        return value not in holes and any(is_within(low, -1) and is_within(high, 1) for low, high in ranges)


def _uncertainty(literal: float) -> float:
    return reading_of(literal).error + reading_of(literal).doubt


def _compare(relation: str, terms: Values, tolerance: Fraction) -> bool:
    """Compare the sum of the terms with zero."""
    total, allowed = sum(terms, Fraction()), tolerance and tolerance + Fraction(MOST_ROUNDING) * max(map(abs, terms))
    strict = {"ne": total != 0, "lt": total < 0, "gt": total > 0}
    return (strict | {"eq": abs(total) <= allowed, "le": total <= allowed, "ge": -total <= allowed})[relation]


def find_float_violation(model: Model, value_of: Callable[[Term], int]) -> str | None:
    """In the floats and their constraints as they were read."""
    values = FloatValues(model, value_of)
    for variable, (_, _, divisor) in model.fractions.items():
        if value_of(divisor) == 0:
            return f"{variable.name} is a quotient by zero"
        values.largest = max(values.largest, float(abs(values.evaluate(variable))))
    for variable in model.fractions:
        if not values.lies_in(variable, [variable.low, variable.high]):
            return f"{variable.name} = {float(values.evaluate(variable))} lies outside its domain"
    for constraint in model.float_constraints:
        if not values.satisfy(constraint):
            return f"the constraint {constraint.name} on line {constraint.line} does not hold"
    return None
