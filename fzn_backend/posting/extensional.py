"""Constraints given by their data: element, table, regular and mdd."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import compress, repeat
from operator import and_

from fzn_backend.errors import InputError
from fzn_backend.model.data import Term
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.posting.encoder import FALSE, Encoder, Literal, View, negation
from fzn_backend.posting.linears import plain_variable, post_equal
from fzn_backend.posting.supports import post_lookup, post_member
from fzn_backend.propagators.element import Element
from fzn_backend.propagators.layered_graph import LayeredGraph
from fzn_backend.propagators.table import Table

Arcs = tuple[tuple[int, int], ...]  # (value, next node)

MOST_ROWS = 3000  # that `auto` gives literals
MOST_ROWS_IN_ALL = 20_000
MOST_NODES = 500_000
MOST_LABELS = 1_000_000  # in one layer of a diagram


def post_element(encoder: Encoder, index_term: Term, entry_terms: list[Term], result_term: Term) -> None:
    index, result = encoder.view(index_term), encoder.view(result_term)
    post_member(encoder, index, IntegerSet.between(1, len(entry_terms)))
    if encoder.engine.trail.refuted:
        return
    places = encoder.values(index)
    choices = [encoder.equals(index, place) for place in places]
    entries = [encoder.view(entry_terms[place - 1]) for place in places]
    spans = [encoder.bounds(entry) for entry in entries]
    if all(low == high for low, high in spans):
        post_lookup(encoder, choices, [low for low, _ in spans], result)
    elif len(entries) == 1:
        post_equal(encoder, [1, -1], [entries[0], result], 0)
    elif encoder.size(result) == 1:
        for choice, entry in zip(choices, entries, strict=True):
            encoder.clause([negation(choice), encoder.equals(entry, encoder.bounds(result)[0])])
        encoder.clause(choices)
    else:
        encoder.lookups.append((choices, entries, result))
        variables = [plain_variable(encoder, entry) for entry in entries]
        encoder.engine.install(Element(encoder.engine, plain_variable(encoder, result), choices, variables))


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
            literals.append(_confine(encoder, view, values))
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
    extended = encoder.extends(count, min(MOST_ROWS, MOST_ROWS_IN_ALL - encoder.table_rows))
    encoder.table_rows += count * extended
    encoder.engine.install(Table(encoder.engine, labels, numbered, arity, extended))


def _confine(encoder: Encoder, view: View, values: set[int]) -> dict[int, Literal]:
    """Keep the view within the values, and return the literals of those that it can take."""
    post_member(encoder, view, IntegerSet.of(values))
    literals = {value: encoder.equals(view, value) for value in sorted(values)}
    return {value: literal for value, literal in literals.items() if literal != FALSE}


def post_regular(
    encoder: Encoder, terms: list[Term], symbols: IntegerSet, transitions: list[int], start: int, accepting: IntegerSet
) -> None:
    width = symbols.size()
    states, spare = divmod(len(transitions), width) if width else (start, len(transitions))
    if spare or not 1 <= start <= states or not all(0 <= state <= states for state in transitions):
        raise InputError(f"regular needs {width} transitions for each state, and states in 0..{states}")
    alphabet = list(symbols)
    arcs = [
        [
            (symbol, target)
            for symbol, target in zip(alphabet, transitions[first : first + width], strict=True)
            if target
        ]
        for first in range(0, len(transitions), width or 1)
    ]
    _post_paths(encoder, encoder.views(terms), start, lambda state, _: arcs[state - 1] if width else (), accepting)


def post_mdd(encoder: Encoder, terms: list[Term], tails: list[int], labels: list[IntegerSet], heads: list[int]) -> None:
    leaving: dict[int, list[tuple[IntegerSet, int]]] = {}
    for tail, label, head in zip(tails, labels, heads, strict=True):
        leaving.setdefault(tail, []).append((label, head))
    for tail, edges in leaving.items():
        union = IntegerSet(sorted(span for label, _ in edges for span in label.ranges))
        if union.size() < sum(label.size() for label, _ in edges):
            raise InputError(f"the mdd is not deterministic: two edges that leave node {tail} share a value")

    def arcs_from(node: int, view: View) -> list[tuple[int, int]]:
        span = IntegerSet.between(*encoder.bounds(view))
        edges = [((label & span).preimage(view[0], view[2]), head) for label, head in leaving.get(node, [])]
        if sum(label.size() for label, _ in edges) > MOST_LABELS:
            raise InputError(f"node {node} of the mdd has more than {MOST_LABELS} values on its edges")
        return sorted((view[0] * value + view[2], head) for label, head in edges for value in label)

    _post_paths(encoder, encoder.views(terms), 1, arcs_from, IntegerSet.of([0]))


def _post_paths(
    encoder: Encoder,
    views: list[View],
    start: int,
    arcs_from: Callable[[int, View], Iterable[tuple[int, int]]],
    accepting: IntegerSet,
) -> None:
    """Unroll a deterministic automaton forwards; then, backwards, drop dead ends and merge equal states."""
    reached: list[dict[int, list[tuple[int, int]]]] = []
    states = {start}
    for view in views:
        encoder.checkpoint()
        arcs = {state: list(arcs_from(state, view)) for state in sorted(states)}
        possible = _confine(encoder, view, {value for group in arcs.values() for value, _ in group})
        reached.append({state: [arc for arc in group if arc[0] in possible] for state, group in arcs.items()})
        states = {target for group in reached[-1].values() for _, target in group}
    nodes = {state: 0 for state in states if state in accepting}
    layers: list[list[Arcs]] = []
    for layer in reversed(reached):
        merged: dict[Arcs, int] = {}
        live = {
            state: tuple([(value, nodes[to]) for value, to in group if to in nodes]) for state, group in layer.items()
        }
        nodes = {state: merged.setdefault(group, len(merged)) for state, group in live.items() if group}
        layers.append(list(merged))
    if not nodes:
        encoder.clause([])
    elif views:
        _install_graph(encoder, views, layers[::-1])


def _install_graph(encoder: Encoder, views: list[View], layers: list[list[Arcs]]) -> None:
    node_layers = [depth for depth, layer in enumerate(layers) for _ in layer] + [len(layers)]
    labels: list[tuple[int, Literal]] = []
    edges: list[int] = []
    first = 0
    for depth, (view, layer) in enumerate(zip(views, layers, strict=True)):
        values = sorted({value for arcs in layer for value, _ in arcs})
        post_member(encoder, view, IntegerSet.of(values))
        numbers = {value: len(node_layers) + len(labels) + place for place, value in enumerate(values)}
        labels += [(depth, encoder.equals(view, value)) for value in values]
        for node, arcs in enumerate(layer, first):
            for value, target in arcs:
                edges += node, first + len(layer) + target, numbers[value]
        first += len(layer)
    extended = encoder.extends(len(node_layers), MOST_NODES)
    graph = LayeredGraph(encoder.engine, node_layers, labels, edges, extended)
    encoder.engine.install(graph)
    elements, first = graph.elements, 1
    for layer in layers[1:] if extended else ():
        on_path = elements[first : first + len(layer)]
        encoder.clause(on_path)
        encoder.inequalities.post_at_most_one(on_path)
        first += len(layer)
