"""Fits an earlier plan to a model whose data may have changed since: by name, and along each dimension by position."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from math import isfinite, prod
from typing import Any, NamedTuple

from fzn_backend.model.data import Annotation, Constraint, FloatVariable, Model, Output, Variable
from fzn_backend.model.flatzinc.values import Declaration
from fzn_backend.model.integer_set import BOOLEAN, IntegerSet
from fzn_backend.model.names import MADE_UP


class Entry(NamedTuple):
    """What the plan says of one variable of the model. A set has a term for each element that it may have."""

    pairs: list[tuple[Any, Any]]  # terms, with their values
    is_lost: bool = False  # whether it is a set with an element that is no longer possible


def named_by_size(declarations: list[Declaration], plan: dict[str, Any]) -> list[Declaration] | None:
    """With each made-up name replaced by that of the plan's only other array of that size, if all of them have one."""
    known = {name for name, _ in declarations}
    by_size: dict[int, list[Declaration]] = {}
    for name, value in plan.items():
        if name not in known and (shape := _shape_of(value)):
            by_size.setdefault(prod(shape), []).append(Declaration(name, shape))
    named = []
    for name, flat in declarations:
        found = by_size.pop(prod(flat or [0]), []) if name.startswith(MADE_UP) else [Declaration(name, flat)]
        if len(found) != 1:
            return None
        named += found
    return named


def _shape_of(value: Any) -> list[int]:
    shape = []
    while isinstance(value, list) and value:
        shape.append(len(value))
        value = value[0]
    return shape


def fitted_entries(model: Model, declarations: list[Declaration], plan: dict[str, Any]) -> list[Entry]:
    """Those of the decisions. The plan's other values follow from them, and are used only if it has no decision."""
    defined = {constraint.defines for constraint in model.constraints} | {model.objective}
    defined |= {constraint.defines for constraint in model.float_constraints}
    decisions: list[Entry] = []
    results: list[Entry] = []
    for output, (name, shape) in zip(model.outputs, declarations, strict=True):
        if name in plan and name != "_objective":
            variables = [term for term in output.terms if isinstance(term, Variable | FloatVariable)]
            is_result = 2 * sum(variable in defined for variable in variables) > len(variables)
            (results if is_result else decisions).extend(_entries(output, _values(plan[name], shape)))
    return decisions or results


def _values(value: Any, shape: list[int] | None) -> list[Any]:
    """One for each place, or None where the plan has none. FlatZinc or a plan may have flattened an array."""
    if shape is None:
        return [value]
    rows, depth = [value], 0
    while rows and all(isinstance(row, list) for row in rows):
        rows, depth = [item for row in rows for item in row], depth + 1
    if depth != len(shape) and 1 in (depth, len(shape)) and len(rows) == prod(shape):
        return rows
    return [_at(value, places) for places in product(*map(range, shape))]


def _at(value: Any, places: tuple[int, ...]) -> Any:
    for place in places:
        value = value[place] if isinstance(value, list) and place < len(value) else None
    return value


def _entries(output: Output, values: list[Any]) -> Iterator[Entry]:
    terms: Iterator[Any] = iter(output.terms)
    for elements, value in zip(output.elements or (), values, strict=False):
        booleans = list(islice(terms, len(elements)))
        if (members := _as_members(value)) is not None:
            pairs = [(boolean, element in members) for boolean, element in zip(booleans, elements, strict=True)]
            yield Entry(pairs, members.size() > sum(held for _, held in pairs))
    for term, value in zip(terms, values, strict=False):
        is_float = isinstance(term, FloatVariable | float)
        if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
            yield Entry([(term, value if is_float else int(value))])
        elif is_float and isinstance(value, float) and isfinite(value):
            yield Entry([(term, value)])


def _as_members(value: Any) -> IntegerSet | None:
    """MiniZinc lists the elements of a set, and its ranges as pairs."""
    items = value.get("set") if isinstance(value, dict) else None
    if not isinstance(items, list):
        return None
    ranges = [(item[0], item[1]) if isinstance(item, list) and len(item) == 2 else (item, item) for item in items]
    return IntegerSet(sorted(ranges)) if all(type(low) is type(high) is int for low, high in ranges) else None


def add_warm_start(model: Model, entries: list[Entry]) -> None:
    """Before the floats are lowered. It takes precedence over the model's."""
    pairs = [pair for entry in entries for pair in entry.pairs]
    model.search = [
        Annotation("warm_start", [[term for term, _ in pairs], [value for _, value in pairs]]),
        *model.search,
    ]


def limit_changes(model: Model, entries: list[Entry], most: int) -> None:
    """A set is one decision. Floats are left free, and a change that the data force counts like any other."""

    def new_boolean(name: str, *arguments: Any) -> Variable:
        model.variables.append(result := Variable("a decision is kept", len(model.variables), BOOLEAN, True))
        model.constraints.append(Constraint(name, (*arguments, result), defines=result))
        return result

    kept, seen = [], set[object]()
    for pairs, is_lost in entries:
        if any(isinstance(term, FloatVariable | float) for term, _ in pairs):
            continue
        variables = [(term, value) for term, value in pairs if isinstance(term, Variable)]
        if variables and seen.issuperset(variables):  # The output has it twice.
            continue
        seen.update(variables)
        if is_lost or not all(v in term.domain if isinstance(term, Variable) else v == term for term, v in pairs):
            most -= 1
        elif variables:
            tests = [new_boolean("int_eq_reif", term, int(value)) for term, value in variables]
            kept.append(tests[0] if len(tests) == 1 else new_boolean("array_bool_and", tests))
    model.constraints.append(Constraint("bool_lin_le", ([-1] * len(kept), kept, min(most - len(kept), 0))))
