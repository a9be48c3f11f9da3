"""States a row of the reals in integers, from which lp/cuts/ derives its cuts exactly.

Each real counts in grains. The row is scaled, its weights are rounded, and its limits move outwards by all that this
can change within the bounds of the root. So the result holds wherever the row does.
"""

from __future__ import annotations

from math import ceil, floor, log10
from typing import NamedTuple

from fzn_backend.model.real_system import Number
from fzn_backend.reals.arithmetic.intervals import product_span
from fzn_backend.reals.arithmetic.numbers import span_of, total_span

GRAIN = 2.0**-18  # of a real, relative to its unit
SHARED_GRAIN_RATIO = 64  # Reals whose units lie within this factor of the median share a grain, so that flows cancel.
PRECISION = 1e-4  # A row is scaled up until rounding moves it by at most this part of a usual term.
SCALES = 5  # It tries this many powers of ten, which leave decimal data whole.
LARGEST_MAGNITUDE = 2.0**45  # of a scaled row


class Column(NamedTuple):
    number: int
    grain: float  # a power of two
    is_real: int
    span: tuple[int, int]  # in grains


class RoundedRow(NamedTuple):
    terms: list[tuple[int, int]]  # coefficients and columns
    low: int
    high: int
    blur: int  # the slack that it may have where the row has none


def grains_for(units: list[float]) -> list[float]:
    """For reals with these units."""
    usual = sorted(units)[len(units) // 2] if units else 1.0
    return [GRAIN * (usual if max(unit / usual, usual / unit) <= SHARED_GRAIN_RATIO else unit) for unit in units]


def rounded_row(terms: list[tuple[Number, Column]], limit: Number, is_equation: bool, unit: float) -> RoundedRow | None:
    """The unit is the size of a usual term. None if its numbers would be too large."""
    leading = [(weight, column) for weight, column in terms if column.is_real] or terms
    finest = min(column.grain for _, column in leading)
    least = min(abs(weight.value) * column.grain / finest for weight, column in leading)
    size = abs(limit.value) + limit.error
    size += sum(abs(weight.value) * column.grain * max(1, *map(abs, column.span)) for weight, column in terms)
    if not 1e-50 < least < 1e50:
        return None
    first, found = 0 if 1 <= least < 1e4 else -floor(log10(least)), None
    for power in range(first, first + SCALES):
        scale = 10.0**power / finest
        if not scale * size < LARGEST_MAGNITUDE:
            break
        found = _scaled(terms, limit, is_equation, scale)
        if found.blur <= PRECISION * scale * unit:
            break
    return found


def _scaled(terms: list[tuple[Number, Column]], limit: Number, is_equation: bool, scale: float) -> RoundedRow:
    """The weight of a Boolean is rounded down, which leaves an inequality as tight as it was while that is false."""
    rounded, parts, least_sum = [], [product_span(span_of(limit), (scale, scale))], 0
    for weight, column in terms:
        least, most = product_span(span_of(weight), (scale * column.grain,) * 2)
        if coefficient := floor(least) if column.span == (0, 1) else round(least):
            rounded.append((coefficient, column.number))
            least_sum += min(coefficient * end for end in column.span)
        parts.append(product_span(total_span([(coefficient, coefficient), (-most, -least)]), column.span))
    low, high = total_span(parts)
    low, high = floor(low), ceil(high)
    return RoundedRow(rounded, low if is_equation else min(least_sum, high), high, high - low)
