"""What each constraint means, on plain values. This shares no code with the propagators that it checks."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import combinations
from typing import Any

from fzn_backend.model import graph_meaning
from fzn_backend.model.data import Constraint, Model, Term, Variable
from fzn_backend.model.integer_set import IntegerSet

Values = Sequence[int]


def _dot(coefficients: Values, values: Values) -> int:
    return sum(map(operator.mul, coefficients, values))


def _quotient(dividend: int, divisor: int) -> int:
    return abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)


def _power(base: int, exponent: int, result: int) -> bool:
    if abs(base) == 1:
        return result == (base if exponent % 2 else 1)
    if exponent < 0:
        return base != 0 and result == 0
    return bool(result == base ** min(exponent, 128))  # beyond any 64-bit result, unless the base is 0


def _element(index: int, entries: Values, result: int) -> bool:
    return 1 <= index <= len(entries) and entries[index - 1] == result


def _table(values: Values, cells: Values) -> bool:
    return any(cells[start : start + len(values)] == values for start in range(0, len(cells), len(values)))


def _run_costs(
    word: Values, symbols: IntegerSet, moves: Sequence[Iterable[int]], start: int, accepting: IntegerSet, costs: Values
) -> set[int]:
    """The costs of the runs that accept the word. State 0 rejects."""
    columns = {symbol: column for column, symbol in enumerate(symbols)}
    runs = {(start, 0)}
    for symbol in word:
        cells = [((state - 1) * len(columns) + columns[symbol], cost) for state, cost in runs if symbol in columns]
        runs = {(state, cost + costs[cell]) for cell, cost in cells for state in moves[cell] if state}
    return {cost for state, cost in runs if state in accepting}


def _regular_nfa(
    word: Values, symbols: IntegerSet, moves: Sequence[Iterable[int]], start: int, ends: IntegerSet
) -> bool:
    return bool(_run_costs(word, symbols, moves, start, ends, [0] * len(moves)))


def _cost_regular(
    word: Values, symbols: IntegerSet, moves: Values, start: int, accepting: IntegerSet, costs: Values, total: int
) -> bool:
    return total in _run_costs(word, symbols, [[state] for state in moves], start, accepting, costs)


def _cost_mdd(word: Values, tails: Values, labels: list[IntegerSet], heads: Values, costs: Values, total: int) -> bool:
    leaving = defaultdict(list)
    for tail, *edge in zip(tails, labels, heads, costs, strict=True):
        leaving[tail].append(edge)
    paths: set[tuple[Any, Any]] = {(1, 0)}
    for value in word:
        edges: list[Any] = [(cost, *edge) for node, cost in paths for edge in leaving[node]]
        paths = {(head, cost + more) for cost, label, head, more in edges if value in label}
    return (0, total) in paths


def _mdd(word: Values, tails: Values, labels: list[IntegerSet], heads: Values) -> bool:
    return _cost_mdd(word, tails, labels, heads, [0] * len(tails), 0)


def _lex(xs: Values, ys: Values, strict: bool) -> bool:
    return list(xs) < list(ys) if strict else list(xs) <= list(ys)


def _all_different_except(values: Values, exceptions: Container[int]) -> bool:
    counted = [value for value in values if value not in exceptions]
    return len(set(counted)) == len(counted)


def _inverse(forward: Values, first: int, backward: Values, second: int) -> bool:
    return set(enumerate(forward, first)) == {(value, index) for index, value in enumerate(backward, second)}


def _subcircuit(successors: Values, first: int) -> bool:
    if sorted(successors) != list(range(first, first + len(successors))):
        return False
    moved = {node: successor for node, successor in enumerate(successors, first) if node != successor}
    node = next(iter(moved), first)
    while node in moved:
        node = moved.pop(node)
    return not moved


def _circuit(successors: Values, first: int) -> bool:
    return _subcircuit(successors, first) and all(node != other for node, other in enumerate(successors, first))


def _disjunctive(starts: Values, durations: Values, present: Values, strict: bool) -> bool:
    tasks = [
        (start, start + duration)
        for start, duration, there in zip(starts, durations, present, strict=True)
        if there and (strict or duration)
    ]
    return min(durations, default=0) >= 0 and all(a[1] <= b[0] or b[1] <= a[0] for a, b in combinations(tasks, 2))


def _cumulative(starts: Values, durations: Values, demands: Values, present: Values, capacity: int) -> bool:
    tasks = list(zip(starts, durations, demands, present, strict=True))
    return min([*durations, *demands], default=0) >= 0 and all(
        sum(demand for start, duration, demand, there in tasks if there and start <= time < start + duration)
        <= capacity
        for time in starts
    )


def _diffn(xs: Values, ys: Values, widths: Values, heights: Values, strict: bool) -> bool:
    boxes = [(x, y, x + w, y + h) for x, y, w, h in zip(xs, ys, widths, heights, strict=True) if strict or (w and h)]
    return all(a[2] <= b[0] or a[3] <= b[1] or b[2] <= a[0] or b[3] <= a[1] for a, b in combinations(boxes, 2))


def _diffn_k(dimensions: int, origins: Values, sizes: Values, strict: bool) -> bool:
    sides = [(origin, origin + size) for origin, size in zip(origins, sizes, strict=True)]
    boxes = [sides[first : first + dimensions] for first in range(0, len(sides), dimensions)]
    solid = [box for box in boxes if strict or all(low != high for low, high in box)]
    return all(any(a[1] <= b[0] or b[1] <= a[0] for a, b in zip(*pair, strict=True)) for pair in combinations(solid, 2))


def _value_precede(before: int, after: int, values: Values) -> bool:
    return after not in values or before in values[: values.index(after)]


def _seq_precede_chain(values: Values) -> bool:
    return all(value <= 1 + max([0, *values[:place]]) for place, value in enumerate(values))


MEANINGS: dict[str, Callable[..., object]] = {
    "int_eq": operator.eq,
    "int_ne": operator.ne,
    "int_le": operator.le,
    "int_lt": operator.lt,
    "int_lin_eq": lambda coefficients, values, total: _dot(coefficients, values) == total,
    "int_lin_ne": lambda coefficients, values, total: _dot(coefficients, values) != total,
    "int_lin_le": lambda coefficients, values, total: _dot(coefficients, values) <= total,
    "set_in": lambda value, members: value in members,
    "int_plus": lambda a, b, result: a + b == result,
    "int_times": lambda a, b, result: a * b == result,
    "int_div": lambda a, b, result: b != 0 and _quotient(a, b) == result,
    "int_mod": lambda a, b, result: b != 0 and a - b * _quotient(a, b) == result,
    "int_pow": _power,
    "int_pow_fixed": _power,
    "int_min": lambda a, b, result: min(a, b) == result,
    "int_max": lambda a, b, result: max(a, b) == result,
    "int_abs": lambda a, result: abs(a) == result,
    "array_int_minimum": lambda result, values: min(values, default=None) == result,
    "array_int_maximum": lambda result, values: max(values, default=None) == result,
    "bool2int": operator.eq,
    "bool_eq": operator.eq,
    "bool_ne": operator.ne,
    "bool_not": operator.ne,
    "bool_le": operator.le,
    "bool_lt": operator.lt,
    "bool_and": operator.and_,
    "bool_or": operator.or_,
    "bool_xor": operator.ne,
    "bool_clause": lambda positive, negative: any(positive) or not all(negative),
    "array_bool_and": all,
    "array_bool_or": any,
    "array_bool_xor": lambda values: sum(values) % 2 == 1,
    "bool_lin_eq": lambda coefficients, values, total: _dot(coefficients, values) == total,
    "bool_lin_le": lambda coefficients, values, total: _dot(coefficients, values) <= total,
    "array_int_element": _element,
    "array_bool_element": _element,
    "array_var_int_element": _element,
    "array_var_bool_element": _element,
    "sber_all_different": lambda values: _all_different_except(values, ()),
    "sber_all_different_except": _all_different_except,
    "sber_circuit": _circuit,
    "sber_subcircuit": _subcircuit,
    "sber_inverse": _inverse,
    "sber_table_int": _table,
    "sber_table_bool": _table,
    "sber_regular": lambda word, symbols, moves, *rest: _regular_nfa(word, symbols, [[to] for to in moves], *rest),
    "sber_regular_nfa": _regular_nfa,
    "sber_cost_regular": _cost_regular,
    "sber_mdd": _mdd,
    "sber_mdd_nondet": _mdd,
    "sber_cost_mdd": _cost_mdd,
    "sber_nvalue": lambda count, values: len(set(values)) == count,
    "sber_lex_int": _lex,
    "sber_lex_bool": _lex,
    "sber_value_precede": _value_precede,
    "sber_seq_precede_chain": _seq_precede_chain,
    "sber_disjunctive": _disjunctive,
    "sber_cumulative": _cumulative,
    "sber_diffn": _diffn,
    "sber_diffn_k": _diffn_k,
    "sber_connected": graph_meaning.connected,
    "sber_reachable": graph_meaning.reachable,
    "sber_dag": graph_meaning.dag,
    "sber_tree": graph_meaning.tree,
    "sber_arborescence": graph_meaning.arborescence,
    "sber_path": graph_meaning.path,
}

# Without a suffix, these are reified when they have one more argument than the number given.
REIFIED_BY_ARITY = {"bool_and": 2, "bool_or": 2, "bool_xor": 2, "array_bool_and": 1, "array_bool_or": 1}


def is_satisfied(constraint: Constraint, value_of: Callable[[Variable], int]) -> bool:
    def evaluate(argument: Any) -> Any:
        if isinstance(argument, list):
            return [evaluate(item) for item in argument]
        return value_of(argument) if isinstance(argument, Variable) else argument

    name, arguments = constraint.name, [evaluate(argument) for argument in constraint.arguments]
    if name.endswith("_imp"):
        return not arguments[-1] or bool(MEANINGS[name.removesuffix("_imp")](*arguments[:-1]))
    if name.endswith("_reif") or len(arguments) > REIFIED_BY_ARITY.get(name, len(arguments)):
        return bool(arguments[-1]) == bool(MEANINGS[name.removesuffix("_reif")](*arguments[:-1]))
    return bool(MEANINGS[name](*arguments))


def holds(model: Model, constraint: Constraint, value_of: Callable[[Term], int]) -> bool:
    """Whether one of the model's constraints holds, be it over floats or not."""
    if "float" in constraint.name:
        from fzn_backend.model.float_meaning import FloatValues

        return FloatValues(model, value_of).satisfy(constraint)
    return is_satisfied(constraint, value_of)


def find_violation(model: Model, value_of: Callable[[Term], int]) -> str | None:
    for variable in model.variables:
        if value_of(variable) not in variable.domain:
            return f"{variable.name} = {value_of(variable)} lies outside its domain"
    for constraint in model.constraints:
        if not is_satisfied(constraint, value_of):
            return f"the constraint {constraint.name} on line {constraint.line} does not hold"
    if model.floats or model.float_constraints:
        from fzn_backend.model.float_meaning import find_float_violation

        return find_float_violation(model, value_of)
    return None
