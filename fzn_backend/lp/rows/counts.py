"""Rows for a cost that counts the values in use, or that is the greatest of them."""

from __future__ import annotations

from collections import Counter

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import opposite, side_of
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.encoder import TRUE, View, transformed
from fzn_backend.posting.recognition.lags import Inequality


def add_value_counts(rows: Rows) -> None:
    """An nvalue gets a column for each value's being in use."""
    encoder = rows.encoder
    for count, views in encoder.value_counts:
        uses: dict[int, int] = {}
        for view in views:
            for value in encoder.values(view):
                uses[value] = uses.get(value) or rows.new_auxiliary()
                taken = encoder.indicator(encoder.equals(view, value))
                rows.add_mixed([(-1, uses[value])], transformed(taken, -1), is_equation=False)
        rows.add_mixed([(1, use) for use in uses.values()], count, is_equation=True)


def ceiling_steps(rows: Rows, inequalities: list[Inequality], priced: Terms) -> list[View]:
    """The bounds of a term of the cost that lies above variables whose values the rows speak of, such as bins.

    Probing them shows that a bin is empty unless the cost reaches it.
    """
    encoder, engine = rows.encoder, rows.engine
    owners = {engine.owner(variable) for variable in rows.variables() if variable > 0}
    below = Counter(
        opposite(high[1])
        for terms, _, condition in inequalities
        if len(terms) == 2 and condition == TRUE
        for low, high in (terms, terms[::-1])
        if low[1] in owners and side_of(high[1])
    )
    steps = []
    for _, variable in priced:
        least, most = engine.bounds(variable)
        if below[variable] >= tuning.LEAST_ITEMS and most - least < tuning.SMALL_DOMAIN:
            steps += [encoder.indicator((variable, bound)) for bound in range(least + 1, most + 1)]
    return steps
