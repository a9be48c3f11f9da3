"""Tells the bounds that the compiler has worked out for a float from those that the model states.

The compiler does interval arithmetic in floating point, so its bounds may cut off the extreme values. We repeat that
arithmetic, with each end moved inwards by as much as rounding could have moved it. A declared bound that is no tighter
than the result says nothing beyond the definition of its variable.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import inf, isfinite
from typing import NamedTuple

ROUNDING = 1e-15  # of one operation and of printing its result, relative to the size of its terms
LARGEST_EXACT = 1e15  # whole numbers up to this are neither rounded nor shortened in print


class Enclosure(NamedTuple):
    low: float
    high: float


EVERYTHING = Enclosure(-inf, inf)


def between(low: float, high: float) -> Enclosure:
    """For ends that may have been rounded once."""
    return Enclosure(_inwards([low], 1), _inwards([high], -1))


def total(summands: Iterable[tuple[float, Enclosure]]) -> Enclosure:
    parts = [times(between(factor, factor), term) for factor, term in summands]
    return Enclosure(_inwards([part.low for part in parts], 1), _inwards([part.high for part in parts], -1))


def times(left: Enclosure, right: Enclosure) -> Enclosure:
    def corners(side: int) -> list[float]:
        return [a * b if a and b else 0.0 for a in _ends(left, side, right) for b in _ends(right, side, left)]

    return between(min(corners(1)), max(corners(-1)))


def reciprocal(operand: Enclosure) -> Enclosure:
    low, high = operand
    return between(1 / high, 1 / low) if min(operand) > 0 or max(operand) < 0 else EVERYTHING


def absolute(operand: Enclosure) -> Enclosure:
    return Enclosure(max(operand.low, -operand.high, 0), max(-operand.low, operand.high))


def extreme(members: list[Enclosure], is_minimum: bool) -> Enclosure:
    pick = min if is_minimum else max
    return Enclosure(*map(pick, zip(*members, strict=True))) if members else EVERYTHING


def hull(members: list[Enclosure]) -> Enclosure:
    return Enclosure(extreme(members, is_minimum=True).low, extreme(members, is_minimum=False).high)


def _ends(factor: Enclosure, side: int, other: Enclosure) -> list[float]:
    """The factor's ends that can give the least product (side 1) or the greatest. Rounding may have crossed them."""
    if min(other) >= 0:
        return [factor.low if side > 0 else factor.high]
    if max(other) <= 0:
        return [factor.high if side > 0 else factor.low]
    return list(factor)


def _inwards(terms: list[float], side: int) -> float:
    """Their sum, as a lower end (side 1) or an upper one."""
    size = sum(map(abs, terms))
    if not isfinite(size):
        return -side * inf
    is_exact = size <= LARGEST_EXACT and all(term == int(term) for term in terms)
    return sum(terms) + (0 if is_exact else side * ROUNDING * len(terms) * size)
