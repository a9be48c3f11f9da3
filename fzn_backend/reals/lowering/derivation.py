"""What the definitions of the reals say by themselves: which the integers decide, and what values they can have.

The compiler works out bounds in floating point, so they may cut off the extreme values. A bound that says no more than
its variable's definition does, to within rounding, is dropped; propagation then finds it again, rounded outwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import inf, isfinite

from fzn_backend.model.data import Variable
from fzn_backend.model.decimals import ROUNDING
from fzn_backend.model.presolve.rationals import span as integer_span
from fzn_backend.model.real_system import Call, Comparison, FloatChoice, FloatTable, Number, RealSystem
from fzn_backend.reals.arithmetic.definitions import order_definitions
from fzn_backend.reals.arithmetic.elementary import FUNCTION_KINDS, function_domain
from fzn_backend.reals.arithmetic.intervals import function_span, product_span
from fzn_backend.reals.arithmetic.numbers import EVERYTHING, Span, exactly, limit_of, span_of, times, total_span
from fzn_backend.reals.arithmetic.rounding import sum_up

Definition = Comparison | Call | FloatTable | FloatChoice
FILLING_ROUNDS = 4


class Derivation:
    def __init__(self, system: RealSystem, objective: object, checkpoint: Callable[[], None]) -> None:
        """It changes the system's ranges."""
        self.system = system
        equations: list[Definition] = [*filter(is_equation, system.relations)]
        equations += [*system.functions, *system.tables, *system.choices]
        unknowns = sorted(system.ranges, key=lambda real: real is objective)
        members = [[term for term in _variables(equation) if term in system.ranges] for equation in equations]
        ordering = order_definitions(unknowns, members, list(map(_result, equations)))
        self.steps = [(equations[place], real) for place, real in ordering.steps]
        self.free, system.decided = ordering.free, ordering.decided
        self.declared = dict(system.ranges)
        self.spans = {real: outer_span(system.ranges[real]) for real in ordering.free}  # that hold for sure
        self.is_total = len(self.steps) == len(equations)  # whether any values of the integers and free reals will do
        for definition, real in self.steps:
            checkpoint()
            self._derive(definition, real)
        for function in system.functions:
            least, most = function_domain(FUNCTION_KINDS[function.name])
            first, last = self.span(function.right)
            if function.name == "pow" and last - first < 1 and last // 1 < first:  # no exponent is whole
                least = 0.0
            low, high = system.ranges[function.left]
            system.ranges[function.left] = max(low, least), min(high, most)
            self.is_total &= self._has_values(function)

    def _derive(self, definition: Definition, real: Variable) -> None:
        (least, most), errors = _span(definition, real, self._as_compiled)
        if isinstance(definition, Call):  # it may magnify the errors of its operands
            (first, last), _ = _span(definition, real, lambda operand: _narrowed(self._as_compiled(operand)))
            errors = errors[0] + _finite(first - least), errors[1] + _finite(most - last)
        low, high = self.system.ranges[real]
        if low < high:
            low, high = -inf if low <= least + errors[0] else low, inf if high >= most - errors[1] else high
        self.system.ranges[real] = low, high
        self.declared[real] = max(self.declared[real][0], least), min(self.declared[real][1], most)
        (least, most), _ = _span(definition, real, self.span)
        low, high = outer_span((low, high))
        self.spans[real] = max(low, least), min(high, most)
        self.is_total &= low <= least <= most <= high and isfinite(most - least)

    def implied_spans(self) -> dict[Variable, Span]:
        """For the reals, and the integers that have no bounds. Some infinite ends are made finite by the relations."""
        spans = dict(self.spans)
        relations = [row for row in self.system.relations if row.control is True and row.kind != "ne"]

        def span(variable: Variable) -> Span:
            return spans.get(variable) or self.span(variable)

        def fill(variable: Variable, found: Span) -> bool:
            low, high = old = span(variable)
            spans[variable] = max(low, found[0]) if low == -inf else low, min(high, found[1]) if high == inf else high
            return spans[variable] != old

        for _ in range(FILLING_ROUNDS):
            has_changed = False
            for relation in relations:
                for sign in relation.signs():
                    for variable, found in _implied(relation, sign, span):
                        has_changed |= fill(variable, found)
            for definition, real in self.steps:
                if not isinstance(definition, Comparison):
                    has_changed |= fill(real, _span(definition, real, span)[0])
            if not has_changed:
                break
        return spans

    def _as_compiled(self, variable: Variable) -> Span:
        low, high = self.declared.get(variable) or self.span(variable)
        return min(low, high), max(low, high)

    def span(self, variable: Variable) -> Span:
        if variable in self.spans:
            return self.spans[variable]
        low, high = integer_span(variable)
        least = span_of(exactly(int(low)))[0] if low > -inf else low
        return least, span_of(exactly(int(high)))[1] if high < inf else high

    def _has_values(self, function: Call) -> bool:
        (low, high), (first, last) = self.span(function.left), self.span(function.right)
        least, most = function_domain(FUNCTION_KINDS[function.name])
        if function.name == "div":
            return not first <= 0 <= last
        if function.name == "pow":
            return low >= 0 or (first == last and first % 1 == 0)
        return least <= low and high <= most


