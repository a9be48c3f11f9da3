"""Automata and decision diagrams, deterministic or not, with or without costs: all become layered graphs."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from itertools import pairwise
from typing import Any

from cython.cimports.fzn_backend.engine.kernel.native import opposite

from fzn_backend.base import tuning
from fzn_backend.base.errors import InputError, UnsupportedError
from fzn_backend.engine.propagators.layered_graph import LayeredGraph
from fzn_backend.engine.propagators.weighted_paths import WeightedPaths
from fzn_backend.model.data import Term
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.posting.constraints.linears import plain_variable
from fzn_backend.posting.constraints.supports import confine, post_member
from fzn_backend.posting.encoder import Diagram, Encoder, Literal, View

RELAXED_EDGES = 5000  # The relaxation knows nothing of a diagram with more edges than this.
Arc = tuple[int, int, int]  # value, next node, cost
ArcsFrom = Callable[[int, View], Iterable[Arc]]  # the arcs that leave a state, in the layer of a view

MOST_LABELS = 1_000_000  # in one layer of a diagram
HEAVIEST_PATH = 2**60


def post_regular(
    encoder: Encoder,
    terms: list[Term],
    symbols: IntegerSet,
    transitions: list[int] | list[IntegerSet],
    start: int,
    accepting: IntegerSet,
    costs: list[int] | None = None,
    total: Term | None = None,
) -> None:
    """A transition is the next state, or 0 for none, or else a set of states."""
    width, costs = symbols.size(), costs or [0] * len(transitions)
    targets = [cell if isinstance(cell, IntegerSet) else [cell] if cell else [] for cell in transitions]
    states, spare = divmod(len(targets), width) if width else (start, len(targets))
    if spare or not 1 <= start <= states or not all(1 <= state <= states for cell in targets for state in cell):
        raise InputError(f"regular needs {width} transitions for each state, and states in 0..{states}")
    arcs = [
        [(symbol, state, costs[cell]) for cell, symbol in enumerate(symbols, first) for state in targets[cell]]
        for first in range(0, len(targets), width or 1)
    ]
    _post_paths(encoder, terms, start, lambda state, _: arcs[state - 1] if width else (), accepting, total)


def post_mdd(
    encoder: Encoder, terms: list[Term], tails: list[int], labels: list[IntegerSet], heads: list[int], *pricing: Any
) -> None:
    spans = sorted((tail, low, high) for tail, label in zip(tails, labels, strict=True) for low, high in label.ranges)
    for (tail, _, high), (other, low, _) in pairwise(spans):
        if tail == other and low <= high:
            raise InputError(f"the mdd is not deterministic: two edges that leave node {tail} share a value")
    post_mdd_nondet(encoder, terms, tails, labels, heads, *pricing)


def post_mdd_nondet(
    encoder: Encoder,
    terms: list[Term],
    tails: list[int],
    labels: list[IntegerSet],
    heads: list[int],
    costs: list[int] | None = None,
    total: Term | None = None,
) -> None:
    leaving: dict[int, list[tuple[IntegerSet, int, int]]] = {}
    for tail, label, head, cost in zip(tails, labels, heads, costs or [0] * len(tails), strict=True):
        leaving.setdefault(tail, []).append((label, head, cost))

    def arcs_from(node: int, view: View) -> list[Arc]:
        span = IntegerSet.between(*encoder.bounds(view))
        edges = [
            ((label & span).preimage(view.scale, view.offset), head, cost)
            for label, head, cost in leaving.get(node, [])
        ]
        if sum(edge[0].size() for edge in edges) > MOST_LABELS:
            raise InputError(f"node {node} of the mdd has more than {MOST_LABELS} values on its edges")
        return sorted((view.scale * value + view.offset, head, cost) for label, head, cost in edges for value in label)

    _post_paths(encoder, terms, 1, arcs_from, [0], total)


def _post_paths(
    encoder: Encoder, terms: list[Term], start: int, arcs_from: ArcsFrom, accepting: Container[int], price: Term | None
) -> None:
    """Unroll an automaton forwards; then, backwards, drop dead ends and merge equal states."""
    total = None if price is None else encoder.view(price)
    views = encoder.views(terms)
    reached: list[dict[int, list[Arc]]] = []
    states = {start}
    for view in views:
        encoder.checkpoint()
        arcs = {state: list(arcs_from(state, view)) for state in sorted(states)}
        possible = confine(encoder, view, {arc[0] for group in arcs.values() for arc in group})
        reached.append({state: [arc for arc in group if arc[0] in possible] for state, group in arcs.items()})
        states = {arc[1] for group in reached[-1].values() for arc in group}
    nodes = {state: 0 for state in states if state in accepting}
    layers: list[list[tuple[Arc, ...]]] = []
    while reached:
        encoder.checkpoint()
        merged: dict[tuple[Arc, ...], int] = {}
        live = {
            state: tuple(dict.fromkeys([(value, nodes[to], cost) for value, to, cost in group if to in nodes]))
            for state, group in reached.pop().items()
        }
        nodes = {state: merged.setdefault(group, len(merged)) for state, group in live.items() if group}
        layers.append(list(merged))
    layers.reverse()
    if not nodes:
        encoder.clause([])
    elif views:
        graph = _install_graph(encoder, views, layers)
        if sum([len(arcs) for layer in layers for arcs in layer]) <= RELAXED_EDGES:
            encoder.diagrams.append(Diagram(views, layers, total))
        if total:
            encoder.totals.append(total)
            _install_costs(encoder, graph, views, layers, total)
    elif total:
        encoder.clause([encoder.equals(total, 0)])


def _install_graph(encoder: Encoder, views: list[View], layers: list[list[tuple[Arc, ...]]]) -> LayeredGraph:
    node_layers = [depth for depth, layer in enumerate(layers) for _ in layer] + [len(layers)]
    labels: list[tuple[int, Literal]] = []
    edges: list[int] = []
    first, is_deterministic = 0, True
    for depth, (view, layer) in enumerate(zip(views, layers, strict=True)):
        values = sorted({arc[0] for arcs in layer for arc in arcs})
        post_member(encoder, view, IntegerSet.of(values))
        numbers = {value: len(node_layers) + len(labels) + place for place, value in enumerate(values)}
        labels += [(depth, encoder.equals(view, value)) for value in values]
        for node, arcs in enumerate(layer, first):
            is_deterministic = is_deterministic and len({arc[0] for arc in arcs}) == len(arcs)
            for value, target, _ in arcs:
                edges += node, first + len(layer) + target, numbers[value]
        first += len(layer)
    extended = encoder.extends(len(node_layers), tuning.EXTENDED_STATES)
    graph = LayeredGraph(encoder.engine, node_layers, labels, edges, extended)
    encoder.engine.install(graph)
    if not extended:
        return graph
    elements, first = graph.elements, 1
    for layer in layers[1:]:
        on_path = elements[first : first + len(layer)]
        encoder.clause(on_path)
        if is_deterministic:
            encoder.inequalities.post_at_most_one(on_path)
        first += len(layer)
    return graph


def _install_costs(
    encoder: Encoder, graph: LayeredGraph, views: list[View], layers: list[list[tuple[Arc, ...]]], total: View
) -> None:
    weights = [arc[2] for layer in layers for arcs in layer for arc in arcs]
    if max(map(abs, weights)) * len(layers) > HEAVIEST_PATH:
        raise UnsupportedError("the costs along a path could pass 2^60; scale them down")
    variables, variable = [view.variable for view in views], plain_variable(encoder, total)
    encoder.engine.install(WeightedPaths(encoder.engine, graph, weights, variables, variable))
    encoder.engine.install(
        WeightedPaths(encoder.engine, graph, [-weight for weight in weights], variables, opposite(variable))
    )
