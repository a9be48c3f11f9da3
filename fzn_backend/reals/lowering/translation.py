"""Brings the float constraints that are not exact to the normal form of model/real_system.py."""

from __future__ import annotations

from fractions import Fraction
from math import inf, isfinite
from typing import Any

from fzn_backend.model.codes import CODED
from fzn_backend.model.data import Constraint, FloatVariable, Model, Term, Variable
from fzn_backend.model.decimals import ROUNDING, fraction_of, read_domain, reading_of
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.float_forms import COPIES, DOUBTFUL_LESS, new_variable
from fzn_backend.model.real_system import Call, Comparison, FloatChoice, FloatTable, Number, RealSystem
from fzn_backend.reals.arithmetic.elementary import FUNCTION_KINDS
from fzn_backend.reals.arithmetic.intervals import function_span
from fzn_backend.reals.arithmetic.numbers import ONE, ZERO, exactly, limit_of, number_of, plus, span_of, times, within
from fzn_backend.reals.lowering.big_m import sharpen_big_m

Operand = FloatVariable | Variable | float  # a Variable is a real or an integer that is already in the system
FAR = 1e300  # the compiler writes the greatest double for a bound that it does not know


class FloatTranslation:
    """Every float that is no fraction becomes a real. Their domains are set later, from their ranges."""

    def __init__(self, model: Model, system: RealSystem) -> None:
        self.model, self.system = model, system
        self.twins: dict[Operand, Variable] = {}  # reals that equal fractions and constants
        self.arrays: dict[int, list[Number]] = {}  # by the identity of the literals
        for variable in model.floats:
            if variable not in model.fractions:
                real = self.new_real(variable.name)
                self.restrict(real, variable.low, variable.high)
                model.fractions[variable] = real, CODED, 1

    def new_real(self, name: str = "X_INTRODUCED_REAL") -> Variable:
        real = new_variable(self.model, IntegerSet([]), name)
        self.system.ranges[real] = -inf, inf
        return real

    def restrict(self, real: Variable, low: float, high: float) -> None:
        least, most = self.system.ranges[real]
        self.system.ranges[real] = max(least, low if low > -FAR else -inf), min(most, high if high < FAR else inf)

    def real(self, operand: Operand) -> Variable:
        if isinstance(operand, FloatVariable) and self.model.fractions[operand][1] == CODED:
            operand = self.model.fractions[operand][0]
        if isinstance(operand, Variable) and operand in self.system.ranges:
            return operand
        if operand not in self.twins:
            self.twins[operand] = self.copy(operand)
        return self.twins[operand]

    def copy(self, operand: Operand, factor: Number = ONE) -> Variable:
        real = self.new_real()
        self.relate([(-ONE, real), (factor, operand)], "eq")
        return real

    def relate(
        self, summands: list[tuple[Number, Operand]], kind: str, control: Term = True, source: Constraint | None = None
    ) -> None:
        """Compare the sum with zero."""
        terms: dict[Variable, Number] = {}
        limit, doubt = ZERO, 0.0
        for weight, operand in summands:
            if isinstance(operand, FloatVariable):
                numerator, denominator, _ = self.model.fractions[operand]
                if not isinstance(numerator, Variable):
                    limit = plus(limit, times(weight, exactly(Fraction(-numerator, denominator))))
                    continue
                weight = times(weight, exactly(Fraction(1, denominator))) if denominator > 1 else weight
                operand = numerator
            if isinstance(operand, Variable):
                terms[operand] = plus(terms.get(operand, ZERO), weight)
            else:
                limit = plus(limit, times(weight, -limit_of(float(operand))))
                doubt += abs(weight.value) * reading_of(float(operand)).doubt
        terms = {variable: weight for variable, weight in terms.items() if not weight.is_noise()}
        self.system.relations.append(Comparison(terms, kind, limit, control, source, doubt=doubt))

    def state_doubtful_bounds(self) -> None:
        """State them as relations, whose doubt search heeds. The compiler's derived bounds must be gone by now."""
        for real, (low, high) in self.system.ranges.items():
            for weight, end in ((-ONE, low), (ONE, high)):
                if real in self.system.decided and low < high and isfinite(end) and reading_of(end).doubt:
                    self.relate([(weight, real), (-weight, end)], "le")

    def add(self, constraint: Constraint) -> None:
        name, arguments = constraint.name.removeprefix("float_"), constraint.arguments
        if name in FUNCTION_KINDS:
            self.add_function(name, arguments[-1], arguments[0], arguments[-2])
        elif name == "abs":
            self.add_extreme(1, arguments[1], [(1, arguments[0]), (-1, arguments[0])])
        elif name in ("min", "max", "array_float_minimum", "array_float_maximum"):
            sign = -1 if "min" in name else 1
            result, members = arguments if name.startswith("array") else (arguments[2], arguments[:2])
            self.add_extreme(sign, result, [(sign, member) for member in members])
        elif name.endswith("_element"):
            self.add_element(*arguments)
        elif constraint.name == DOUBTFUL_LESS:
            self.add_doubtful_less(*arguments)
        elif name in COPIES:
            self.model.directives.append(Constraint(COPIES[name], tuple(map(self.real, arguments))))
        elif name == "dom":
            self.add_domain(*arguments)
        else:
            self.add_linear(name, constraint)

    def add_linear(self, name: str, constraint: Constraint) -> None:
        arguments: list[Any] = list(constraint.arguments)
        is_reified = name.endswith(("_reif", "_imp"))
        control = arguments.pop() if is_reified else True
        if name == "le" and sum(isinstance(term, FloatVariable) for term in arguments) == 1:
            low, high = (-inf, arguments[1]) if isinstance(arguments[0], FloatVariable) else (arguments[0], inf)
            if max(abs(term) for term in arguments if not isinstance(term, FloatVariable)) < FAR:
                self.restrict(self.real(arguments[high == inf]), float(low), float(high))
                return
        if name.startswith("lin_"):
            summands = [*zip(map(number_of, map(float, arguments[0])), arguments[1], strict=True)]
        else:
            summands = [(ONE, operand) for operand in arguments[:-1]]
        kind = "eq" if name in ("plus", "int2float") else name.removeprefix("lin_")[:2]
        self.relate([*summands, (-ONE, arguments[-1])], kind, control, constraint if is_reified else None)
        if name.startswith(("lin_le", "lin_lt")):
            sharpen_big_m(self.model, self.system, *arguments)

    def add_doubtful_less(self, left: Operand, right: Operand) -> None:
        """Solutions keep clear of the limit, and refutations allow for it."""
        self.relate([(ONE, left), (-ONE, right)], "le")
        relation = self.system.relations[-1]
        step = ROUNDING * abs(relation.limit.value)
        limit = Number(relation.limit.value - step, relation.limit.error + 2 * step)
        self.system.relations[-1] = relation._replace(limit=limit, doubt=2 * step)

    def add_function(self, name: str, result: Operand, left: Operand, right: Operand) -> None:
        if name == "times" and isinstance(left, int | float):
            left, right = right, left
        if name in ("times", "div") and isinstance(right, int | float) and (right or name == "times"):
            factor, other = (left, result) if name == "times" else (result, left)
            self.relate([(number_of(float(right)), factor), (-ONE, other)], "eq")
            return
        if name == "times" and left is right:
            name, right = "pow", 2.0
        value, first, second = self.real(result), self.real(left), self.real(right)
        if name in ("div", "pow") and first is second:
            self.system.stand_ins.add(second := self.copy(second))
        value = self.copy(value) if value in (first, second) else value
        self.system.functions.append(Call(name, value, first, second))

    def add_logarithmic_form(self, power: Call, base: Number | None) -> None:
        """A power whose exponent varies, once more as exp(exponent * ln(base)), which has envelopes."""
        if base:
            span = function_span(FUNCTION_KINDS["ln"], span_of(base), span_of(base))
            exponent = self.copy(power.right, within(span, sum(span) / 2))
        else:
            logarithm, exponent = self.new_real(), self.new_real()
            self.add_function("ln", logarithm, power.left, power.left)
            self.add_function("times", exponent, logarithm, power.right)
        self.add_function("exp", power.result, exponent, exponent)

    def add_extreme(self, sign: int, result: Operand, members: list[tuple[int, Operand]]) -> None:
        entries = list(dict.fromkeys((side, self.real(member)) for side, member in members))
        self.add_choice(FloatChoice((sign, self.real(result)), entries))

    def add_choice(self, choice: FloatChoice) -> None:
        sign, result = choice.result
        is_shared = any(result is entry for _, entry in choice.entries)
        self.system.choices.append(choice._replace(result=(sign, self.copy(result))) if is_shared else choice)

    def add_element(self, subscript: Term, entries: list[Any], result: Operand) -> None:
        if not isinstance(subscript, Variable):
            subscript = new_variable(self.model, IntegerSet.between(subscript, subscript))
        subscript.domain &= IntegerSet.between(1, len(entries))
        if id(entries) not in self.arrays and not any(isinstance(entry, FloatVariable) for entry in entries):
            self.arrays[id(entries)] = [number_of(float(entry)) for entry in entries]
        if id(entries) in self.arrays:
            self.system.tables.append(FloatTable(self.real(result), subscript, self.arrays[id(entries)]))
            return
        # An entry that is out of reach needs no real of its own.
        reached = [entry if place in subscript.domain else 0.0 for place, entry in enumerate(entries, 1)]
        self.add_choice(FloatChoice((1, self.real(result)), [(1, self.real(entry)) for entry in reached], subscript))

    def add_domain(self, operand: Operand, ends: list[float]) -> None:
        ranges, holes = read_domain(list(map(float, ends)))
        real = self.real(operand)
        self.restrict(real, min(ends, default=1), max(ends, default=0))
        for hole in holes:
            self.system.relations.append(Comparison({real: ONE}, "ne", exactly(hole)))
        if len(ranges) > 1 and all(fraction_of(low) == fraction_of(high) for low, high in ranges):
            subscript = new_variable(self.model, IntegerSet.between(1, len(ranges)))
            self.system.tables.append(FloatTable(real, subscript, [number_of(low) for low, _ in ranges]))
        elif len(ranges) > 1:
            cases = [new_variable(self.model) for _ in ranges]
            self.model.constraints.append(Constraint("bool_clause", (cases, [])))
            for case, (low, high) in zip(cases, ranges, strict=True):
                self.relate([(ONE, max(low, -FAR)), (-ONE, real)], "le", case)
                self.relate([(ONE, real), (-ONE, min(high, FAR))], "le", case)
