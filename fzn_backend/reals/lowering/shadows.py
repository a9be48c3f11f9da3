"""Integer shadows of the reals that are sums of integers and of lookups, as a tour's straight-line length is.

Such a sum is scaled up and rounded, with a bound on the error. An inequality over it then gives a slightly looser one
over integers, and an objective gives way to its shadow. So all that sber does for integers serves these models too.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, inf, isfinite, log2

from fzn_backend.model.data import Model, Variable
from fzn_backend.model.presolve.rationals import Rational, Rationals, Summand
from fzn_backend.model.real_system import INCREASING, Call, Comparison, FloatTable, Link, Number, Proxy, RealSystem
from fzn_backend.reals.arithmetic.elementary import FUNCTION_KINDS, function_value
from fzn_backend.reals.arithmetic.intervals import function_span
from fzn_backend.reals.arithmetic.numbers import ONE, ZERO, exactly, limit_of, over, plus, span_of, times, within
from fzn_backend.reals.lowering.derivation import Derivation

SHADOW_TERMS = 20_000  # A sum of integers and lookups gets a rounded shadow if it has at most this many terms.
TABULATED_VALUES = 1000  # A function of one integer becomes a lookup if that has fewer values than this.
LARGEST_SHADOW = 2**56
CONSTRAINT_SHADOW = 2**34  # that of an inequality is about this large, which leaves room for cuts


class Picked:
    """The entry that a table's subscript picks."""

    def __init__(self, table: FloatTable) -> None:
        self.subscript, self.entries, self.first = table[1:]
        reached = [self.entries[value - self.first] for value in self.subscript.domain]
        self.size = max((abs(entry.value) for entry in reached), default=0)
        self.error = max((entry.error for entry in reached), default=0)


Form = dict[Variable | Picked | None, Number]  # the weights of a sum; that of None is its constant


