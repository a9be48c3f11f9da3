"""Ties the literals that the rows use to each other, and to their variables where the rows use those too.

A flag is the literal for one value, and a step the literal for a bound.
"""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.encoder import View, constant

Range = tuple[int, int]
Marks = list[tuple[int, View]]  # values or bounds, with their literals as integers


class Literals(NamedTuple):
    flags: Marks
    steps: Marks


def literal_owners(rows: Rows, columns: set[int]) -> dict[int, Literals]:
    """The variables that have literals among the columns."""
    engine = rows.engine
    owners: dict[int, Literals] = {}
    for flag in sorted(columns):
        if flag > 0 and (owner := engine.owner(flag)):
            owners.setdefault(owner, Literals([], [])).flags.append((engine.flagged_value(flag), View(1, flag)))
    for (variable, bound), flag in sorted(rows.encoder.booleans.items()):
        if flag in columns and engine.truth((variable, bound)) is None:
            owners.setdefault(variable, Literals([], [])).steps.append((bound, View(1, flag)))
    return owners


def add_meanings(rows: Rows, priced: list[int]) -> None:
    columns = rows.variables().union(priced)
    gaps = {variable: gap for variable in sorted(columns) if variable > 0 and (gap := _sole_gap(rows, variable))}
    columns.update(_switch_of(rows, variable, gap).variable for variable, gap in gaps.items())
    for owner, (flags, steps) in literal_owners(rows, columns).items():
        view = View(1, owner)
        if flags and rows.encoder.size(view) <= 2 * len(flags) + 2:
            _add_all_values(rows, view, steps, owner in columns)
            continue
        rows.add([1] * len(flags), [flag for _, flag in flags], 1)
        for (_, lower), (_, higher) in pairwise(steps):
            rows.add([1, -1], [higher, lower], 0)
        if flags and (steps or owner in columns):
            _add_flags(rows, view, flags)
        if steps and (flags or owner in columns):
            _add_steps(rows, view, steps, gaps.get(owner, (1, 0)))


def _add_all_values(rows: Rows, view: View, steps: Marks, is_used: bool) -> None:
    encoder = rows.encoder
    values = encoder.values(view)
    views = [encoder.indicator(encoder.equals(view, value)) for value in values]
    rows.add([1] * len(views), views, 1, is_equation=True)
    if is_used:
        rows.add([value - values[0] for value in values] + [-1], [*views, view], -values[0], is_equation=True)
    for (low, lower), (high, higher) in pairwise([*steps, (values[-1] + 1, constant(0))]):
        between = views[bisect_left(values, low) : bisect_left(values, high)]
        rows.add([-1, 1] + [1] * len(between), [lower, higher, *between], 0, is_equation=True)


def _add_flags(rows: Rows, view: View, flags: Marks) -> None:
    low, high = rows.encoder.bounds(view)
    views = [flag for _, flag in flags]
    rows.add([value - low for value, _ in flags] + [-1], [*views, view], -low)
    rows.add([high - value for value, _ in flags] + [1], [*views, view], high)


def _add_steps(rows: Rows, view: View, steps: Marks, gap: Range) -> None:
    """A step that lies in the gap goes from one end of it to the other."""
    low, high = rows.encoder.bounds(view)
    views, within = [step for _, step in steps], range(gap[0], gap[1] + 2)
    floors = [within[-1] if bound in within else bound for bound, _ in steps]
    ceilings = [within[0] if bound in within else bound for bound, _ in steps]
    rows.add([after - before for before, after in pairwise([low, *floors])] + [-1], [*views, view], -low)
    weights = [before - after for before, after in pairwise([*ceilings, high + 1])]
    rows.add([*weights, 1], [*views, view], ceilings[0] - 1)


def _sole_gap(rows: Rows, variable: int) -> Range | None:
    """Of a wide variable that is at its least or within a range."""
    low, high = rows.engine.bounds(variable)
    if high - low < 2 or (not rows.engine.has_marks(variable) and variable not in rows.gaps):
        return None
    gaps = {gap for gap in (*rows.engine.gaps(variable), *rows.gaps.get(variable, ())) if low < gap[0] < gap[1] < high}
    return gaps.pop() if len(gaps) == 1 else None


def _switch_of(rows: Rows, variable: int, gap: Range) -> View:
    """For the variable's being above the gap: one that is there already, if possible."""
    known = [bound for bound in (gap[0], gap[1] + 1) if (variable, bound) in rows.encoder.booleans]
    return rows.encoder.indicator((variable, known[0] if known else gap[0]))
