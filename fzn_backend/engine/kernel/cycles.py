"""Shortcuts for propagation cycles, such as x < y and y < x, that would creep over a whole domain.

The newest inference is followed back until it comes round again. The inequalities on that loop
are added up so that its variables cancel; what is left may be false, or bound one of them. If only
rounding drives the loop, two of its variables are solved for in integers.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import reduce
from itertools import combinations
from math import gcd
from typing import NamedTuple

from fzn_backend.engine.kernel.lattice import least_between_lines

Literal = tuple[int, int]
Bounds = Callable[[int], tuple[int, int]]
Inference = tuple[Literal, list[Literal]]  # a conclusion and its premises

FALSE = 0, 1
MOST_PIVOTS = 3  # Pairs of variables are solved for among this many of a loop.


class CycleStep(NamedTuple):
    """`conditions -> sum(weight * term) <= limit` raised the variable, after the entry at `source`."""

    variable: int
    terms: tuple[tuple[int, int], ...]
    limit: int
    conditions: list[Literal]
    source: int

    def weight(self, variable: int) -> int:
        return next((weight for weight, term in self.terms if term == variable), 0)


def shortcuts(position: int, step_at: Callable[[int], CycleStep | None], bounds: Bounds) -> Iterator[Inference]:
    """New bounds, or a contradiction, from the loop behind this entry. Each may be enforced before the next."""
    steps = _trace(position, step_at)
    shortest, whole = _loop(steps, lambda step: step.variable), _loop(steps, lambda step: step[:3])
    if not shortest:
        return
    for loop in [shortest] if whole in (shortest, []) else [shortest, whole]:
        for inference in _inferences(loop, bounds):
            if inference and inference[0][1] > bounds(inference[0][0])[0]:
                yield inference


def _trace(position: int, step_at: Callable[[int], CycleStep | None]) -> list[CycleStep]:
    """Follow the steps back from this entry, newest first, until one comes round again."""
    steps: list[CycleStep] = []
    seen = set()
    while position >= 0 and (step := step_at(position)):
        steps.append(step)
        if step[:3] in seen:
            break
        seen.add(step[:3])
        position = step.source
    return steps


def _loop(steps: list[CycleStep], key: Callable[[CycleStep], Hashable]) -> list[CycleStep]:
    places: dict[Hashable, int] = {}
    for place, step in enumerate(steps):
        if places.setdefault(key(step), place) < place:
            return steps[places[key(step)] : place]
    return []


def _inferences(loop: list[CycleStep], bounds: Bounds) -> Iterator[Inference | None]:
    yield _enforce(reduce(_add, loop), bounds)
    moving = {step.variable >> 1 for step in loop}
    yield _enforce(reduce(_add, [_round(step, moving, bounds) for step in loop]), bounds)
    heaviest = sorted(range(len(loop)), key=lambda place: -loop[place].weight(loop[place].variable ^ 1))
    for first, second in combinations(sorted(heaviest[:MOST_PIVOTS]), 2):
        yield _solve_pair(reduce(_add, loop[first:second]), reduce(_add, loop[second:] + loop[:first]), bounds)


def _add(newer: CycleStep, older: CycleStep) -> CycleStep:
    """The sum of two steps, scaled so that the variable which the older one raised cancels."""
    weights: dict[int, int] = {}
    scales = older.weight(older.variable ^ 1) or 1, newer.weight(older.variable) or 1
    for step, scale in zip((newer, older), scales, strict=True):
        for weight, term in step.terms:
            if net := weights.pop(term, 0) - weights.pop(term ^ 1, 0) + weight * scale:
                weights[term ^ (net < 0)] = abs(net)
    divisor = gcd(*weights.values()) or 1
    terms = tuple((weight // divisor, term) for term, weight in weights.items())
    limit = (newer.limit * scales[0] + older.limit * scales[1]) // divisor
    return CycleStep(newer.variable, terms, limit, newer.conditions + older.conditions, older.source)


def assume_least(step: CycleStep, is_kept: Callable[[int, int], bool], bounds: Bounds) -> CycleStep:
    """The inequality over the kept terms, on condition that the others have their lower bounds."""
    others = [(weight, term, bounds(term)[0]) for weight, term in step.terms if not is_kept(weight, term)]
    return step._replace(
        terms=tuple(item for item in step.terms if is_kept(*item)),
        limit=step.limit - sum(weight * low for weight, _, low in others),
        conditions=step.conditions + [(term, low) for _, term, low in others],
    )


def _round(step: CycleStep, moving: set[int], bounds: Bounds) -> CycleStep:
    """Divide by what the weights of the moving variables have in common, and round down."""
    divisor = gcd(*[weight for weight, term in step.terms if term >> 1 in moving]) or 1
    step = assume_least(step, lambda weight, _: weight % divisor == 0, bounds)
    terms = tuple((weight // divisor, term) for weight, term in step.terms)
    return step._replace(terms=terms, limit=step.limit // divisor)


def _enforce(step: CycleStep, bounds: Bounds) -> Inference | None:
    if (whole := assume_least(step, lambda *_: False, bounds)).limit < 0:
        return FALSE, whole.conditions
    raised = assume_least(step, lambda _, term: term == step.variable ^ 1, bounds)
    if not raised.terms:
        return None
    return (step.variable, max(-(raised.limit // raised.terms[0][0]), bounds(step.variable)[0])), raised.conditions


def _solve_pair(first: CycleStep, second: CycleStep, bounds: Bounds) -> Inference | None:
    """The least x at which two steps rest, of which the first raises x by y, and the second y by x."""
    x, y = first.variable, second.variable
    first = assume_least(first, lambda _, term: term in (x ^ 1, y), bounds)
    second = assume_least(second, lambda _, term: term in (x, y ^ 1), bounds)
    if x >> 1 == y >> 1 or len(first.terms) + len(second.terms) < 4:
        return None
    low, high = bounds(x)
    upper_line = first.weight(x ^ 1), first.limit, first.weight(y)
    lower_line = second.weight(x), -second.limit, second.weight(y ^ 1)
    least = least_between_lines(lower_line, upper_line, low, high)
    return (x, high + 1 if least is None else least), [(x, low), *first.conditions, *second.conditions]
