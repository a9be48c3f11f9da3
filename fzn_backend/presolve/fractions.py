"""Turns the floats that integers determine into integers over a denominator, so that they are solved exactly.

A constraint is taken once all its floats are known but the one that it would define. A float that is never defined
is continuous, and the model is refused.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import ceil, floor, inf, isfinite

from fzn_backend.errors import OTHER_SOLVERS, InputError, UnsupportedError
from fzn_backend.light_typing import Any
from fzn_backend.model.data import Annotation, Constraint, FloatVariable, Model, Variable
from fzn_backend.model.decimals import fraction_of, is_rounded, loosened, read_domain
from fzn_backend.model.integer_set import ALL_INTEGERS, LIMIT, IntegerSet
from fzn_backend.presolve import enclosures
from fzn_backend.presolve.enclosures import Enclosure
from fzn_backend.presolve.rationals import Rational, Rationals, ScaleOverflowError, Summand, span

# As model/signatures.py, with f for a float and F for one that may be a variable. A result is marked with =.
SIGNATURES = {
    "int2float": "I =F",
    "float_plus": "F F F",
    "float_times": "F F =F",
    "float_div": "F F =F",
    "float_pow": "F F =F",
    "float_abs": "F =F",
    "float_min": "F F =F",
    "float_max": "F F =F",
    "array_float_minimum": "=F F[]",
    "array_float_maximum": "=F F[]",
    "array_float_element": "I f[] =F",
    "array_var_float_element": "I F[] =F",
    "float_dom": "F f[]",
    **{
        f"float_{kind}{relation}{suffix}": operands + control
        for kind, operands in (("", "F F"), ("lin_", "f[] F[] f"))
        for relation in ("eq", "ne", "le", "lt")
        for suffix, control in (("", ""), ("_reif", " B"), ("_imp", " B"))
    },
}
EQUATIONS = ("float_eq", "float_lin_eq", "float_plus")
BOUND_SLACK = Fraction(1, 10**13)  # of a variable's magnitude: the compiler adds up its bounds in floating point
MOST_FACTORS = 64
ONE = Fraction(1)


def scale_to_integers(model: Model, checkpoint: Callable[[], None] = lambda: None) -> None:
    """Changes the model in place."""
    scaler = _Scaler(model)
    for constraint in model.float_constraints:
        _check(constraint)
    try:
        scaler.define_all(checkpoint)
        scaler.replace_uses()
    except ScaleOverflowError:
        cause = f"the fractions in {scaler.subject()} have no common denominator that fits in 62 bits"
        advice = f"round its constants to fewer digits, narrow its variables and divisors, or {OTHER_SOLVERS}"
        raise UnsupportedError(f"{cause}; {advice}", scaler.rationals.line) from None
    model.fractions, model.has_floats = dict(scaler.known), False


def _check(constraint: Constraint) -> None:
    name, arguments = constraint.name, constraint.arguments
    if name not in SIGNATURES:
        cause = f"{name.removeprefix('float_')} of a variable is not a fraction, so sber cannot solve it exactly"
        advice = f"look it up in an array of constants, indexed by an integer variable, or {OTHER_SOLVERS}"
        raise UnsupportedError(f"{cause}; {advice}", constraint.line)
    kinds = SIGNATURES[name].replace("=", "").split()
    is_right = len(arguments) == len(kinds) and all(map(_fits, arguments, kinds))
    if not is_right or ("_lin_" in name and len(arguments[0]) != len(arguments[1])):
        raise InputError(f"the arguments of {name} do not have the types and lengths that it takes", constraint.line)


def _fits(value: object, kind: str) -> bool:
    if kind[0] not in "fF":
        return (
            value.is_boolean or kind == "I"
            if isinstance(value, Variable)
            else isinstance(value, int if kind == "I" else bool)
        )
    if len(kind) > 1:
        return isinstance(value, list) and all(_fits(member, kind[0]) for member in value)
    return (isinstance(value, int | float) and isfinite(value)) or (kind == "F" and isinstance(value, FloatVariable))


def _floats_in(constraint: Constraint) -> list[FloatVariable]:
    terms = [term for own in constraint.arguments for term in (own if isinstance(own, list) else [own])]
    return list(dict.fromkeys(term for term in terms if isinstance(term, FloatVariable)))


class _Scaler:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.rationals = Rationals(model)
        self.known: dict[FloatVariable, Rational] = {}
        self.derived: dict[FloatVariable, Enclosure] = {}  # for each of those, from its definition alone
        self.current: list[FloatVariable] = []  # the floats of the constraint in hand
        self.names = {own: own.name for own in model.floats if "INTRODUCED" not in own.name}  # that the modeller knows
        for output in model.outputs:
            for term in output.terms:
                if isinstance(term, FloatVariable):
                    self.names.setdefault(term, f"an element of {output.name}" if output.index_sets else output.name)

    def subject(self) -> str:
        names = [self.names[own] for own in self.current if own in self.names]
        integers = [known.numerator for own in self.current if (known := self.known.get(own))]
        names += [own.name for own in integers if isinstance(own, Variable) and "INTRODUCED" not in own.name]
        if any(own is self.model.objective for own in self.current):  # type: ignore[comparison-overlap]
            return "the objective"
        return f"an expression with {names[0]}" if names else "an expression"

    def define_all(self, checkpoint: Callable[[], None]) -> None:
        constraints = self.model.float_constraints
        for variable in self.model.floats:
            if variable.low == variable.high and isfinite(variable.low):
                self.known[variable] = self.rational(variable.low)
                self.derived[variable] = enclosures.EVERYTHING
        unknown = [{own for own in _floats_in(constraint) if own not in self.known} for constraint in constraints]
        users: dict[FloatVariable, list[int]] = {}
        for place, members in enumerate(unknown):
            for variable in members:
                users.setdefault(variable, []).append(place)
        waiting, taken = list(range(len(constraints))), set()
        for place in waiting:
            checkpoint()
            if place in taken or len(unknown[place]) > 1:
                continue
            target = next(iter(unknown[place]), None)
            if self.take(constraints[place], target):
                taken.add(place)
                for user in users.pop(target) if target else []:
                    unknown[user].discard(target)
                    waiting.append(user)
        for variable in sorted(self.model.floats, key=lambda own: own not in self.names):
            if variable not in self.known:
                raise self.refusal(variable)

    def refusal(self, variable: FloatVariable) -> UnsupportedError:
        subject = self.names.get(variable, "a float variable that is not shown, or is declared in a let,")
        cause = f"{subject} is continuous: no equation gives its value from integer variables"
        advice = f"make it an integer in small units (cents, say), define it with = from integers, or {OTHER_SOLVERS}"
        return UnsupportedError(f"{cause}; {advice}")

    def rational(self, term: FloatVariable | float) -> Rational:
        return self.known[term] if isinstance(term, FloatVariable) else Rational.of(fraction_of(term))

    def enclosure(self, term: FloatVariable | float) -> Enclosure:
        if not isinstance(term, FloatVariable):
            return enclosures.between(term, term)
        derived, declared = self.derived[term], enclosures.between(term.low, term.high)
        return Enclosure(max(derived.low, declared.low), min(derived.high, declared.high))

    def take(self, constraint: Constraint, target: FloatVariable | None) -> bool:
        """Post it, and with it define the one float that is not known, if there is one. False if it cannot."""
        name, arguments, rationals = constraint.name, constraint.arguments, self.rationals
        self.current = _floats_in(constraint)
        rationals.line, rationals.name = constraint.line, target.name if target else "X_INTRODUCED_FLOAT"
        kinds = SIGNATURES[name].split()
        if name == "float_dom":
            return self.take_domain(arguments[0], arguments[1], target)
        if "=F" not in kinds:
            return self.take_linear(constraint, target)
        operands = list(arguments)
        result = operands.pop(kinds.index("=F"))
        if target and target in _floats_in(Constraint(name, tuple(operands))):
            return False
        value = self.evaluate(name, operands)
        if target:
            self.define(target, value, self.enclose(name, operands))
        else:
            rationals.compare("int_lin_eq", [(ONE, value), (-ONE, self.rational(result))])
        return True

    def evaluate(self, name: str, operands: list[Any]) -> Rational:
        rationals = self.rationals
        if name == "int2float":
            return Rational(operands[0], 1)
        if name.endswith("_element"):
            return rationals.element(operands[0], list(map(self.rational, operands[1])))
        values = list(map(self.rational, operands[0] if name.startswith("array_") else operands))
        if name.endswith(("min", "minimum", "max", "maximum")):
            return rationals.extreme("array_int_minimum" if "_min" in name else "array_int_maximum", values)
        if name == "float_abs":
            return rationals.absolute(values[0])
        if name == "float_pow":
            return self.power(*values)
        return rationals.times(values[0], rationals.reciprocal(values[1]) if name == "float_div" else values[1])

    def enclose(self, name: str, operands: list[Any]) -> Enclosure:
        """As `evaluate`, for the bounds that the compiler gives the result."""
        if name == "int2float":
            return enclosures.between(*span(operands[0]))
        if name.endswith("_element"):
            first, last = span(operands[0])
            reached = [entry for place, entry in enumerate(operands[1], 1) if first <= place <= last]
            return enclosures.hull(list(map(self.enclosure, reached)))
        members = list(map(self.enclosure, operands[0] if name.startswith("array_") else operands))
        if name.endswith(("min", "minimum", "max", "maximum")):
            return enclosures.extreme(members, "_min" in name)
        if name == "float_abs":
            return enclosures.absolute(members[0])
        if name == "float_pow":
            exponent = int(span(self.rational(operands[1]).numerator)[0])
            factor = enclosures.reciprocal(members[0]) if exponent < 0 else members[0]
            return reduce(enclosures.times, [factor] * abs(exponent), Enclosure(1, 1))
        return enclosures.times(members[0], enclosures.reciprocal(members[1]) if name == "float_div" else members[1])

    def power(self, base: Rational, exponent: Rational) -> Rational:
        if (
            not isinstance(exponent.numerator, int)
            or exponent.denominator > 1
            or abs(exponent.numerator) > MOST_FACTORS
        ):
            cause = "a power of a float is solved exactly only if its exponent is a small whole constant"
            raise UnsupportedError(f"{cause}; {OTHER_SOLVERS}", self.rationals.line)
        factor = self.rationals.reciprocal(base) if exponent.numerator < 0 else base
        return reduce(self.rationals.times, [factor] * abs(exponent.numerator), Rational(1, 1))

    def take_linear(self, constraint: Constraint, target: FloatVariable | None) -> bool:
        name, arguments = constraint.name, list(constraint.arguments)
        control = [arguments.pop()] if name.endswith(("_reif", "_imp")) else []
        if "_lin_" in name:
            pairs = [*zip(map(fraction_of, arguments[0]), arguments[1], strict=True), (-ONE, arguments[2])]
        else:
            pairs = [*((ONE, term) for term in arguments[:-1]), (-ONE, arguments[-1])]
        summands: list[Summand] = [(factor, self.rational(term)) for factor, term in pairs if term is not target]
        if target is None:
            relation = "eq" if name == "float_plus" else name.removeprefix("float_").removeprefix("lin_")
            self.rationals.compare(f"int_lin_{relation}", summands, control)
            return True
        own = sum(factor for factor, term in pairs if term is target)
        if name.removesuffix("_reif") not in EQUATIONS or control not in ([], [True]) or own == 0:
            return False
        value = self.rationals.total([(-factor / own, value) for factor, value in summands])
        others = [(float(-factor / own), self.enclosure(term)) for factor, term in pairs if term is not target]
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
        self.known[variable], self.derived[variable] = value, enclosure
        self.restrict(variable, [(variable.low, variable.high)])

    def restrict(self, term: FloatVariable | float, ranges: list[tuple[float, float]]) -> None:
        value = self.rational(term)
        if isinstance(term, FloatVariable):
            ranges = [_without_derived_ends(low, high, self.derived[term]) for low, high in ranges]
        if value.divisor != 1 and len(ranges) == 1:
            for side, end in zip((-1, 1), ranges[0], strict=True):
                if isfinite(end):
                    bound = Rational.of(loosened(end, side))
                    self.rationals.compare("int_lin_le", [(side * ONE, value), (-side * ONE, bound)])
            return
        value = value.plain()
        allowed = IntegerSet(sorted(_numerators(low, high, value.denominator) for low, high in ranges))
        if isinstance(value.numerator, Variable):
            value.numerator.domain &= allowed
        elif value.numerator not in allowed:
            self.rationals.post("bool_eq", False, True)

    def replace_uses(self) -> None:
        model = self.model
        for output in model.outputs:
            terms: list[Any] = output.terms
            if any(isinstance(term, FloatVariable | float) for term in terms):
                values = list(map(self.shown, terms))
                output.terms = [value.numerator for value in values]
                output.denominators = [value.denominator for value in values]
        objective: Any = model.objective
        if isinstance(objective, FloatVariable | float):
            model.objective, model.denominator, _ = self.shown(objective)
        model.search = list(map(self.replaced, model.search))

    def shown(self, term: FloatVariable | float) -> Rational:
        self.current = [term] if isinstance(term, FloatVariable) else []
        if not _fits(term, "F") or max(abs(own) for own in self.rational(term) if isinstance(own, int)) > LIMIT:
            raise ScaleOverflowError
        return self.rational(term).plain()

    def replaced(self, value: Any) -> Any:
        """In annotations a numerator can stand for its float, as it has the same order."""
        if isinstance(value, Annotation):
            return Annotation(value.name, self.replaced(value.arguments))
        if isinstance(value, list):
            return list(map(self.replaced, value))
        return self.shown(value).numerator if isinstance(value, FloatVariable) else value


def _without_derived_ends(low: float, high: float, derived: Enclosure) -> tuple[float, float]:
    if low == high:
        return low, high
    return -inf if low <= derived.low else low, inf if high >= derived.high else high


def _numerators(low: float, high: float, denominator: int) -> tuple[int, int]:
    """Of the fractions in the range. An end that the compiler has rounded gets a little slack."""
    magnitude = max((abs(Fraction(end)) for end in (low, high) if isfinite(end)), default=ONE)

    def scaled(end: float, side: int) -> Fraction:
        slack = min(BOUND_SLACK * magnitude * denominator, ONE / 2) if is_rounded(end) else 0
        return fraction_of(end) * denominator + side * slack

    least = ceil(scaled(low, -1)) if isfinite(low) else ALL_INTEGERS.low
    most = floor(scaled(high, 1)) if isfinite(high) else ALL_INTEGERS.high
    return max(least, ALL_INTEGERS.low), min(most, ALL_INTEGERS.high)
