"""The solution of a linear program that cuts are to cut off."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import hypot

from fzn_backend.light_typing import NamedTuple
from fzn_backend.simplex.program import Program, Row

Affine = tuple[int, int, int]  # scale * column + offset; a constant has scale 0
TOLERANCE = 1e-4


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


class Point:
    def __init__(self, program: Program, rows: list[Row], spans: list[tuple[int, int]]) -> None:
        self.program = program
        self.rows = rows
        self.spans = spans  # of the columns, at the root
        self.values = program.values()
        self.steps = len(spans)  # that separation has taken, for the count of work

    def value(self, affine: Affine) -> float:
        return affine[0] * self.values[affine[1]] + affine[2]

    def activity(self, terms: Iterable[tuple[int, int]]) -> float:
        values = self.values
        return sum([coefficient * values[column] for coefficient, column in terms])

    @cached_property
    def activities(self) -> dict[int, float]:
        """Of the rows that the simplex has."""
        loaded = self.program.loaded
        self.steps += sum(len(self.rows[row][0]) for row in loaded) // 4
        return {row: self.activity(self.rows[row][0]) for row in loaded}

    def efficacy(self, cut: Cut) -> float:
        """How far beyond the cut it lies."""
        return (self.activity(cut.terms) - cut.limit) / (hypot(*(weight for weight, _ in cut.terms)) or 1)
