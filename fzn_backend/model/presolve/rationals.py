"""Exact arithmetic on rational variables: each is an integer variable over a fixed denominator.

A quotient by a variable with too many values for that keeps its divisor, by which comparisons are multiplied through.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import product
from math import inf, lcm
from typing import NamedTuple

from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import ALL_INTEGERS, LIMIT, IntegerSet
from fzn_backend.model.presolve.float_forms import new_variable

MOST_DIVISORS = 1000  # values of a variable divisor; their least common multiple overflows long before
LARGEST_MULTIPLE = 2**44  # that of 1..30 fits, and leaves room for the dividend


class Rational(NamedTuple):
    numerator: Term
    denominator: int
    divisor: Term = 1  # positive; a further denominator

    def plain(self) -> Rational:
        """For uses that need a fixed denominator."""
        if self.divisor != 1:
            raise InexactError
        return self

    @staticmethod
    def of(value: Fraction) -> Rational:
        return Rational(value.numerator, value.denominator)


Summand = tuple[Fraction, Rational]


class InexactError(Exception):
    """A value is no fraction, or none that fits in 62 bits."""


class Rationals:
    """Adds integer variables and constraints to a model. Each operation returns its result as a new Rational."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.name = ""  # for new variables
        self.line = 0  # for new constraints

    def post(self, name: str, *arguments: object) -> None:
        self.model.constraints.append(Constraint(name, arguments, self.line))

    def new(self, low: float, high: float, denominator: int) -> Rational:
        """The ends are integers or infinite."""
        if any(LIMIT < abs(number) < inf for number in (low, high, denominator)):
            raise InexactError
        ends = (ALL_INTEGERS.low if low == -inf else int(low)), (ALL_INTEGERS.high if high == inf else int(high))
        return Rational(new_variable(self.model, IntegerSet.between(*ends), self.name), denominator)

    def define(self, result: Rational, name: str, *arguments: object) -> Rational:
        assert isinstance(result.numerator, Variable)
        self.model.constraints.append(Constraint(name, arguments, self.line, result.numerator))
        return result

    def compare(self, name: str, summands: list[Summand], control: Sequence[Term] = ()) -> None:
        """Post `sum relation 0`, by the name of an integer linear or of int_lin_lt, which FlatZinc lacks."""
        weights, terms, constant, _ = _integral(self._multiplied_through(summands)[0])
        self.post(name.replace("_lt", "_le"), weights, terms, -constant - 1 if "_lt" in name else -constant, *control)

    def total(self, summands: list[Summand], denominator: int = 1) -> Rational:
        """Its denominator is a multiple of the given one."""
        summands, divisor = self._multiplied_through(summands)
        weights, terms, constant, denominator = _integral(summands, denominator)
        if not terms or (weights, constant) == ([1], 0):
            return Rational(terms[0] if terms else constant, denominator, divisor)
        spans = [sorted(weight * end for end in span(term)) for weight, term in zip(weights, terms, strict=True)]
        low, high = (sum((ends[side] for ends in spans), constant) for side in (0, 1))
        result = self.new(low, high, denominator)._replace(divisor=divisor)
        return self.define(result, "int_lin_eq", [*weights, -1], [*terms, result.numerator], -constant)

    def _multiplied_through(self, summands: list[Summand]) -> tuple[list[Summand], Term]:
        """The summands times the product of their divisors, and that product."""
        divisors = [divisor for divisor in dict.fromkeys(value.divisor for _, value in summands) if divisor != 1]
        cleared = []
        for factor, (term, denominator, term_divisor) in summands:
            others = [divisor for divisor in divisors if divisor is not term_divisor]
            cleared.append((factor, Rational(reduce(self._product, others, term), denominator)))
        return cleared, reduce(self._product, divisors or [1])

    def _product(self, left: Term, right: Term) -> Term:
        for factor, other in ((left, right), (right, left)):
            if isinstance(factor, int):
                return self.total([(Fraction(factor), Rational(other, 1))]).numerator if factor != 1 else other
        corners = [a * b if a and b else 0 for a, b in product(span(left), span(right))]
        result = self.new(min(corners), max(corners), 1)
        return self.define(result, "int_times", left, right, result.numerator).numerator

    def over_one_denominator(self, members: list[Rational]) -> tuple[list[Term], int]:
        denominator = lcm(*(member.plain().denominator for member in members))
        return [self.total([(Fraction(1), member)], denominator).numerator for member in members], denominator

    def times(self, left: Rational, right: Rational) -> Rational:
        for factor, other in ((left, right), (right, left)):
            if isinstance(factor.numerator, int) and factor.divisor == 1:
                return self.total([(Fraction(factor.numerator, factor.denominator), other)])
        numerator, divisor = self._product(left.numerator, right.numerator), self._product(left.divisor, right.divisor)
        return self.total([(Fraction(1), Rational(numerator, left.denominator * right.denominator, divisor))])

    def reciprocal(self, value: Rational) -> Rational:
        """It also posts that the value is not zero."""
        term, (low, high) = value.numerator, span(value.numerator)
        self.post("int_ne", term, 0)
        if low == high:
            inverse = Rational.of(Fraction(1, int(low) or 1))
        elif isinstance(term, Variable) and (multiple := _common_multiple(term.domain)):
            inverse = self.new(-multiple if low < 0 else 0, multiple if high > 0 else 0, multiple)
            self.define(inverse, "int_div", multiple, term, inverse.numerator)
        elif low >= 0:
            inverse = Rational(1, 1, term)
        else:
            inverse = Rational(term, 1, self._product(term, term))
        return self.times(Rational(self._product(value.denominator, value.divisor), 1), inverse)

    def absolute(self, operand: Rational) -> Rational:
        size = self.new(0, max(map(abs, span(operand.numerator))), operand.denominator).numerator
        return self.define(operand._replace(numerator=size), "int_abs", operand.numerator, size)

    def extreme(self, name: str, members: list[Rational]) -> Rational:
        """By array_int_minimum or array_int_maximum."""
        terms, result = self._one_of(members)
        return self.define(result, name, result.numerator, terms)

    def element(self, index: Term, entries: list[Rational]) -> Rational:
        terms, result = self._one_of(entries)
        name = "array_int_element" if all(isinstance(term, int) for term in terms) else "array_var_int_element"
        return self.define(result, name, index, terms, result.numerator)

    def _one_of(self, members: list[Rational]) -> tuple[list[Term], Rational]:
        terms, denominator = self.over_one_denominator(members)
        ends = [end for term in terms for end in span(term)]
        return terms, self.new(min(ends, default=0), max(ends, default=0), denominator)


