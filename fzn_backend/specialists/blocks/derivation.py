"""Derives the dynamic programme of a block from its rows, and leaves out those that would make it too wide."""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.ordering.width import Hypergraph
from fzn_backend.specialists.blocks.contraction import Contraction
from fzn_backend.specialists.blocks.diagram import Diagram
from fzn_backend.specialists.blocks.network import Network
from fzn_backend.specialists.blocks.statement import Ranges, Row, Table, span_of

SHORT_ROW = 12  # A row with at most this many variables says which of them belong side by side.
MOST_OVERFLOWS = 2  # Once this many rows have overflowed the diagram, the rest are left out too.
MOST_WORK = 25_000_000  # of one diagram
ORDER_STEPS, ALL_ORDER_STEPS = 3_000_000, 150_000_000  # to find the order of one block, and of them all
Terms = tuple[tuple[int, Table], ...]
Form = tuple[Terms, Ranges]  # a row, over the places of the variables in their block


class Shape(NamedTuple):
    """Blocks of one shape share a programme."""

    sizes: Table  # of the domains
    forms: tuple[Form, ...]


class Programme(NamedTuple):
    network: Network
    order: list[int]  # of the places of the variables
    refused: list[int]  # the places of the rows that it does not hold
    work: int  # that it took


def form_of(row: Row, places: dict[int, int]) -> Form:
    return tuple(sorted((places[variable], table) for variable, table in row.terms.items())), row.accepted


def derive(shape: Shape, shapes: int) -> Programme | None:
    """One of so many, which share the limits. None if the block is not narrow."""
    (sizes, forms), most = shape, min(tuning.ALL_BLOCK_ARCS // shapes, tuning.BLOCK_ARCS)
    steps = min(ALL_ORDER_STEPS // shapes, ORDER_STEPS)
    scopes = {tuple(place for place, _ in terms) for terms, _ in forms if 1 < len(terms) <= SHORT_ROW}
    order = Hypergraph(len(sizes), list(map(list, sorted(scopes)))).narrow_order(list(range(len(sizes))), steps)
    layers = {place: layer for layer, place in enumerate(order)}
    rows = [sorted((layers[place], table) for place, table in terms) for terms, _ in forms]
    diagram, refused, overflows = Diagram([sizes[place] for place in order]), [], 0
    for number in sorted(range(len(rows)), key=lambda number: _rank(rows[number], len(sizes))):
        terms, accepted = rows[number], forms[number][1]
        spend(2)
        if overflows >= MOST_OVERFLOWS or (len(terms) > SHORT_ROW and diagram.count * _growth(terms, accepted) > most):
            refused.append(number)
        elif not diagram.intersect(terms, accepted, most):
            refused.append(number)
            overflows += 1
        if diagram.work > MOST_WORK or 2 * len(refused) > max(len(rows), tuning.SPARED_ROWS):
            return None
    diagram.reduce()
    return Programme(Contraction(diagram).network, order, refused, diagram.work + bool(scopes) * steps // 8)


def _rank(terms: list[tuple[int, Table]], layers: int) -> tuple[int, ...]:
    """Local rows go first, from left to right. Of the long ones, those go first that count most options."""
    if len(terms) <= SHORT_ROW and 2 * (terms[-1][0] - terms[0][0]) <= layers:
        return 0, terms[-1][0], -terms[0][0]
    return 1 + (len(terms) > SHORT_ROW), sum(table.count(0) - len(table) for _, table in terms)


def _growth(terms: list[tuple[int, Table]], accepted: Ranges) -> float:
    """A guess at how many times as large a long row makes a diagram."""
    least, most = span_of(dict(terms))
    step = gcd(*{number for _, table in terms for number in table})
    sums = min(accepted[-1][1] - least, most - accepted[0][0]) // step if accepted else 0
    return 1 + min(sums, len(terms)) / 3
