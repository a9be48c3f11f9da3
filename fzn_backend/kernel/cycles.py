"""Refutation of propagation cycles, such as x < y and y < x, that would creep over a whole domain.

The newest inference is followed back until a variable comes round again. The inequalities
on that loop are added up so that its variables cancel; what is left may be false outright.
"""

from __future__ import annotations

from collections.abc import Callable
from math import gcd
from typing import NamedTuple

Literal = tuple[int, int]


class Step(NamedTuple):
    """`conditions -> sum(weight * term) <= limit` raised the variable, after the entry at `source`."""

    variable: int
    terms: list[tuple[int, int]]
    limit: int
    conditions: list[Literal]
    source: int


def refute_cycle(
    position: int, step_at: Callable[[int], Step | None], bounds: Callable[[int], tuple[int, int]]
) -> list[Literal] | None:
    """True literals that contradict the loop behind this entry, or None."""
    loop = _find_loop(position, step_at)
    weights: dict[int, int] = {}
    limit = 0
    for step in loop:
        scale = next((weight for weight, term in step.terms if term == step.variable ^ 1), 1)
        multiple = weights.get(step.variable, 1)
        weights = {term: weight * scale for term, weight in weights.items()}
        limit = limit * scale + step.limit * multiple
        for weight, term in step.terms:
            net = weights.pop(term, 0) - weights.pop(term ^ 1, 0) + weight * multiple
            if net:
                weights[term ^ (net < 0)] = abs(net)
        divisor = gcd(*weights.values()) or 1
        weights = {term: weight // divisor for term, weight in weights.items()}
        limit //= divisor
    if sum(weight * bounds(term)[0] for term, weight in weights.items()) <= limit:
        return None
    conditions = [condition for step in loop for condition in step.conditions]
    return conditions + [(term, bounds(term)[0]) for term in weights]


def _find_loop(position: int, step_at: Callable[[int], Step | None]) -> list[Step]:
    steps: list[Step] = []
    seen: dict[int, int] = {}
    while position >= 0 and (step := step_at(position)):
        if step.variable in seen:
            return steps[seen[step.variable] :]
        seen[step.variable] = len(steps)
        steps.append(step)
        position = step.source
    return []
