"""Puts the variables that stand for floats in their place, in the output, the objective and the annotations."""

from __future__ import annotations

from math import isfinite
from typing import Any

from fzn_backend.base.errors import InputError
from fzn_backend.model.codes import CODED, code_of
from fzn_backend.model.data import Annotation, FloatVariable, Model, Term
from fzn_backend.model.decimals import fraction_of, reading_of
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.search_plan import SearchPlan


def replace_floats(model: Model) -> None:
    warm_starts = set(SearchPlan(model).warm_starts)

    def fraction(term: FloatVariable | float) -> tuple[Term, int]:
        if isinstance(term, FloatVariable):
            return model.fractions[term][:2]
        if not isfinite(term):
            raise InputError("a float is too large: the greatest is about 1.8e308")
        numerator, denominator = fraction_of(term).as_integer_ratio()
        is_exact = reading_of(term).is_exact and max(abs(numerator), denominator) <= LIMIT
        return (numerator, denominator) if is_exact else (code_of(term), CODED)

    def hint(term: object, value: object) -> object:
        if not (isinstance(term, FloatVariable) and isinstance(value, int | float) and isfinite(value)):
            return value
        denominator = fraction(term)[1]
        return code_of(value) if denominator == CODED else round(fraction_of(value) * denominator)

    def replaced(value: Any) -> Any:
        """In annotations a numerator can stand for its float, as it has the same order."""
        if isinstance(value, Annotation) and value in warm_starts:
            return Annotation(value.name, [replaced(value.arguments[0]), list(map(hint, *value.arguments))])
        if isinstance(value, Annotation):
            return Annotation(value.name, replaced(value.arguments))
        if isinstance(value, list):
            return list(map(replaced, value))
        return fraction(value)[0] if isinstance(value, FloatVariable) else value

    for output in model.outputs:
        terms: list[Any] = output.terms
        if any(isinstance(term, FloatVariable | float) for term in terms):
            output.terms, output.denominators = map(list, zip(*map(fraction, terms), strict=True))
    objective: Any = model.objective
    if isinstance(objective, FloatVariable | float):
        model.objective, model.denominator = fraction(objective)
    model.search = replaced(model.search)
    model.has_floats = False
