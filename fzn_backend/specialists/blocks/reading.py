"""Reads a model as sums of tables. A constraint that has no such form is left out, which only relaxes the model."""

from __future__ import annotations

from collections import Counter
from itertools import chain
from math import prod
from typing import Any

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.ordering.orders import Skeleton
from fzn_backend.model.presolve.linear_form import OPPOSITES, LinearForm, form_of
from fzn_backend.model.presolve.polarity import relation_of
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.specialists.blocks.functions import MOST_VALUES, Functions, Mapping, Sum
from fzn_backend.specialists.blocks.relations import Relations, Tuples
from fzn_backend.specialists.blocks.statement import Choice, Ranges, Row, Statement, clipped, span_of

LARGEST_SPAN = 2**36  # of the sum of a row, so that a state of a diagram fits a machine word
MOST_TABLE_CELLS = 30_000  # A larger table is left out.
EXTREMES = {"int_max": 1, "array_int_maximum": 1, "int_min": -1, "array_int_minimum": -1}


def read_statement(simplified: Simplified, skeleton: Skeleton) -> Statement:
    reader = Reader(simplified)
    for constraint in [item for item in simplified.constraints if not reader.functions.define(item)]:
        reader.read(constraint)
    weights, constant = skeleton.expansion or ({}, 0)
    costs, offset, _, _ = reader.functions.sum(weights)
    # The equation that defines the objective has been written out, and would only join all the blocks.
    rows = [row for row in reader.rows if skeleton.objective in weights or skeleton.objective not in row.terms]
    rows = _without_slacks(rows, set(costs))
    used = {*costs, *chain.from_iterable(row.terms for row in rows)}
    choices = {variable: reader.functions.choices[variable] for variable in sorted(used)}
    return Statement(choices, rows, costs, constant + offset)


def _without_slacks(rows: list[Row], costly: set[int]) -> list[Row]:
    """A variable that has no cost and only one row, such as a total, gives way to a wider range for that row."""
    uses = Counter(chain.from_iterable(row.terms for row in rows))
    slacks = {variable for variable, count in uses.items() if count == 1} - costly
    kept = []
    for row in rows:
        if len(row.accepted) == 1 and not slacks.isdisjoint(row.terms):
            spend(len(row.terms))
            least, most = span_of({variable: table for variable, table in row.terms.items() if variable in slacks})
            terms = {variable: table for variable, table in row.terms.items() if variable not in slacks}
            low, high = row.accepted[0]
            if (accepted := clipped(((low - most, high - least),), *span_of(terms))) is not None and terms:
                kept.append(Row(terms, accepted))
        else:
            kept.append(row)
    return kept


def _sum_form(name: str, operands: tuple[Any, ...]) -> LinearForm | None:
    if name == "bool_clause":
        positive, negative = operands
        return LinearForm([-1] * len(positive) + [1] * len(negative), [*positive, *negative], len(negative) - 1, False)
    if name.endswith(("bool_and", "bool_or")):
        terms = operands[0] if name.startswith("array") else list(operands)
        return LinearForm([-1] * len(terms), terms, -len(terms) if name.endswith("and") else -1, False)
    return form_of(OPPOSITES.get(name, name), operands)


