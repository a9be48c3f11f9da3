"""Rows with auxiliary columns. An automaton or a diagram is one unit of flow from its first node to its last.

Source: Côté, Gendron and Rousseau, "Modeling the regular constraint with integer programming", CPAIOR 2007.
"""

from __future__ import annotations

from fzn_backend.lp.rows.rows import Rows
from fzn_backend.lp.rows.size import flow_edges
from fzn_backend.lp.rows.windows import Word, add_windows
from fzn_backend.posting.encoder import Diagram, constant, transformed


def add_flows(rows: Rows) -> None:
    known: dict[object, list[Word]] = {}
    has_flows = flow_edges(rows.encoder) > 0
    for diagram in rows.encoder.diagrams:
        if has_flows:
            _add_flow(rows, diagram)
        else:
            add_windows(rows, diagram, known)
        rows.encoder.applied["flows" if has_flows else "automata as words"] += 1


def _add_flow(rows: Rows, diagram: Diagram) -> None:
    encoder, costs = rows.encoder, []
    inflows: dict[int, list[tuple[int, int]]] = {0: []}
    for depth, (view, layer) in enumerate(zip(diagram.views, diagram.layers, strict=True)):
        following: dict[int, list[tuple[int, int]]] = {}
        labelled: dict[int, list[tuple[int, int]]] = {}
        for node, inflow in inflows.items():
            outflow = []
            for value, target, cost in layer[node]:
                if rows.engine.truth(encoder.equals(view, value)) is not False:
                    edge = rows.new_auxiliary()
                    outflow.append((1, edge))
                    following.setdefault(target, []).append((-1, edge))
                    labelled.setdefault(value, []).append((1, edge))
                    if cost:
                        costs.append((cost, edge))
            rows.add_mixed(inflow + outflow, constant(depth == 0), is_equation=True)
        for value, edges in labelled.items():
            rows.add_mixed(edges, encoder.indicator(encoder.equals(view, value)), is_equation=True)
        inflows = following
    if diagram.total:
        rows.add_mixed(costs, diagram.total, is_equation=True)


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
