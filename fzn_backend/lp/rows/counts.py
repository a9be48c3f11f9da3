"""Rows for a cost that counts the values in use."""

from __future__ import annotations

from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.encoder import transformed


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
