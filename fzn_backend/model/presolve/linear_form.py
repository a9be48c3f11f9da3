"""The linear constraints of a model, in one form."""

from __future__ import annotations

from typing import Any, NamedTuple

from fzn_backend.model.data import Constraint, Term


class LinearForm(NamedTuple):
    """sum(coefficient * term) is at most the constant, or equal to it."""

    coefficients: list[int]
    terms: list[Term]
    constant: int
    is_equation: bool


FIXED_FORMS = {
    "int_eq": ([1, -1], 0, True),
    "int_le": ([1, -1], 0, False),
    "int_lt": ([1, -1], -1, False),
    "int_plus": ([1, 1, -1], 0, True),
    "bool2int": ([1, -1], 0, True),
    "bool_eq": ([1, -1], 0, True),
    "bool_not": ([1, 1], 1, True),
}


OPPOSITES = {"int_ne": "int_eq", "int_lin_ne": "int_lin_eq"}
GATES = frozenset(["array_bool_and", "array_bool_or", "bool_and", "bool_or"])  # reified without saying so


def linear_form(constraint: Constraint) -> LinearForm | None:
    """Its form, if the constraint is a linear equation or inequality that holds unconditionally."""
    return form_of(constraint.name, constraint.arguments)


def form_of(name: str, arguments: tuple[Any, ...]) -> LinearForm | None:
    if name in FIXED_FORMS:
        coefficients, constant, is_equation = FIXED_FORMS[name]
        return LinearForm(coefficients, list(arguments), constant, is_equation)
    if name in ("int_lin_eq", "int_lin_le"):
        return LinearForm(arguments[0], arguments[1], arguments[2], name == "int_lin_eq")
    if name in ("bool_lin_eq", "bool_lin_le"):
        return LinearForm([*arguments[0], -1], [*arguments[1], arguments[2]], 0, name == "bool_lin_eq")
    return None