class Reader:
    def __init__(self, simplified: Simplified) -> None:
        self.simplified = simplified
        self.relations = Relations(simplified)
        self.functions = Functions(simplified, self.relations)
        self.rows: list[Row] = []
        self.codes: dict[int, tuple[Tuples, list[Mapping], Ranges]] = {}  # by the identity of the tuples
        self.moves: dict[tuple[object, ...], Tuples] = {}  # of automata
        self.next_variable = len(simplified.domains)

    def read(self, constraint: Constraint) -> None:
        name, operands, control, is_two_way = relation_of(constraint)
        if form := _sum_form(name, operands):
            way = self.simplified.one_way.get(constraint)
            for holds in (True, False) if is_two_way and way is None else (way is not False,):
                self._read_sum(form, holds != (name in OPPOSITES), control, holds)
        elif constraint.name == "sber_regular":
            self._read_automaton(*operands)
        elif constraint.name in ("sber_table_int", "sber_table_bool"):
            self._read_table(*operands)
        elif constraint.name in ("sber_all_different", "sber_all_different_except"):
            self._read_different(*operands)
        elif not self._read_listed(constraint):
            self._read_extreme(constraint)

    def _add(self, total: Sum, accepted: Ranges) -> None:
        terms, constant, least, most = total
        ranges = clipped(tuple((low - constant, high - constant) for low, high in accepted), least, most)
        if ranges is not None and terms and most - least < LARGEST_SPAN:
            self.rows.append(Row(terms, ranges))

    def _read_sum(self, form: LinearForm, is_met: bool, control: Term, when: bool) -> None:
        """Whether the form is met, when the control has that value."""
        spend(1 + len(form.terms) // 2)
        weights, limit = self.simplified.over_roots(form)
        total = self.functions.sum(weights)
        low, high = total[1] + total[2], total[1] + total[3]
        if not is_met and not form.is_equation:  # Its negation is an upper limit too.
            weights, limit, low, high = {root: -weight for root, weight in weights.items()}, -limit - 1, -high, -low
            total, is_met = self.functions.sum(weights), True
        accepted: Ranges = ((limit if form.is_equation else low, limit),)
        if not is_met:
            accepted = (low, limit - 1), (limit + 1, high)
        if isinstance(control, Variable):
            # A control that binds lifts the sum above all the values that it has otherwise.
            scale, root, offset = self.simplified.resolve(control.index)
            lift, (scale, offset) = high + 1 - low, (scale, offset) if when else (-scale, 1 - offset)
            lifted = [(max(first, low) + lift, min(last, high) + lift) for first, last in accepted]
            accepted = IntegerSet([(low, high), *lifted]).preimage(1, lift * offset).ranges
            self._add(self.functions.sum(weights | {root: weights.get(root, 0) + lift * scale}), accepted)
        elif bool(control) == when:
            self._add(total, tuple(part for part in accepted if part[0] <= part[1]))

    def _read_listed(self, constraint: Constraint) -> bool:
        roots, shape = self.relations.shape(constraint) or (None, ())
        tuples = None if roots is None else self.relations.tuples(constraint, roots, shape)
        return (
            roots is not None and tuples is not None and self._add_tuples(list(map(self.functions.of, roots)), tuples)
        )

    def _add_tuples(self, columns: list[tuple[int, int]], tuples: Tuples) -> bool:
        """Each tuple is a number, with a digit for each column. The last digit is for values that no tuple has."""
        functions = self.functions
        if any(functions.choices[variable].is_wide for variable, _ in columns):
            return False
        if id(tuples) not in self.codes:
            spend(len(tuples) * len(columns) // 2)
            values = [sorted({row[place] for row in tuples}) for place in range(len(columns))]
            units = [prod(len(column) + 1 for column in values[:place]) for place in range(len(columns))]
            digits: list[Mapping] = [_Digits(*pair) for pair in zip(values, units, strict=True)]
            codes = IntegerSet.of(sum(map(dict.__getitem__, digits, row)) for row in tuples)
            self.codes[id(tuples)] = tuples, digits, codes.ranges
        _, digits, accepted = self.codes[id(tuples)]
        parts: dict[int, tuple[int, ...]] = {}
        for (variable, table), mapping in zip(columns, digits, strict=True):
            parts[variable] = (*parts.get(variable, ()), 1, functions.image(table, mapping))
        spend(len(columns) + len(accepted) // 4)
        self._add(functions.combined(parts), accepted)
        return True

    def _new_variable(self, values: tuple[int, ...]) -> tuple[int, int]:
        self.next_variable += 1
        self.functions.add(self.next_variable, Choice(-1, values))
        return self.functions.of(self.next_variable)

    def _column(self, term: Term) -> tuple[int, int]:
        """Its variable, and the number of the table of its values."""
        if not isinstance(term, Variable):
            return self._new_variable((int(term),))
        scale, root, offset = self.simplified.resolve(term.index)
        variable, table = self.functions.of(root)
        return variable, self.functions.number(tuple(scale * value + offset for value in self.functions.tables[table]))

    def _read_table(self, terms: list[Term], cells: list[int]) -> None:
        if terms and len(cells) <= MOST_TABLE_CELLS:
            rows = [tuple(cells[first : first + len(terms)]) for first in range(0, len(cells), len(terms))]
            spend(len(rows))
            self._add_tuples(list(map(self._column, terms)), self.moves.setdefault((len(terms), *cells), rows))

    def _read_automaton(
        self, word: list[Term], symbols: IntegerSet, moves: list[int], start: int, accepting: IntegerSet
    ) -> None:
        """It has a variable for its state after each symbol."""
        width = symbols.size()
        states = tuple(range(1, len(moves) // max(width, 1) + 1))
        if not word or len(states) > MOST_VALUES or len(moves) > MOST_TABLE_CELLS:
            return
        cells = [(state, symbol) for state in states for symbol in symbols]
        spend(len(cells))
        triples: Tuples = [(*cell, following) for cell, following in zip(cells, moves, strict=True) if following]
        triples = self.moves.setdefault((symbols, *moves), triples)
        before, ends = self._new_variable((start,)), tuple(state for state in states if state in accepting)
        for place, term in enumerate(word, 1):
            after = self._new_variable(ends if place == len(word) and ends else states)
            self._add_tuples([before, self._column(term), after], triples)
            before = after

    def _read_different(self, terms: list[Term], exceptions: IntegerSet | tuple[()] = ()) -> None:
        functions, parts = self.functions, dict[int, dict[int, tuple[int, ...]]]()
        for variable, table in map(self._column, terms):
            if functions.choices[variable].is_wide:
                continue
            for value, flag in functions.flags(table):
                part = parts.setdefault(value, {})
                part[variable] = (*part.get(variable, ()), 1, flag)
        for value, part in parts.items():
            if value not in exceptions:
                self._add(functions.combined(part), ((0, 1),))

    def _read_extreme(self, constraint: Constraint) -> None:
        """Of a maximum, a minimum or an absolute value, only that it lies beyond its operands."""
        arguments, sign = constraint.arguments, EXTREMES.get(constraint.name)
        if sign:
            result, operands = arguments if len(arguments) == 2 else (arguments[2], arguments[:2])
            for operand in operands:
                self._read_sum(LinearForm([sign, -sign], [operand, result], 0, False), True, True, True)
        elif constraint.name == "int_abs":
            for side in (1, -1):
                self._read_sum(LinearForm([side, -1], list(arguments), 0, False), True, True, True)


class _Digits(dict[int, int]):
    def __init__(self, values: list[int], unit: int) -> None:
        super().__init__((value, unit * rank) for rank, value in enumerate(values))
        self.unit = unit

    def __missing__(self, value: int) -> int:
        return self.unit * len(self)
