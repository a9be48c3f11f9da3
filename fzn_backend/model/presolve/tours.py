"""Finds tours that are stated by positions: a permutation, and a sum of matrix entries for its neighbouring pairs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from math import isqrt
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.model.data import Constraint, Term, Variable
from fzn_backend.model.presolve.linear_form import LinearForm, linear_form
from fzn_backend.model.presolve.simplify import Simplified


class Matrix(NamedTuple):
    """The entry for two places has the index `stride * tail + step * head + base`, which counts from 1."""

    array: int  # by its identity
    stride: int
    step: int
    base: int


class Tour(NamedTuple):
    order: list[Term]  # the places, in the order of their visits
    first: int  # the least place
    distances: list[list[int]]
    legs: list[Constraint]  # the elements for the steps of the order from the first on, as far as it has them


def position_tours(simplified: Simplified, named: Callable[[str], list[Constraint]]) -> Iterator[Tour]:
    """`named` gives the constraints that have a name."""
    permutations = [item.arguments[0] for item in named("sber_all_different")]
    permutations = [
        terms for terms in permutations if tuning.LEAST_TOUR <= len(terms) <= isqrt(tuning.PERMUTATION_VALUES)
    ]
    if not permutations:
        return
    equations = {equation.defines: equation for equation in named("int_lin_eq")}
    steps: dict[Matrix, dict[int, tuple[int, Constraint]]] = {}  # by the root of the tail: that of the head, the leg
    for element in named("array_int_element"):
        index = element.arguments[0]
        if index in equations and (form := solved_for(index, equations[index])):
            weights, constant = simplified.over_roots(form)
            subscripts = sorted((pair for pair in weights.items() if pair[1]), key=lambda pair: abs(pair[1]))
            if len(subscripts) == 2:
                (head, step), (tail, stride) = subscripts
                steps.setdefault(Matrix(id(element.arguments[1]), stride, step, -constant), {})[tail] = head, element
    for terms in permutations:
        for matrix, by_tail in steps.items():
            simplified.checkpoint()
            if tour := _tour(simplified, terms, matrix, by_tail):
                yield tour
                break


def solved_for(index: Term, equation: Constraint) -> LinearForm | None:
    """The index equals the sum of the terms less the constant. There is no such form unless its weight is 1 or -1."""
    coefficients, terms, total = equation.arguments
    sign = sum(weight for weight, term in zip(coefficients, terms, strict=True) if term is index)
    others = [0 if term is index else -sign * weight for weight, term in zip(coefficients, terms, strict=True)]
    return LinearForm(others, terms, -sign * total, True) if abs(sign) == 1 else None


def _tour(
    simplified: Simplified, terms: list[Term], matrix: Matrix, steps: dict[int, tuple[int, Constraint]]
) -> Tour | None:
    """The steps must form a path through all the terms, or all but one."""
    members = {
        term.index: term for term in terms if isinstance(term, Variable) and term.index not in simplified.aliases
    }
    steps = {tail: step for tail, step in steps.items() if tail in members and step[0] in members}
    starts = sorted(steps.keys() - {head for head, _ in steps.values()} or steps)
    path = starts[:1]
    legs: list[Constraint] = []
    while path and path[-1] in steps and len(legs) < len(terms):
        legs.append(steps[path[-1]][1])
        path.append(steps[path[-1]][0])
    if len(path) > len(terms) and path[-1] == path[0]:
        path.pop()
    order: list[Term] = [members[root] for root in dict.fromkeys(path)]
    if len(order) != len(path) or len(order) < len(terms) - 1 or not _are_summed(simplified, legs):
        return None
    visited = set(order)
    order += [term for term in terms if term not in visited]
    spans = [_bounds(simplified, term) for term in terms]
    places = range(min(low for low, _ in spans), max(high for _, high in spans) + 1)
    if not places.stop - places.start == len(order) == len(terms):
        return None
    entries = legs[0].arguments[1]
    indices = [[matrix.stride * tail + matrix.step * head + matrix.base for head in places] for tail in places]
    if not all(1 <= index <= len(entries) and abs(entries[index - 1]) < 2**40 for row in indices for index in row):
        return None
    return Tour(order, places.start, [[entries[index - 1] for index in row] for row in indices], legs)


def _bounds(simplified: Simplified, term: Term) -> tuple[int, int]:
    if not isinstance(term, Variable):
        return term, term
    scale, root, offset = simplified.resolve(term.index)
    ends = scale * simplified.domains[root].low + offset, scale * simplified.domains[root].high + offset
    return min(ends), max(ends)


def _are_summed(simplified: Simplified, legs: list[Constraint]) -> bool:
    """Whether some linear gives all their results one weight. Otherwise their sum is of no interest."""
    results = {leg.arguments[2] for leg in legs}
    for constraint in simplified.constraints:
        if (form := linear_form(constraint)) and len(form.terms) >= len(results):
            weights = Counter(
                weight for weight, term in zip(form.coefficients, form.terms, strict=True) if term in results
            )
            if len(results) in weights.values():
                return True
    return False