class Shadows:
    def __init__(self, model: Model, system: RealSystem, derivation: Derivation) -> None:
        self.system, self.derivation = system, derivation
        self.rationals = Rationals(model)
        self.rationals.name = "X_INTRODUCED_SHADOW"
        self.arrays: dict[tuple[int, float], list[int]] = {}  # by the identity of the entries, and their factor
        self.forms: dict[Variable, Form] = {}
        for definition, real in derivation.steps:
            form: Form | None = None
            if isinstance(definition, FloatTable):
                form = {Picked(definition): ONE}
            elif isinstance(definition, Call):
                form = self._tabulated(definition)
            elif isinstance(definition, Comparison):
                form = self._form(definition, over(-ONE, definition.terms[real]), real)
            if form is not None:
                self.forms[real] = form

    def _form(self, relation: Comparison, factor: Number, left_out: Variable | None = None) -> Form | None:
        """Of the factor times its terms less its limit."""
        form: Form = {None: times(-relation.limit, factor)}
        for variable, weight in relation.terms.items():
            if variable is not left_out:
                if variable in self.system.ranges and variable not in self.forms:
                    return None
                for atom, inner in self.forms.get(variable, {variable: ONE}).items():
                    form[atom] = plus(form.get(atom, ZERO), times(times(weight, factor), inner))
        return form if len(form) <= SHADOW_TERMS else None

    def _tabulated(self, function: Call) -> Form | None:
        """If both operands follow from one integer with few values, and it has a value for each."""
        if function.left not in self.forms or function.right not in self.forms:
            return None
        operands, kind = (self.forms[function.left], self.forms[function.right]), FUNCTION_KINDS[function.name]
        sources = {atom.subscript if isinstance(atom, Picked) else atom for form in operands for atom in form if atom}
        if len(sources) != 1:
            return None
        (source,) = sources
        if not 0 <= source.domain.high - source.domain.low < TABULATED_VALUES:
            return None
        entries = []
        for value in range(source.domain.low, source.domain.high + 1):
            if value not in source.domain:
                entries.append(ZERO)
                continue
            left, right = (_value(form, value) for form in operands)
            span = function_span(kind, span_of(left), span_of(right))
            middle = function_value(kind, left.value, right.value)
            if not (isfinite(middle) and 0 <= span[1] - span[0] < inf):
                return None
            entries.append(within(span, middle))
        return {Picked(FloatTable(function.result, source, entries, source.domain.low)): ONE}

    def post_constraints(self) -> bool:
        """Returns whether every constraint has a shadow."""
        definitions = {id(definition) for definition, _ in self.derivation.steps}
        relations = [relation for relation in self.system.relations if id(relation) not in definitions]
        for real, ends in self.system.ranges.items():
            for sign, end in zip((-ONE, ONE), ends, strict=True):
                if isfinite(end) and real in self.forms:
                    relations.append(Comparison({real: sign}, "le", times(limit_of(end), sign)))
        is_whole = len(self.forms) == len(self.system.ranges)
        for relation in relations:
            is_plain = relation.control is True and relation.kind != "ne"
            for sign in map(Number, relation.signs()):
                form = self._form(relation, sign) if is_plain else None
                if form is not None and len(form) > 1 and 1e-200 < (size := self._size(form)) < 1e200:
                    summands, error = self._rounded(form, 2.0 ** floor(log2(CONSTRAINT_SHADOW / size)))
                    self.rationals.compare("int_lin_le", [*summands, (Fraction(-error), Rational(1, 1))])
                else:
                    is_whole = False
        return is_whole

    def objective(self, real: Variable) -> tuple[Variable, Proxy] | None:
        """An integer to optimise in its place."""
        return self._monotone(real) or self._rounded_objective(real)

    def _monotone(self, objective: Variable) -> tuple[Variable, Proxy] | None:
        """If it rises with a single integer, as a standard deviation does with the sum of the squares."""
        definitions = {real: definition for definition, real in self.derivation.steps}
        links: list[Link] = []
        variable, sign = objective, 1
        while variable in self.system.ranges:
            definition = definitions.get(variable)
            if isinstance(definition, Call) and definition.name in INCREASING:
                links.append(Link(definition.name))
                variable = definition.left
            elif isinstance(definition, Comparison) and len(definition.terms) == 2:
                weight = definition.terms[variable]
                (variable,) = (other for other in definition.terms if other is not variable)
                links.append(Link("", over(-definition.terms[variable], weight), over(definition.limit, weight)))
                sign *= 1 if links[-1].factor.value > 0 else -1
            else:
                return None
        signed = self.rationals.total([(Fraction(sign), Rational(variable, 1))]).numerator
        assert isinstance(signed, Variable)
        return signed, Proxy(objective, [Link("", Number(sign)), *reversed(links)])

    def _rounded_objective(self, real: Variable) -> tuple[Variable, Proxy] | None:
        """Its error is well within the gap."""
        form = self.forms.get(real)
        if form is None or len(form) < 2 - (None not in form) or not isfinite(size := self._size(form)):
            return None
        low, high = self.derivation.span(real)
        sizes = {atom: atom.size if isinstance(atom, Picked) else 1 for atom in form if atom}
        largest = max(abs(form[atom].value) * atom_size for atom, atom_size in sizes.items())
        allowed = self.system.gap_at(max(low, -high, 0), max(min(largest, 1), 1e-200)) / 8
        units = sum(self._reach(atom) if isinstance(atom, Variable) else 1 for atom in form)
        scale = 2 ** max(ceil(log2(max(units, 1) / allowed)), 0)
        if scale * max(size, 1) > LARGEST_SHADOW or self._uncertainty(form) > allowed:
            return None
        summands, error = self._rounded(form, scale)
        shadow = self.rationals.total(summands).numerator
        link = Link("", Number(1 / scale), Number(0.0, error / scale))
        return (shadow, Proxy(real, [link])) if isinstance(shadow, Variable) else None

    def _reach(self, atom: Variable | Picked | None) -> float:
        if isinstance(atom, Variable):
            return max(map(abs, self.derivation.span(atom)))
        return atom.size if atom else 1

    def _size(self, form: Form) -> float:
        return sum(abs(weight.value) * self._reach(atom) for atom, weight in form.items() if weight.value)

    def _uncertainty(self, form: Form) -> float:
        """With the errors of scaling it."""
        errors = [weight.error * self._reach(atom) for atom, weight in form.items() if weight.error]
        errors += [abs(weight.value) * atom.error for atom, weight in form.items() if isinstance(atom, Picked)]
        return 1.01 * sum(errors) + 4e-16 * self._size(form)

    def _rounded(self, form: Form, scale: float) -> tuple[list[Summand], int]:
        """The form times the scale, which is a power of two, and how far rounding may have moved it."""
        summands, error = [], self._uncertainty(form) * scale
        for atom, weight in form.items():
            factor = weight.value * scale
            if isinstance(atom, Picked):
                summands.append((Fraction(1), self._element(atom, factor)))
                error += 0.5
            elif self._reach(atom):
                summands.append((Fraction(round(factor)), Rational(atom or 1, 1)))
                error += abs(round(factor) - factor) * self._reach(atom) if factor else 0
        return summands, ceil(1.001 * error)

    def _element(self, lookup: Picked, factor: float) -> Rational:
        key = id(lookup.entries), factor
        if key not in self.arrays:  # entries that are out of reach may be of any size
            scaled = (entry.value * factor for entry in lookup.entries)
            self.arrays[key] = [round(min(max(entry, -LARGEST_SHADOW), LARGEST_SHADOW)) for entry in scaled]
        array, subscript = self.arrays[key], Rational(lookup.subscript, 1)
        reached = [array[value - lookup.first] for value in lookup.subscript.domain]
        place = self.rationals.total([(Fraction(1), subscript), (Fraction(1 - lookup.first), Rational(1, 1))])
        result = self.rationals.new(min(reached, default=0), max(reached, default=0), 1)
        return self.rationals.define(result, "array_int_element", place.numerator, array, result.numerator)


def _value(form: Form, value: int) -> Number:
    """Of one that reads a single integer."""
    total = ZERO
    for atom, weight in form.items():
        factor = atom.entries[value - atom.first] if isinstance(atom, Picked) else exactly(value) if atom else ONE
        total = plus(total, times(weight, factor))
    return total
