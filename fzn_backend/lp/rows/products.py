"""Rows for products: of a switch and an amount, of two integers, and of an integer with itself."""

from __future__ import annotations

from collections import Counter
from itertools import product

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import plus_side
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.encoder import View


def add_products(rows: Rows) -> None:
    """The distances of two factors from their bounds have a product of known sign. Squares get tangents too.

    Source: McCormick, "Computability of global solutions to factorable nonconvex programs", Mathematical Programming
    10, 1976.
    """
    for left, right, result in rows.encoder.products:
        spans = [enumerate(rows.encoder.bounds(factor)) for factor in (left, right)]
        for (side, first), (other_side, second) in product(*spans):
            sign = 1 if side == other_side else -1
            rows.add([sign * second, sign * first, -sign], [left, right, result], sign * first * second)
        low, high = rows.encoder.bounds(left)
        if left == right:
            for below in range(low, high, (high - low) // tuning.FIRST_TANGENTS + 1):
                rows.add([2 * below + 1, -1], [left, result], below * (below + 1))


def add_switches(rows: Rows, inequalities: list[tuple[Terms, int]]) -> None:
    """A switch times an amount. An inequality over the amounts of one switch also holds of their products.

    Source: Sherali and Adams, "A hierarchy of relaxations between the continuous and convex hull representations
    for zero-one programming problems", SIAM Journal on Discrete Mathematics 3(3), 1990.
    """
    products: dict[int, dict[View, tuple[View, View]]] = {}  # by the amount's variable, and then by the switch
    for condition, amount, result in rows.encoder.switches:
        if rows.is_plain(condition) and not (rows.is_cost(amount.variable) or rows.is_cost(result.variable)):
            switch, low = rows.encoder.indicator(condition), rows.encoder.bounds(amount)[0]
            rows.add([low, -1], [switch, result], 0)
            rows.add([1, -1, -low], [result, amount, switch], -low)
            products.setdefault(plus_side(amount.variable), {})[switch] = amount, result
    if not products:
        return
    for terms, limit in inequalities:
        counts = Counter(switch for _, variable in terms for switch in products.get(plus_side(variable), ()))
        for switch, count in counts.most_common(1):
            if 2 * count > len(terms):
                _add_switched(rows, terms, limit, switch, [products.get(plus_side(term), {}) for _, term in terms])


def _add_switched(
    rows: Rows, terms: Terms, limit: int, switch: View, products: list[dict[View, tuple[View, View]]]
) -> None:
    """The inequality times the switch. A term that has no product with it counts at its least value."""
    weights, views = [], []
    for (weight, variable), by_switch in zip(terms, products, strict=True):
        if switch in by_switch and weight % by_switch[switch][0].scale == 0:
            (scale, signed, offset), result = by_switch[switch]
            weights.append(weight // scale if signed == variable else -weight // scale)
            views.append(result)
            limit += weights[-1] * offset
        else:
            limit -= weight * rows.engine.bounds(variable)[0]
    rows.add([*weights, -limit], [*views, switch], 0)
