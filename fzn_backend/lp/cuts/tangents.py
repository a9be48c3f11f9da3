"""An integer's square lies on or above the line through any two neighbouring squares."""

from __future__ import annotations

from collections.abc import Iterator
from math import floor

from fzn_backend.lp.cuts.cut import Affine, Cut, at_most
from fzn_backend.lp.cuts.point import Point


def tangent_cuts(squares: list[tuple[Affine, Affine]], point: Point) -> Iterator[Cut]:
    """Each square comes after its base."""
    point.steps += len(squares)
    for base, square in squares:
        below = floor(point.value(base))
        if (2 * below + 1) * point.value(base) - below * (below + 1) > point.value(square):
            yield at_most([(2 * below + 1, base), (-1, square)], below * (below + 1))
