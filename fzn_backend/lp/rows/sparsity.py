"""Shortens an equation by taking off an earlier one that has most of its terms, as running totals have.

Source: Gemander, Chen, Weninger, Gottwald, Gleixner and Martin, "Two-row and two-column mixed-integer presolve using
hashing-based pairing methods", EURO Journal on Computational Optimization 8, 2020.
Only equal or opposite terms cancel here.
"""

from __future__ import annotations

from collections import Counter

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.lp.rows.rows import Key, Rows
from fzn_backend.lp.simplex.program import LARGEST_SUM

PAIRED_EQUATIONS = 4  # For each of its terms, an equation is compared with this many others that might shorten it.


def shorten_equations(rows: Rows) -> None:
    equations = sorted((key for key, (low, high) in rows.ranges.items() if low == high and len(key) > 2), key=len)
    totals = [rows.ranges[key][0] for key in equations]
    users: dict[tuple[int, int], list[tuple[int, int]]] = {}  # by term: the last equations that have it, with a sign
    for number, key in enumerate(equations):
        spend(len(key))
        shared = Counter(user for term in key for user in users.get(term, ())[-PAIRED_EQUATIONS:])
        gains = [(2 * count - len(equations[other]), other, sign) for (other, sign), count in shared.items()]
        gain, other, sign = max(gains, default=(0, 0, 0))
        if gain > 0:
            _replace(rows, key, equations[other], sign, totals[number] - sign * totals[other])
        for weight, variable in key:
            users.setdefault((weight, variable), []).append((number, 1))
            users.setdefault((-weight, variable), []).append((number, -1))


def _replace(rows: Rows, key: Key, other: Key, sign: int, total: int) -> None:
    weights = {variable: weight for weight, variable in key}
    for weight, variable in other:
        weights[variable] = weights.get(variable, 0) - sign * weight
    shorter = tuple((weight, variable) for variable, weight in sorted(weights.items()) if weight)
    size = sum(abs(weight) * max(1, *map(abs, rows.engine.bounds(max(variable, 0)))) for weight, variable in shorter)
    if shorter and size + abs(total) < LARGEST_SUM:
        del rows.ranges[key]
        rows.ranges[shorter] = total, total
