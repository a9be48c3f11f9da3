"""Turns the floats that integers determine into integers over a denominator, so that they are solved exactly.

A constraint is taken once all its floats are known but the one that it would define. If that does not do for the whole
model, only fractions with small denominators are kept, and all else is left to reals.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import floor, inf, isfinite
from typing import Any, NamedTuple

from fzn_backend.model.data import Constraint, FloatVariable, Model, Variable, occurrences
from fzn_backend.model.decimals import ROUNDING, read_domain, reading_of
from fzn_backend.model.integer_set import ALL_INTEGERS, LIMIT, IntegerSet
from fzn_backend.model.presolve import enclosures
from fzn_backend.model.presolve.enclosures import Enclosure
from fzn_backend.model.presolve.float_forms import COPIES, CURVES, DOUBTFUL_LESS, SIGNATURES
from fzn_backend.model.presolve.rationals import InexactError, Rational, Rationals, Summand, span

EQUATIONS = ("float_eq", "float_lin_eq", "float_plus")
MOST_FACTORS = 64
SMALL_DENOMINATOR = 10**6
ONE = Fraction(1)


class Grid(NamedTuple):
    """The fractions that a continuous float is confined to."""

    least: int
    most: int
    denominator: int


def rollback_of(model: Model) -> Callable[[], None]:
    """A function that takes back the variables, constraints and narrower domains that the model gets from now on."""
    domains, constraints = [variable.domain for variable in model.variables], len(model.constraints)
    directives = len(model.directives)

    def roll_back() -> None:
        del model.variables[len(domains) :], model.constraints[constraints:], model.directives[directives:]
        for variable, domain in zip(model.variables, domains, strict=True):
            variable.domain = domain
        model.fractions, model.reals = {}, None

    return roll_back


def scale_all(model: Model, grids: dict[FloatVariable, Grid], checkpoint: Callable[[], None]) -> bool:
    """Give the model its `fractions`, in place. If that cannot be done for all floats, it is left as it was."""
    roll_back = rollback_of(model)
    with suppress(InexactError):
        scaler = _Scaler(model, is_whole=True)
        for variable, grid in grids.items():
            scaler.rationals.name = variable.name
            scaler.define(variable, scaler.rationals.new(*grid), enclosures.EVERYTHING)
        if not scaler.define_all(checkpoint) and len(scaler.known) == len(model.floats):
            uses = [model.objective, model.search, *(output.terms for output in model.outputs)]
            for shown in occurrences(FloatVariable, uses):
                scaler.admit(scaler.known[shown].plain())
            model.fractions = dict(scaler.known)
            return True
    roll_back()
    return False


def scale_some(model: Model, checkpoint: Callable[[], None]) -> list[Constraint]:
    """The same for the floats with small denominators. Returns the constraints that it has not taken."""
    scaler = _Scaler(model, is_whole=False)
    left = scaler.define_all(checkpoint)
    model.fractions = dict(scaler.known)
    return left


class _Scaler:
    def __init__(self, model: Model, is_whole: bool) -> None:
        """If it is to take the whole model, it raises InexactError at the first constraint that is too much."""
        self.model, self.is_whole = model, is_whole
        self.rationals = Rationals(model)
        self.known: dict[FloatVariable, Rational] = {}
        self.derived: dict[FloatVariable, Enclosure] = {}  # for each known float, from its definition alone

    def admit(self, value: Rational) -> Rational:
        is_small = value.denominator <= SMALL_DENOMINATOR and value.divisor == 1
        if not (self.is_whole or is_small) or max(abs(part) for part in value if isinstance(part, int)) > LIMIT:
            raise InexactError
        return value

    def define_all(self, checkpoint: Callable[[], None]) -> list[Constraint]:
        """Returns the constraints that are left."""
        constraints = self.model.float_constraints
        for variable in self.model.floats:
            if variable.low == variable.high and isfinite(variable.low) and variable not in self.known:
                with suppress(InexactError):
                    value = self.rational(variable.low)
                    self.known[variable] = value if self.is_whole else self.admit(value)
                    self.derived[variable] = enclosures.EVERYTHING
        unknown = [set(occurrences(FloatVariable, item.arguments)).difference(self.known) for item in constraints]
        users: dict[FloatVariable | None, list[int]] = {}
        for place, members in enumerate(unknown):
            for variable in members:
                users.setdefault(variable, []).append(place)
        waiting, taken = list(range(len(constraints))), set()
        for place in waiting:
            checkpoint()
            if place in taken or len(unknown[place]) > 1:
                continue
            target = next(iter(unknown[place]), None)
            if self.try_taking(constraints[place], target):
                taken.add(place)
                for user in users.pop(target, []):
                    unknown[user].discard(target)
                    waiting.append(user)
        return [constraint for place, constraint in enumerate(constraints) if place not in taken]

    def try_taking(self, constraint: Constraint, target: FloatVariable | None) -> bool:
        variables, constraints = len(self.model.variables), len(self.model.constraints)
        try:
            return self.take(constraint, target)
        except InexactError:
            if self.is_whole:
                raise
        del self.model.variables[variables:], self.model.constraints[constraints:]
        if target:
            self.known.pop(target, None)
        return False

    def rational(self, term: FloatVariable | float, may_be_doubtful: bool = False) -> Rational:
        return self.known[term] if isinstance(term, FloatVariable) else Rational.of(_fraction(term, may_be_doubtful))

    def enclosure(self, term: FloatVariable | float) -> Enclosure:
        if not isinstance(term, FloatVariable):
            return enclosures.between(term, term)
        derived, declared = self.derived[term], enclosures.between(term.low, term.high)
        return Enclosure(max(derived.low, declared.low), min(derived.high, declared.high))

    def take(self, constraint: Constraint, target: FloatVariable | None) -> bool:
        """Post it, and with it define the one float that is not known, if there is one. False if it cannot."""
        name, arguments, rationals = constraint.name, constraint.arguments, self.rationals
        rationals.line, rationals.name = constraint.line, target.name if target else "X_INTRODUCED_FLOAT"
        kinds = SIGNATURES[name].split()
        if name == "float_dom":
            return self.take_domain(arguments[0], arguments[1], target)
        if name == DOUBTFUL_LESS:
            raise InexactError
        if name in COPIES:
            return self.take_copy(COPIES[name], arguments[0], arguments[1], target)
        if "=F" not in kinds:
            return self.take_linear(constraint, target)
        operands = list(arguments)
        result = operands.pop(kinds.index("=F"))
        if target and target in occurrences(FloatVariable, operands):
            return False
        self.equate(result, *self.evaluate(name, operands))
        return True

    def equate(self, term: FloatVariable | float, value: Rational, enclosure: Enclosure) -> None:
        """The value defines the term, unless that is known already."""
        if isinstance(term, FloatVariable) and term not in self.known:
            self.define(term, value, enclosure)
        else:
            self.rationals.compare("int_lin_eq", [(ONE, value), (-ONE, self.rational(term))])

    def evaluate(self, name: str, operands: list[Any]) -> tuple[Rational, Enclosure]:
        """The function's result, and the bounds that the compiler gives it."""
        rationals = self.rationals
        if name == "int2float":
            return Rational(operands[0], 1), enclosures.between(*span(operands[0]))
        if name.removeprefix("float_") in CURVES.split():
            raise InexactError
        if name.endswith("_element"):
            first, last = span(operands[0])
            entries = [entry if self.is_whole else self.admit(entry) for entry in map(self.rational, operands[1])]
            reached = [self.enclosure(entry) for place, entry in enumerate(operands[1], 1) if first <= place <= last]
            return rationals.element(operands[0], entries), enclosures.hull(reached)
        terms = operands[0] if name.startswith("array_") else operands
        values, members = list(map(self.rational, terms)), list(map(self.enclosure, terms))
        if name.endswith(("min", "minimum", "max", "maximum")):
            extreme = "array_int_minimum" if "_min" in name else "array_int_maximum"
            return rationals.extreme(extreme, values), enclosures.extreme(members, "_min" in name)
        if name == "float_abs":
            return rationals.absolute(values[0]), enclosures.absolute(members[0])
        if name == "float_pow":
            return self.power(values[0], members[0], values[1])
        if name == "float_div":
            values[1], members[1] = rationals.reciprocal(values[1]), enclosures.reciprocal(members[1])
        return rationals.times(*values), enclosures.times(*members)

    def power(self, base: Rational, enclosure: Enclosure, exponent: Rational) -> tuple[Rational, Enclosure]:
        count, denominator, _ = exponent.plain()
        if not isinstance(count, int) or denominator > 1 or abs(count) > MOST_FACTORS:
            raise InexactError
        if count < 0:
            count, base, enclosure = -count, self.rationals.reciprocal(base), enclosures.reciprocal(enclosure)
        value = reduce(self.rationals.times, [base] * count, Rational(1, 1))
        return value, reduce(enclosures.times, [enclosure] * count, Enclosure(1, 1))

    def take_copy(
        self, directive: str, source: FloatVariable | float, copy: FloatVariable | float, target: FloatVariable | None
    ) -> bool:
        """Search copies the numerator, so the copy needs the same denominator."""
        if target is source:
            return False
        original = self.rational(source).plain()
        value = self.rationals.new(*span(original.numerator), original.denominator)
        self.equate(copy, value, self.enclosure(source))
        self.model.directives.append(Constraint(directive, (original.numerator, value.numerator)))
        return True

    def take_linear(self, constraint: Constraint, target: FloatVariable | None) -> bool:
        name, arguments = constraint.name, list(constraint.arguments)
        control = [arguments.pop()] if name.endswith(("_reif", "_imp")) else []
        if target and (name.removesuffix("_reif") not in EQUATIONS or control not in ([], [True])):
            return False
        if "_lin_" in name:
            pairs = [*zip(map(_fraction, arguments[0]), arguments[1], strict=True), (-ONE, arguments[2])]
        else:
            pairs = [*((ONE, term) for term in arguments[:-1]), (-ONE, arguments[-1])]
        # Nobody moves the constant of an equation by a hair.
        is_equation = name.removesuffix("_reif").removesuffix("_imp") in EQUATIONS
        summands: list[Summand] = [
            (factor, self.rational(term, is_equation)) for factor, term in pairs if term is not target
        ]
        if target is None:
            relation = "eq" if name == "float_plus" else name.removeprefix("float_").removeprefix("lin_")
            self.rationals.compare(f"int_lin_{relation}", summands, control)
            return True
        weight = sum(factor for factor, term in pairs if term is target)
        if weight == 0:
            return False
        value = self.rationals.total([(-factor / weight, value) for factor, value in summands])
        others = [(float(-factor / weight), self.enclosure(term)) for factor, term in pairs if term is not target]
        self.define(target, value, enclosures.total(others))
        return True

    def take_domain(self, term: FloatVariable | float, ends: list[float], target: FloatVariable | None) -> bool:
        """A list of single values determines its variable."""
        ranges, holes = read_domain(ends)
        if target:
            if any(low != high for low, high in ranges):
                return False
            values, denominator = self.rationals.over_one_denominator([self.rational(low) for low, _ in ranges])
            numbers = [value for value in values if isinstance(value, int)]
            value = self.rationals.new(min(numbers, default=0), max(numbers, default=0), denominator)
            self.define(target, value, enclosures.hull(list(map(self.enclosure, ends))))
        self.restrict(term, ranges)
        for hole in holes:
            self.rationals.compare("int_lin_ne", [(ONE, self.rational(term)), (-ONE, Rational.of(hole))])
        return True

    def define(self, variable: FloatVariable, value: Rational, enclosure: Enclosure) -> None:
        self.known[variable], self.derived[variable] = value if self.is_whole else self.admit(value), enclosure
        self.restrict(variable, [(variable.low, variable.high)])

    def restrict(self, term: FloatVariable | float, ranges: list[tuple[float, float]]) -> None:
        value = self.rational(term)
        if isinstance(term, FloatVariable):
            ranges = [_without_derived_ends(low, high, self.derived[term]) for low, high in ranges]
        if value.divisor != 1 and len(ranges) == 1:
            for side, end in zip((-1, 1), ranges[0], strict=True):
                if isfinite(end):
                    bound = self.rational(end)
                    self.rationals.compare("int_lin_le", [(side * ONE, value), (-side * ONE, bound)])
            return
        value = value.plain()
        allowed = IntegerSet(sorted(_numerators(low, high, value.denominator) for low, high in ranges))
        if isinstance(value.numerator, Variable):
            value.numerator.domain &= allowed
        elif value.numerator not in allowed:
            self.rationals.post("bool_eq", False, True)


