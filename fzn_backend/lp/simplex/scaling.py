"""What one of the simplex's units stands for, in each column of a program with integer data."""

from __future__ import annotations

USUAL_UNIT = 1024  # at most, since wide bounds say little about the values


def column_units(spans: list[tuple[int, int]], rows: list[tuple[list[tuple[int, int]], int, int]]) -> list[int]:
    """A wide column gets a larger unit in a row whose other weights are far larger, as in a lookup of large costs."""
    widths = [max(high - low, 1) for low, high in spans]
    units = [min(width, USUAL_UNIT) for width in widths]
    if max(widths, default=0) > USUAL_UNIT**2:
        for terms, _, _ in rows[1:] * 2:  # twice, for the sums of such columns
            largest = max([abs(weight) * units[column] for weight, column in terms], default=0)
            for weight, column in terms:
                if widths[column] > USUAL_UNIT**2 and weight:
                    units[column] = max(units[column], min(largest // abs(weight), widths[column] // USUAL_UNIT))
    return units
