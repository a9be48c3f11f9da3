"""Constraints given by their rows."""

from __future__ import annotations

from itertools import compress, repeat
from operator import and_

from fzn_backend import tuning
from fzn_backend.errors import InputError
from fzn_backend.model.data import Term
from fzn_backend.posting.encoder import Encoder, Literal
from fzn_backend.posting.supports import confine
from fzn_backend.propagators.table import Table


def post_table(encoder: Encoder, terms: list[Term], cells: list[int]) -> None:
    arity = len(terms)
    if arity == 0 or len(cells) % arity:
        raise InputError(f"a table of {len(cells)} cells cannot have {arity} columns")
    views = encoder.views(terms)
    columns = [cells[column::arity] for column in range(arity)]
    while True:  # rows that one column loses take values from the others
        literals, possible = [], None
        for view, column in zip(views, columns, strict=True):
            encoder.checkpoint()
            values = set(column)
            literals.append(confine(encoder, view, values))
            if len(literals[-1]) < len(values):
                possible = list(map(and_, possible or repeat(True), map(literals[-1].__contains__, column)))
        if possible is None:
            break
        columns = [list(compress(column, possible)) for column in columns]
    count = len(columns[0])
    if not count:
        encoder.clause([])
    if encoder.engine.trail.refuted:
        return
    labels: list[Literal] = []
    numbered = [0] * (count * arity)
    for place in range(arity):
        numbers = {value: number for number, value in enumerate(literals[place], len(labels))}
        numbered[place::arity] = list(map(numbers.__getitem__, columns[place]))
        labels += literals[place].values()
    extended = encoder.extends(count, min(tuning.EXTENDED_ROWS, tuning.EXTENDED_ROWS_IN_ALL - encoder.table_rows))
    encoder.table_rows += count * extended
    encoder.engine.install(Table(encoder.engine, labels, numbered, arity, extended))
