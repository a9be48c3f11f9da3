"""Checks a constraint's arguments against its signature.

A signature has one word for each argument. Its letter gives the type: i an integer, b a Boolean,
f a finite float, s a set of integers, and I, B and F one that may be a variable. `[]` makes it an
array, and `[n]` one as long as the other arrays so marked.
"""

from __future__ import annotations

from math import isfinite

from fzn_backend.base.errors import InputError
from fzn_backend.model.data import Constraint, FloatVariable, Variable
from fzn_backend.model.integer_set import IntegerSet

TYPE_NAMES = {"i": "int", "b": "bool", "s": "set of int", "I": "var int", "B": "var bool"}
TYPE_NAMES |= {"f": "finite float", "F": "var float"}


def check_arguments(constraint: Constraint, kinds: tuple[str, ...], checked: set[tuple[int, str]]) -> None:
    """`checked` collects the long arrays, which many constraints may share."""
    if len(constraint.arguments) != len(kinds):
        cause = f"{constraint.name} takes {len(kinds)} arguments, not {len(constraint.arguments)}"
        raise InputError(cause, constraint.line)
    length = -1
    for place in range(len(kinds)):
        value, kind = constraint.arguments[place], kinds[place]
        is_long = isinstance(value, list) and len(value) > 100
        if not (is_long and (id(value), kind) in checked) and not fits(value, kind):
            expected = ("array of " if len(kind) > 1 else "") + TYPE_NAMES[kind[0]]
            raise InputError(f"argument {place + 1} of {constraint.name} must be of type {expected}", constraint.line)
        if is_long:
            checked.add((id(value), kind))
        if len(kind) == 4:
            if 0 <= length != len(value):
                cause = f"the arrays of {constraint.name} must be equally long, not {length} and {len(value)}"
                raise InputError(cause, constraint.line)
            length = len(value)


def fits(value: object, kind: str) -> bool:
    if len(kind) == 1:
        return fits_scalar(value, kind[0])
    if not isinstance(value, list):
        return False
    fitting = 0
    for item in value:
        fitting += fits_scalar(item, kind[0])
    return fitting == len(value)


def fits_scalar(value: object, kind: str) -> bool:
    if isinstance(value, Variable):
        return kind == "I" or (kind == "B" and value.is_boolean)
    if kind in "fF":
        return kind == "F" if isinstance(value, FloatVariable) else isinstance(value, int | float) and isfinite(value)
    if kind == "s":
        return isinstance(value, IntegerSet)
    return isinstance(value, bool) if kind in "bB" else isinstance(value, int)
