"""An inequality over the columns of a linear program."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

Affine = tuple[int, int, int]  # scale * column + offset; a constant has scale 0


class Cut(NamedTuple):
    terms: tuple[tuple[int, int], ...]  # (coefficient, column)
    limit: int


def at_most(members: Iterable[tuple[int, Affine]], limit: int) -> Cut:
    """From coefficients and what they multiply."""
    weights: dict[int, int] = {}
    for coefficient, (scale, column, offset) in members:
        weights[column] = weights.get(column, 0) + coefficient * scale
        limit -= coefficient * offset
    return Cut(tuple((weight, column) for column, weight in sorted(weights.items()) if weight), limit)
