"""Writes out the wide variables that are only names for short sums, so that the simplex has fewer equations.

A variable whose positive and negative parts both exist, as stock and backlog do, becomes their difference. Cuts need
that form, in which every amount is measured from zero.

Source: Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed integer programming", INFORMS
Journal on Computing 32(2), 2020.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, plus_side, side_of
from fzn_backend.lp.rows.rows import Key, Rows, signed_terms
from fzn_backend.posting.constraints.linears import gather
from fzn_backend.posting.encoder import View, transformed

Definition = tuple[Key, int]  # terms and a constant


def substitute(rows: Rows, priced: set[int]) -> None:
    pairs = [(key[0][1], key[1][1]) for key in rows.ranges if len(key) == 2 and key[0][1] > 0]
    switched = [variable for pair in pairs if 2 in map(rows.engine.count_values, pair) for variable in pair]
    kept = priced.union(rows.wanted, switched)  # Cuts need an amount that has a switch as a column.
    twins = _definitions(rows, kept | rows.decisions, 2)
    _write_out(rows, twins)
    _write_out(rows, _differences(rows, kept, twins))
    _write_out(rows, _definitions(rows, kept | rows.decisions, 3))


def _definitions(rows: Rows, kept: set[int], length: int) -> dict[int, Definition]:
    """By the equations of that length. None of them mentions a variable that another defines."""
    definitions: dict[int, Definition] = {}
    used: set[int] = set()
    for key, (low, high) in rows.ranges.items():
        if low == high and len(key) == length and all(term[1] > 0 and term[1] not in definitions for term in key):
            for weight, variable in reversed(key):
                is_spare = variable not in kept and variable not in used and abs(weight) == 1
                if is_spare and rows.engine.count_values(variable) > tuning.QUANTITY_VALUES:
                    others = tuple((-weight * factor, other) for factor, other in key if other != variable)
                    definitions[variable] = others, weight * low
                    used.update(other for _, other in others)
                    break
    return definitions


def _differences(rows: Rows, kept: set[int], twins: dict[int, Definition]) -> dict[int, Definition]:
    """The positive part of any amount, less that of its opposite, is the amount."""
    parts: dict[View, View] = {}
    for stated, part in rows.encoder.positive_parts:
        amount = stated
        if twin := twins.get(plus_side(amount.variable)):
            ((weight, other),), constant = twin
            scale = -amount.scale if side_of(amount.variable) else amount.scale
            amount = transformed(View(1, other), scale * weight, scale * constant + amount.offset)
        if amount.scale == 1 and plus_side(part.variable) not in twins:
            parts[amount] = part
    used = {plus_side(part.variable) for part in parts.values()}
    definitions: dict[int, Definition] = {}
    for (_, variable, offset), above in parts.items():
        below = parts.get(View(1, opposite(variable), -offset))
        if not below or not variable or side_of(variable):
            continue
        if variable in kept or variable in used:
            rows.add([1, -1, -1], [above, below, View(1, variable, offset)], 0, is_equation=True)
        else:
            terms, limit = gather(rows.encoder, [1, -1], [above, below], offset)
            rows.encoder.applied["differences of parts"] += 1
            definitions[variable] = tuple(signed_terms(terms)), -limit
    return definitions


def _write_out(rows: Rows, definitions: dict[int, Definition]) -> None:
    """Their bounds become rows."""
    if not definitions:
        return
    spend(len(rows.ranges))
    touched = [key for key in rows.ranges if key[0][1] > 0 and any(variable in definitions for _, variable in key)]
    stated = [(key, rows.ranges.pop(key)) for key in touched]
    stated += [(((1, variable),), rows.engine.bounds(variable)) for variable in definitions]
    for key, (low, high) in stated:
        weights: dict[int, int] = {}
        for weight, variable in key:
            others, constant = definitions.get(variable) or (((1, variable),), 0)
            low, high = low - weight * constant, high - weight * constant
            for factor, other in others:
                weights[other] = weights.get(other, 0) + weight * factor
        rows.add_range([(weight, variable) for variable, weight in sorted(weights.items()) if weight], low, high)