def _fraction(literal: float, may_be_doubtful: bool = False) -> Fraction:
    """An inexact fraction would make true equations fail. Only the reals can tell whether a doubt matters."""
    meant, is_exact, _, doubt = reading_of(literal)
    if not is_exact or (doubt and not may_be_doubtful):
        raise InexactError
    return meant


def _without_derived_ends(low: float, high: float, derived: Enclosure) -> tuple[float, float]:
    if low == high:
        return low, high
    return -inf if low <= derived.low else low, inf if high >= derived.high else high


def _numerators(low: float, high: float, denominator: int) -> tuple[int, int]:
    """Of the fractions in the range. An end that the compiler has rounded gets a little slack."""
    magnitude = max((abs(end) for end in (low, high) if isfinite(end)), default=1)

    def farthest(end: float, side: int) -> int:
        meant, is_exact, error, doubt = reading_of(end)
        slack = min(Fraction(error if is_exact or doubt else ROUNDING * magnitude) * denominator, ONE / 2)
        scaled = meant * denominator
        if doubt and abs(scaled - round(scaled)) <= (doubt + error) * denominator:
            raise InexactError
        return side * floor(side * scaled + slack)

    least = farthest(low, -1) if isfinite(low) else ALL_INTEGERS.low
    most = farthest(high, 1) if isfinite(high) else ALL_INTEGERS.high
    return max(least, ALL_INTEGERS.low), min(most, ALL_INTEGERS.high)