def is_equation(relation: Comparison) -> bool:
    return relation.kind == "eq" and relation.control is True


def outer_span(declared: Span) -> Span:
    """With all that its literals may stand for."""
    low, high = declared
    return span_of(limit_of(low))[0] if isfinite(low) else low, span_of(limit_of(high))[1] if isfinite(high) else high


def _narrowed(span: Span) -> Span:
    """By as much as rounding may have widened it."""
    (low, high), errors = span, _errors([span])
    return (low + errors[0], high - errors[1]) if low + errors[0] <= high - errors[1] else span


def _finite(error: float) -> float:
    return error if 0 < error < inf else 0


def _variables(definition: Definition) -> list[Variable]:
    if isinstance(definition, Comparison):
        return list(definition.terms)
    if isinstance(definition, FloatChoice):
        return [real for _, real in (definition.result, *definition.entries)]
    return [definition.result] if isinstance(definition, FloatTable) else list(definition[1:])


def _result(definition: Definition) -> Variable | None:
    if isinstance(definition, Comparison):
        return None
    return definition.result[1] if isinstance(definition, FloatChoice) else definition.result


def _span(definition: Definition, real: Variable, span: Callable[[Variable], Span]) -> tuple[Span, Span]:
    """Of the real that it defines, and how far the compiler might be off at each end."""
    if isinstance(definition, Comparison):
        divisor = span_of(definition.terms[real])
        others = [(-weight, term) for term, weight in definition.terms.items() if term is not real]
        parts = [product_span(span_of(weight), span(term)) for weight, term in others]
        parts.append(span_of(definition.limit))
        parts = [function_span(FUNCTION_KINDS["div"], part, divisor) for part in parts]
        return total_span(parts), _errors(parts)
    if isinstance(definition, Call):
        found = function_span(FUNCTION_KINDS[definition.name], span(definition.left), span(definition.right))
        return (found, _errors([found])) if found[0] <= found[1] else (EVERYTHING, (0, 0))
    if isinstance(definition, FloatTable):
        entries = [definition.entries[value - definition.first] for value in definition.subscript.domain]
        parts = [span_of(min(entries)), span_of(max(entries))] if entries else []
        parts += [(value - error, value + error) for value, error in entries if error > 1e-13 * abs(value)]
    else:
        places = definition.subscript.domain if definition.subscript else range(1, len(definition.entries) + 1)
        entries_reached = [definition.entries[place - 1] for place in places]
        parts = [product_span((sign, sign), span(entry)) for sign, entry in entries_reached]
    lows, highs = zip(*parts or [EVERYTHING], strict=True)
    found = min(lows), max(highs)
    if isinstance(definition, FloatChoice) and definition.subscript is None:
        is_absolute = len(parts) == 2 and definition.entries[0][1] is definition.entries[1][1]
        found = product_span((definition.result[0],) * 2, (max([*lows, 0] if is_absolute else lows), found[1]))
    return found, _errors([found])


def _implied(relation: Comparison, sign: float, span: Callable[[Variable], Span]) -> Iterator[tuple[Variable, Span]]:
    """From `sign * terms <= sign * limit`: bounds for the variables that have none on that side."""
    weights = {variable: span_of(times(weight, Number(sign))) for variable, weight in relation.terms.items()}
    parts = {variable: product_span(weight, span(variable)) for variable, weight in weights.items()}
    open_ones = [variable for variable, part in parts.items() if part[0] == -inf]
    if len(open_ones) > 1:
        return
    least = total_span(part for part in parts.values() if part[0] > -inf)[0]
    room = sum_up(span_of(times(relation.limit, Number(sign)))[1], -least)
    for variable in open_ones or parts:
        if parts[variable][1] == inf:
            most = room if open_ones else sum_up(room, parts[variable][0])
            yield variable, function_span(FUNCTION_KINDS["div"], (-inf, most), weights[variable])


def _errors(parts: list[Span]) -> Span:
    low, high = (ROUNDING * sum(abs(part[side]) for part in parts) for side in (0, 1))
    return _finite(low), _finite(high)
