"""Integer points between two lines, found by counting them with a form of the Euclidean algorithm."""

from __future__ import annotations

Line = tuple[int, int, int]  # (a, b, c) stands for y = (a * x + b) / c, with a positive c


def least_between_lines(lower: Line, upper: Line, low: int, high: int) -> int | None:
    """The least x in low..high for which some integer y lies on or between the lines."""
    slope, gap = upper[0] * lower[2] - lower[0] * upper[2], upper[1] * lower[2] - lower[1] * upper[2]
    if slope > 0:  # only where the lines are in order is the count of points never negative
        low = max(low, -(gap // slope))
    elif slope < 0:
        high = min(high, gap // -slope)
    elif gap < 0:
        return None

    def has_point(length: int) -> bool:
        floors = _floor_sum(length, upper[0], upper[0] * low + upper[1], upper[2])
        ceilings = -_floor_sum(length, -lower[0], -lower[0] * low - lower[1], lower[2])
        return floors - ceilings + length > 0

    if low > high or not has_point(high - low + 1):
        return None
    empty, enough = 0, high - low + 1
    while enough - empty > 1:
        length = min((empty + enough) // 2, (empty + 1) ** 2)
        empty, enough = (empty, length) if has_point(length) else (length, enough)
    return low + empty


def _floor_sum(count: int, slope: int, offset: int, divisor: int) -> int:
    """The sum of (slope * x + offset) // divisor over the x in range(count)."""
    total = 0
    while count:
        total += slope // divisor * (count * (count - 1) // 2) + offset // divisor * count
        slope, offset = slope % divisor, offset % divisor
        count, offset = divmod(slope * count + offset, divisor)  # the same points, counted by rows
        slope, divisor = divisor, slope
    return total
