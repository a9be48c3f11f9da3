"""The values of a model's outputs as Python has them: numbers, Booleans, sets and nested lists."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, islice
from math import prod
from typing import Any, NamedTuple

from fzn_backend.model.codes import as_number
from fzn_backend.model.data import Output


class Declaration(NamedTuple):
    name: str
    shape: list[int] | None  # of an array


def declaration_of(output: Output) -> Declaration:
    """As far as the FlatZinc tells."""
    sets = output.index_sets
    return Declaration(output.name, None if sets is None else [max(high - low + 1, 0) for low, high in sets])


def named_values(outputs: list[Output], declarations: list[Declaration], values: list[int]) -> dict[str, Any]:
    """Of the last solution among those that the values are of."""
    last = iter(values[len(values) - sum(len(output.terms) for output in outputs) :])
    return {name: _value(output, shape, last) for output, (name, shape) in zip(outputs, declarations, strict=True)}


def _value(output: Output, shape: list[int] | None, shown: Iterator[int]) -> Any:
    values: list[Any] = [bool(value) if output.is_boolean else value for value in islice(shown, len(output.terms))]
    if output.denominators:
        values = list(map(as_number, values, output.denominators))
    if output.elements is not None:
        booleans = iter(values)
        values = [set(compress(elements, list(islice(booleans, len(elements))))) for elements in output.elements]
    return values[0] if shape is None else _nested(values, shape)


def _nested(values: list[Any], shape: list[int]) -> list[Any]:
    if len(shape) == 1 or not values:
        return values
    stride = prod(shape[1:])
    return [_nested(values[start : start + stride], shape[1:]) for start in range(0, len(values), stride)]
