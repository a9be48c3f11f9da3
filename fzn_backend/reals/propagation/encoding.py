"""Posts a system of reals to the kernel, and keeps it as rows, functions and tables over the kernel's variables."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import isfinite
from typing import NamedTuple

from fzn_backend.engine.kernel.signs import on_side, opposite, plus_side, side_of
from fzn_backend.model.codes import code_of, least_of
from fzn_backend.model.data import Variable
from fzn_backend.model.decimals import ROUNDING
from fzn_backend.model.real_system import Comparison, FloatChoice, FloatTable, Number, RealSystem, Signed
from fzn_backend.posting.encoder import FALSE, TRUE, Encoder, Literal, View, negation
from fzn_backend.reals.arithmetic.elementary import FUNCTION_KINDS
from fzn_backend.reals.arithmetic.intervals import product_span
from fzn_backend.reals.arithmetic.numbers import ONE, ZERO, exactly, plus, span_of, times, total_span
from fzn_backend.reals.propagation.box import Box
from fzn_backend.reals.propagation.choices import RealChoice
from fzn_backend.reals.propagation.narrowing import RealFunction
from fzn_backend.reals.propagation.sums import RealLinear

OPPOSITE_KINDS = {"eq": "ne", "ne": "eq", "le": "lt", "lt": "le"}  # an inequality also has its sides swapped


class RealRow(NamedTuple):
    terms: dict[int, Number]  # by unsigned variables
    kind: str  # "eq", "le" or "lt"
    limit: Number
    condition: Literal = TRUE
    is_implied: bool = False
    doubt: float = 0.0  # as a relation's

    def mirrored(self) -> RealRow:
        terms = {variable: -weight for variable, weight in self.terms.items()}
        return self._replace(terms=terms, limit=-self.limit)

    def inequalities(self) -> list[RealRow]:
        return [self._replace(kind="le"), self.mirrored()._replace(kind="le")] if self.kind == "eq" else [self]


class RealTable(NamedTuple):
    result: int
    subscript: View
    entries: list[Number]


class RealEncoding:
    """Once the integers are fixed, the rows whose conditions hold, the functions and the tables say all there is."""

    def __init__(self, encoder: Encoder, system: RealSystem) -> None:
        self.encoder, self.engine, self.system = encoder, encoder.engine, system
        self.ranges: dict[int, tuple[float, float]] = {}  # for each real
        for real, (low, high) in system.ranges.items():
            least, most = self.engine.bounds(variable := self.variable(real))  # an earlier goal may have narrowed them
            self.ranges[variable] = max(low, least_of(least)), min(high, -least_of(-most))
        self.box = Box(self.engine, list(self.ranges))
        self.decided = set(map(self.variable, system.decided))
        self.blurred = set(map(self.variable, system.tied_to_functions()))
        self.rows: list[RealRow] = []
        self.functions: list[tuple[int, int, int, int]] = []  # the kind, the result and the operands
        self.tables: list[RealTable] = []
        for relation in system.relations:
            self._post_relation(relation)
        for name, *members in system.functions:
            result, left, right = map(self.variable, members)
            self.functions.append((FUNCTION_KINDS[name], result, left, right))
            if not system.is_idle:
                self.engine.install(RealFunction(self.box, *self.functions[-1]))
        for table in system.tables:
            self._post_table(table)
        for choice in system.choices:
            self._post_choice(choice)

    def variable(self, real: Variable) -> int:
        return self.encoder.view(real).variable

    def row(self, summands: Iterable[tuple[Number, View]], kind: str, limit: Number, condition: Literal) -> RealRow:
        self.encoder.checkpoint()
        terms: dict[int, Number] = {}
        for weight, (scale, variable, offset) in summands:
            if offset:
                limit = plus(limit, times(weight, exactly(-offset)))
            if variable:
                weight = times(weight, exactly(-scale if side_of(variable) else scale))
                terms[plus_side(variable)] = plus(terms.get(plus_side(variable), ZERO), weight)
        terms = {term: weight for term, weight in terms.items() if not weight.is_noise()}
        return RealRow(terms, kind, limit, condition)

    def _post_relation(self, relation: Comparison) -> None:
        encoder, source = self.encoder, relation.source
        when, unless = encoder.literal(relation.control), FALSE
        if source:
            if id(source.arguments) not in encoder.simplified.float_ways:  # nothing relies on it
                return
            way = encoder.simplified.float_ways[id(source.arguments)]
            unless = negation(when) if source.name.endswith("_reif") and not way else FALSE
            when = FALSE if way is False else when
        summands = [(weight, encoder.view(variable)) for variable, weight in relation.terms.items()]
        row = self.row(summands, relation.kind, relation.limit, when)
        row = row._replace(is_implied=relation.is_implied, doubt=relation.doubt)
        self._post_row(row)
        row = row if row.kind in ("eq", "ne") else row.mirrored()
        self._post_row(row._replace(kind=OPPOSITE_KINDS[row.kind], condition=unless))

    def _post_row(self, row: RealRow) -> None:
        if self.engine.truth(row.condition) is False:
            return
        if row.kind == "ne":
            is_less = self.encoder.new_boolean()
            is_greater = negation(is_less) if row.condition == TRUE else self.encoder.new_boolean()
            self.encoder.clause([negation(row.condition), is_less, is_greater])
            for side, literal in ((row, is_less), (row.mirrored(), is_greater)):
                self.encoder.clause([negation(literal), row.condition])
                self._post_row(side._replace(kind="lt", condition=literal))
            return
        self.rows.append(row)
        if self.system.is_idle:
            return
        tie = self.tie_of(row) if row.kind == "lt" and not row.doubt else 0.0
        for terms, kind, limit, condition, *_ in row.inequalities():
            weighted = [
                (on_side(variable, value < 0), *span_of(Number(abs(value), error)))
                for variable, (value, error) in terms.items()
            ]
            self.engine.install(RealLinear(self.box, weighted, span_of(limit), kind == "lt", tie, condition))

    def tie_of(self, row: RealRow) -> float:
        """How wide rounding alone may leave the row's terms, relative to them. It is 0 unless they are computed."""
        reals = [variable for variable in row.terms if variable in self.ranges]
        is_computed = not self.blurred.isdisjoint(reals) or self.decided.issuperset(reals)
        return ROUNDING if is_computed else 0.0

    def _post_table(self, table: FloatTable) -> None:
        result, subscript = self.variable(table.result), self.encoder.view(table.subscript)
        self.tables.append(RealTable(result, subscript, table.entries))
        if not self.system.is_idle:
            values, selectors = self.selectors(subscript, len(table.entries))
            for side in (0, 1):
                ends = [span_of(table.entries[value - 1])[1 - side] * (1 - 2 * side) for value in values]
                entries = [(0, code_of(end)) for end in ends]
                self.engine.install(RealChoice(self.engine, on_side(result, side), selectors, entries))

    def selectors(self, subscript: View, count: int) -> tuple[list[int], list[Literal]]:
        """The values that the subscript can have, and their literals."""
        values = [value for value in self.encoder.values(subscript) if 1 <= value <= count]
        return values, self.encoder.each_equals(subscript, values)

    def _post_choice(self, choice: FloatChoice) -> None:
        result, entries = self._signed(choice.result), list(map(self._signed, choice.entries))
        if choice.subscript:
            values, selectors = self.selectors(self.encoder.view(choice.subscript), len(entries))
            entries = [entries[value - 1] for value in values]
        else:
            selectors = [self.encoder.new_boolean() for _ in entries]
            self.encoder.clause(selectors)
            self.encoder.inequalities.post_at_most_one(selectors)
        for entry, selector in zip(entries, selectors, strict=True):
            difference = [(ONE, View(1, entry)), (-ONE, View(1, result))]
            self.rows.append(self.row(difference, "eq", ZERO, selector))
            if not choice.subscript:
                self._post_row(self.row(difference, "le", ZERO, TRUE))
        self.engine.install(RealChoice(self.engine, result, selectors, [(entry, 0) for entry in entries]))
        if choice.subscript:
            mirrored = [(opposite(entry), 0) for entry in entries]
            self.engine.install(RealChoice(self.engine, opposite(result), selectors, mirrored))

    def _signed(self, signed: Signed) -> int:
        return on_side(self.variable(signed[1]), signed[0] < 0)

    def span(self, terms: dict[int, Number]) -> tuple[float, float]:
        """Of their sum, within the present bounds."""
        return total_span(product_span(span_of(weight), self.box.span(variable)) for variable, weight in terms.items())

    @cached_property
    def data_size(self) -> float:
        """The largest limit or bound, times the largest weight."""
        ends = [end for term in self.variables() for end in self.ranges.get(term) or self.box.root_span(term)]
        ends += [row.limit.value for row in self.rows]
        ends += [entry.value for table in self.tables for entry in table.entries]
        weights = [abs(weight.value) for row in self.rows for weight in row.terms.values()]
        return max([1, *filter(isfinite, map(abs, ends))]) * max([1, *weights])

    def variables(self) -> list[int]:
        """The reals, and then the integers that the rows have."""
        return list(dict.fromkeys([*self.ranges, *(variable for row in self.rows for variable in row.terms)]))
