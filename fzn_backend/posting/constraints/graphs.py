"""The graph globals. Nodes count from 1, an edge is a tail and a head, and each has a Boolean for being chosen."""

from __future__ import annotations

from fzn_backend.base.errors import InputError
from fzn_backend.engine.kernel.signs import on_side
from fzn_backend.engine.propagators.acyclic import Acyclic
from fzn_backend.engine.propagators.dual_ascent import DualAscent
from fzn_backend.engine.propagators.reachability import Reachability
from fzn_backend.engine.propagators.spanning_bound import SpanningBound
from fzn_backend.engine.propagators.subgraph import LiteralGraph
from fzn_backend.model.data import Term
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.posting.constraints.linears import plain_variable, post_equal
from fzn_backend.posting.constraints.supports import post_member
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, negation

HEAVIEST = 2**58  # all weights together, times the nodes; beyond it they are only added up


def post_connected(encoder: Encoder, tails: list[int], heads: list[int], nodes: list[Term], edges: list[Term]) -> None:
    _post_connected(encoder, _subgraph(encoder, tails, heads, nodes, edges, False))


def post_reachable(
    encoder: Encoder, tails: list[int], heads: list[int], root: Term, nodes: list[Term], edges: list[Term]
) -> None:
    graph = _subgraph(encoder, tails, heads, nodes, edges, True)
    _post_connected(encoder, _with_source(graph, _choose_node(encoder, graph, root)))


def post_dag(encoder: Encoder, tails: list[int], heads: list[int], nodes: list[Term], edges: list[Term]) -> None:
    encoder.engine.install(Acyclic(encoder.engine, _subgraph(encoder, tails, heads, nodes, edges, True)))


def post_tree(
    encoder: Encoder,
    tails: list[int],
    heads: list[int],
    weights: list[int],
    nodes: list[Term],
    edges: list[Term],
    total: Term,
) -> None:
    _post_tree(encoder, _subgraph(encoder, tails, heads, nodes, edges, False), [], weights, total)


def post_arborescence(
    encoder: Encoder,
    tails: list[int],
    heads: list[int],
    weights: list[int],
    root: Term,
    nodes: list[Term],
    edges: list[Term],
    total: Term,
) -> None:
    graph = _subgraph(encoder, tails, heads, nodes, edges, True)
    roots = _choose_node(encoder, graph, root)
    _post_degrees(encoder, graph, [1], [roots])
    _post_tree(encoder, graph, roots, weights, total)


def post_path(
    encoder: Encoder,
    tails: list[int],
    heads: list[int],
    weights: list[int],
    source: Term,
    sink: Term,
    nodes: list[Term],
    edges: list[Term],
    total: Term,
    is_directed: bool,
) -> None:
    graph = _subgraph(encoder, tails, heads, nodes, edges, is_directed)
    sources, sinks = _choose_node(encoder, graph, source), _choose_node(encoder, graph, sink)
    if is_directed:
        _post_degrees(encoder, graph, [1], [sources])
        _post_degrees(encoder, graph, [0], [sinks])
    else:
        _post_degrees(encoder, graph, [0, 1], [sources, sinks])
    _post_tree(encoder, graph, sources, weights, total)


def _subgraph(
    encoder: Encoder, tails: list[int], heads: list[int], nodes: list[Term], edges: list[Term], is_directed: bool
) -> LiteralGraph:
    for node in [*tails, *heads]:
        if not 1 <= node <= len(nodes):
            raise InputError(f"an edge of the graph ends in node {node}, but its nodes are 1..{len(nodes)}")
    ends = [(tail - 1, head - 1) for tail, head in zip(tails, heads, strict=True)]
    graph = LiteralGraph(list(map(encoder.literal, nodes)), list(map(encoder.literal, edges)), ends, is_directed)
    for edge, pair in zip(graph.edges, ends, strict=True):
        for end in pair:
            encoder.clause([negation(edge), graph.nodes[end]])
    return graph


def _choose_node(encoder: Encoder, graph: LiteralGraph, term: Term) -> list[Literal]:
    """The term names a chosen node. For each node, the literal for being that one."""
    view = encoder.view(term)
    post_member(encoder, view, IntegerSet.between(1, len(graph.nodes)))
    literals = encoder.each_equals(view, list(range(1, len(graph.nodes) + 1)))
    for literal, node in zip(literals, graph.nodes, strict=True):
        encoder.clause([negation(literal), node])
    return literals


def _with_source(graph: LiteralGraph, roots: list[Literal]) -> LiteralGraph:
    """One more node, with an edge to whichever is the root."""
    ends = [(len(roots), node) for node in range(len(roots))]
    return LiteralGraph([*graph.nodes, TRUE], graph.edges + roots, graph.ends + ends, True)


def _post_connected(encoder: Encoder, graph: LiteralGraph) -> None:
    encoder.clause(graph.nodes)
    encoder.engine.install(Reachability(encoder.engine, graph))


def _post_degrees(encoder: Encoder, graph: LiteralGraph, sides: list[int], terminals: list[list[Literal]]) -> None:
    """A chosen node is the tail (side 0) or the head (side 1) of one edge for each side, less one for each terminal."""
    incident = [list(literals) for literals in zip(*terminals, strict=True)]
    for edge, pair in zip(graph.edges, graph.ends, strict=True):
        for side in sides:
            incident[pair[side]].append(edge)
    for node, literals in zip(graph.nodes, incident, strict=True):
        post_equal(encoder, [1] * len(literals) + [-len(sides)], list(map(encoder.indicator, [*literals, node])), 0)


def _post_tree(
    encoder: Encoder, graph: LiteralGraph, roots: list[Literal], weights: list[int], total_term: Term
) -> None:
    engine, total = encoder.engine, encoder.view(total_term)
    encoder.totals.append(total)
    rooted = _with_source(graph, roots) if graph.is_directed else graph
    _post_connected(encoder, rooted)
    engine.install(Acyclic(engine, graph._replace(is_directed=False)))
    nodes, edges = list(map(encoder.indicator, graph.nodes)), list(map(encoder.indicator, graph.edges))
    post_equal(encoder, [1] * len(nodes) + [-1] * len(edges), nodes + edges, 1)
    post_equal(encoder, [*weights, -1], [*edges, total], 0)
    fee = sum(map(abs, weights)) + 1
    if fee == 1 or fee * (len(nodes) + 2) > HEAVIEST or engine.trail.refuted:
        return
    is_spanning = not graph.is_directed and all(map(engine.truth, graph.nodes))
    for sign in (1, -1) if is_spanning else (1,):  # the heaviest tree is as easy to find as the lightest
        signed, variable = [sign * weight for weight in weights], on_side(plain_variable(encoder, total), sign < 0)
        if is_spanning:
            engine.install(SpanningBound(engine, graph, signed, variable))
        elif graph.is_directed:
            engine.install(DualAscent(engine, rooted, signed + [fee] * len(roots), variable, fee))
        else:
            engine.install(DualAscent(engine, graph, signed, variable, 0))
