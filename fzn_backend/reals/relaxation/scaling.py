"""Units for the columns of a real program, in which its weights, limits and values are all near 1.

Source: Curtis and Reid, "On the automatic scaling of matrices for Gaussian elimination", IMA Journal of Applied
Mathematics 10, 1972.
Here the limits of the rows count as a column whose unit is 1, and each unit leans slightly towards the column's bounds.
"""

from __future__ import annotations

from math import inf, log2

from fzn_backend.reals.propagation.encoding import RealRow

SWEEPS = 6
LEANING = 0.2  # counts as so many rows


def column_units(rows: list[RealRow], spans: dict[int, tuple[float, float]], integers: set[int]) -> dict[int, float]:
    """Powers of two, by variable. An integer's is at least 1, and a Boolean's is 1."""
    sizes = {variable: max(-low, high) for variable, (low, high) in spans.items()}
    # Generous bounds are common, so large ones count for less.
    priors = {
        variable: min(log2(size), log2(size) / 2) if 1e-100 < size < 1e100 else 0.0 for variable, size in sizes.items()
    }
    logs = dict(priors)
    # A tiny limit must not pull a unit far below every value that its variable can have.
    floors = {variable: min(log2(max(low, -high, 1e-90)) - 10, 0) for variable, (low, high) in spans.items()}
    floors |= dict.fromkeys(integers, 0)
    row_logs = [[(variable, log2(abs(weight.value))) for variable, weight in row.terms.items()] for row in rows]
    limits = [[log2(abs(row.limit.value))] if 1e-100 < abs(row.limit.value) < inf else [] for row in rows]
    for _ in range(SWEEPS):
        totals = {variable: LEANING * prior for variable, prior in priors.items()}
        counts = dict.fromkeys(priors, LEANING)
        for cells, limit in zip(row_logs, limits, strict=True):
            count = len(cells) + len(limit)
            if count > 1:
                mean = (sum(limit) + sum([size + logs[variable] for variable, size in cells])) / count
                for variable, size in cells:
                    totals[variable] += mean - size
                    counts[variable] += 1
        for variable, size in sizes.items():
            most = log2(size) if size > 1e-100 else 0
            logs[variable] = max(min(totals[variable] / counts[variable], most, 300), floors[variable])
    return {variable: 2.0 ** round(log) for variable, log in logs.items()}