def _common_multiple(values: IntegerSet) -> int:
    """Of the values other than zero. It is 0 if it would be too large."""
    if values.size() > MOST_DIVISORS:
        return 0
    multiple = lcm(*filter(None, values))
    return multiple if multiple <= LARGEST_MULTIPLE else 0


def span(term: Term) -> tuple[float, float]:
    """Integers, or infinite where it has no bound."""
    if isinstance(term, int):
        return term, term
    low, high = (term.domain.low, term.domain.high) if term.domain else (0, 0)
    return -inf if low < -LIMIT else low, inf if high > LIMIT else high


def _integral(summands: list[Summand], denominator: int = 1) -> tuple[list[int], list[Term], int, int]:
    """The sum as (weights * terms + constant) / denominator, in lowest terms but for the factor that is given."""
    parts: dict[Term, Fraction] = {}
    constant = Fraction(0)
    for factor, (term, term_denominator, _) in summands:
        if isinstance(term, int):
            constant += factor * term / term_denominator
        else:
            parts[term] = parts.get(term, 0) + factor / term_denominator
    parts = {term: weight for term, weight in parts.items() if weight}
    denominator = lcm(denominator, constant.denominator, *(weight.denominator for weight in parts.values()))
    weights = [int(weight * denominator) for weight in parts.values()]
    if max(map(abs, [*weights, denominator])) > LIMIT:
        raise InexactError
    return weights, list(parts), int(constant * denominator), denominator
