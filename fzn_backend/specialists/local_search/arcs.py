"""Reads the costs of the arcs of an ordering from the lookups on its inputs. The matrix is no larger than those."""

from __future__ import annotations

from collections import Counter

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.sums import Conditional, Lookup, Table
from fzn_backend.specialists.local_search.arc_costs import ArcCosts
from fzn_backend.specialists.local_search.costs import entries_at, subscript_of

SORTED_FIGURES = 4  # At most this many orders by a figure of the items are tried as the first.
MOST_ARCS = 30_000_000  # Tables that are shared or sparse give no matrix of more arcs than this.


def find_arcs(model: ForwardModel, ordering: Ordering, terms: dict[Node, int]) -> ArcCosts | None:
    """If the cost has no term for the arcs, any table over them still serves to find near neighbours."""
    if ordering.size() <= 3 or ordering.size() ** 2 > MOST_ARCS:
        return None
    spend((len(terms) + len(model.graph.nodes)) // 8)
    find, labels = _circuit_costs if ordering.is_cyclic else _path_costs, ordering.labels
    if (arcs := find(ordering, terms)) is None:
        arcs = find(ordering, {node: 1 for node in model.graph.nodes if isinstance(node, Lookup)})
        if arcs is None:
            return None
        arcs.is_whole_cost = False
    arcs.measure()
    for item, node in enumerate(ordering.successors):
        for low, high in model.domain_of(node).complement(labels[0], labels[-1]).ranges:
            arcs.set_heads(item, low - labels[0], high - labels[0], 2 * arcs.forbidden)
    for item in range(arcs.size if ordering.has_loops else 0):
        arcs.add(item, len(labels), arcs.forbidden)
    arcs.find_neighbours()
    return arcs


def sorted_orders(model: ForwardModel, ordering: Ordering) -> list[list[int]]:
    """The items by each figure that most positions look up for theirs, such as a deadline."""
    slots, labels = set[Node](ordering.slots), ordering.labels
    figures: Counter[tuple[Table, int, int]] = Counter()
    for node in model.graph.nodes:
        if isinstance(node, Lookup) and len((subscript := subscript_of(node)).weights) == 1:
            ((source, stride),) = subscript.weights.items()
            figures[node.table, subscript.constant, stride] += source in slots
    common = [figure for figure, count in figures.most_common(SORTED_FIGURES) if 2 * count > len(slots)]
    rows = [entries_at(*figure, labels) for figure in common]
    return [sorted(range(len(labels)), key=row.__getitem__) for row in rows]


def _circuit_costs(ordering: Ordering, terms: dict[Node, int]) -> ArcCosts | None:
    ends: dict[Node, tuple[int, bool]] = {node: (item, True) for item, node in enumerate(ordering.successors)}
    ends |= {node: (item, False) for item, node in enumerate(ordering.predecessors)}
    flags = [node for node in terms if isinstance(node, Conditional) and node.is_indicator() and node.guard in ends]
    lookups = [(node, subscript_of(node)) for node in terms if isinstance(node, Lookup)]
    lookups = [
        (node, place) for node, place in lookups if len(place.weights) == 1 and next(iter(place.weights)) in ends
    ]
    if 2 * (len(flags) + len(lookups)) < len(ordering.labels):
        return None
    arcs = ArcCosts(ordering.size())
    arcs.is_whole_cost = len(flags) + len(lookups) == len(terms)
    for flag in flags:
        (item, is_tail), other = ends[flag.guard], flag.wanted - flag.guard.low
        arcs.add(item if is_tail else other, other if is_tail else item, terms[flag])
    for lookup, subscript in lookups:
        spend(len(ordering.labels) // 64)
        ((source, stride),) = subscript.weights.items()
        places = range(
            subscript.constant + stride * source.low, subscript.constant + stride * (source.high + 1), stride
        )
        arcs.add_entries(*ends[source], lookup.table, places, terms[lookup])
    return arcs


def _path_costs(ordering: Ordering, terms: dict[Node, int]) -> ArcCosts | None:
    """The costs of a path's arcs, read from the lookup that most pairs of adjacent positions have."""
    positions: dict[Node, int] = {node: position for position, node in enumerate(ordering.slots)}
    ends = {0, len(ordering.labels) - 1}
    shapes: Counter[tuple[Table, int, int, int, int]] = Counter()
    at_ends = 0
    for node, weight in terms.items():
        if isinstance(node, Lookup):
            weights, start = subscript_of(node)
            strides = sorted((positions.get(source, -2), stride) for source, stride in weights.items())
            if len(strides) == 2 and strides[0][0] + 1 == strides[1][0]:
                shapes[node.table, start, strides[0][1], strides[1][1], weight] += 1
            elif all(position in ends for position, _ in strides):
                at_ends += 1
    if not shapes or 2 * max(shapes.values()) < len(positions):
        return None
    (table, start, tail_stride, head_stride, weight), count = shapes.most_common(1)[0]
    arcs, labels = ArcCosts(ordering.size()), ordering.labels
    arcs.is_whole_cost = count == len(labels) - 1 and count + at_ends == len(terms)
    for item, tail in enumerate(labels):
        spend(len(labels) // 16)
        arcs.add_entries(
            item, True, table, [start + tail_stride * tail + head_stride * head for head in labels], weight
        )
    return arcs
