"""Constraints given by their rows."""

from __future__ import annotations

from itertools import accumulate, compress, repeat
from operator import and_

from fzn_backend.base import tuning
from fzn_backend.base.errors import InputError
from fzn_backend.engine.propagators.table import CompactTable
from fzn_backend.engine.propagators.table_rows import TableRows
from fzn_backend.model.data import Term
from fzn_backend.posting.constraints.supports import confine
from fzn_backend.posting.encoder import FALSE, Encoder, Literal, View, negation

PAIRED_ROWS = 3000  # A table of two columns and at most this many rows becomes clauses.


def post_table(encoder: Encoder, terms: list[Term], cells: list[int]) -> None:
    arity = len(terms)
    if arity == 0 or len(cells) % arity:
        raise InputError(f"a table of {len(cells)} cells cannot have {arity} columns")
    views = encoder.views(terms)
    if len(cells) > arity * tuning.SHARED_ROWS and encoder.learning != "extended":
        _post_copy(encoder, views, cells)
        return
    columns, literals = _possible_rows(encoder, views, [cells[column::arity] for column in range(arity)])
    count = len(columns[0])
    if not count:
        encoder.clause([])
    if encoder.engine.trail.refuted:
        return
    unfixed = [place for place in range(arity) if len(literals[place]) > 1]
    if len(unfixed) <= 2 and count <= PAIRED_ROWS and encoder.learning != "extended":
        if len(unfixed) == 2:
            _post_pairs(encoder, [columns[place] for place in unfixed], [literals[place] for place in unfixed])
        return
    labels = [literal for by_value in literals for literal in by_value.values()]
    rows = _numbered(columns, [list(by_value) for by_value in literals])
    # Literals for the rows cost more time than they save, so `auto` does without them.
    encoder.engine.install(CompactTable(encoder.engine, labels, rows, encoder.learning == "extended"))


def _possible_rows(
    encoder: Encoder, views: list[View], columns: list[list[int]]
) -> tuple[list[list[int]], list[dict[int, Literal]]]:
    """By columns, and with the literals of their values."""
    while True:  # rows that one column loses take values from the others
        literals, possible = [], None
        for view, column in zip(views, columns, strict=True):
            encoder.checkpoint()
            values = set(column)
            literals.append(confine(encoder, view, values))
            if len(literals[-1]) < len(values):
                possible = list(map(and_, possible or repeat(True), map(literals[-1].__contains__, column)))
        if possible is None:
            return columns, literals
        columns = [list(compress(column, possible)) for column in columns]


def _numbered(columns: list[list[int]], values: list[list[int]]) -> TableRows:
    starts = [0, *accumulate(map(len, values))]
    cells = [0] * (len(columns) * len(columns[0]))
    for place, column in enumerate(columns):
        numbers = {value: number for number, value in enumerate(values[place], starts[place])}
        cells[place :: len(columns)] = list(map(numbers.__getitem__, column))
    return TableRows(cells, starts)


def _post_copy(encoder: Encoder, views: list[View], cells: list[int]) -> None:
    """A large table keeps the rows that these variables cannot take, so that all its uses can share it."""
    tables, key = encoder.simplified.shared_tables, (id(cells), len(views))
    if key not in tables:
        columns = [cells[column :: len(views)] for column in range(len(views))]
        values = [sorted(set(column)) for column in columns]
        tables[key] = values, _numbered(columns, values)
    values, data = tables[key]
    labels = []
    for view, column in zip(views, values, strict=True):
        literals = confine(encoder, view, set(column))
        labels += [literals.get(value, FALSE) for value in column]
    if not encoder.engine.trail.refuted:
        encoder.engine.install(CompactTable(encoder.engine, labels, data, False))


def _post_pairs(encoder: Encoder, columns: list[list[int]], literals: list[dict[int, Literal]]) -> None:
    """Of two columns: a value needs one of its supports. Where few pairs are missing, those are forbidden too."""
    pairs = set(zip(*columns, strict=True))
    ordered = sorted(pairs)
    for side in range(2):
        supports: dict[int, list[Literal]] = {value: [] for value in literals[side]}
        for pair in ordered:
            supports[pair[side]].append(literals[1 - side][pair[1 - side]])
        for value, partners in supports.items():
            if len(partners) < len(literals[1 - side]):
                encoder.clause([negation(literals[side][value]), *partners])
    if len(literals[0]) * len(literals[1]) - len(pairs) <= len(literals[0]) + len(literals[1]):
        for first, one in literals[0].items():
            for second, other in literals[1].items():
                if (first, second) not in pairs:
                    encoder.clause([negation(one), negation(other)])
