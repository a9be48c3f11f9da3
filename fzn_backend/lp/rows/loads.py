"""Finds the loads along a circuit: a variable for each customer, which rises along every arc between two of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, side_of
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, View
from fzn_backend.posting.probing import assuming

Arc = tuple[int, int, Literal]
Rise = tuple[int, int, int]  # two variables, and how far the second lies above the first at least


class Loads(NamedTuple):
    levels: dict[int, int]  # the variables, by node
    demands: dict[int, int]
    floor: int  # no level less its demand is below this
    capacity: int  # for the demands of any run of such nodes


def circuit_loads(encoder: Encoder, arcs: list[Arc], count: int) -> Iterator[Loads]:
    """They may rise along the arcs or against them."""
    arcs = [arc for arc in arcs if encoder.engine.truth(arc[2]) is not False]
    rises = _rises(encoder, {literal for _, _, literal in arcs})
    for own in (arcs, [(head, tail, literal) for tail, head, literal in arcs]):
        for levels in _dimensions(own, rises):
            if 2 < len(levels) < count and (found := _demands(encoder, own, rises, levels)):
                yield found


def _rises(encoder: Encoder, literals: set[Literal]) -> dict[Literal, list[Rise]]:
    """From differences under a literal, and from elements whose results lie below other variables."""
    rises: dict[Literal, list[Rise]] = {}
    above: dict[int, list[tuple[int, int]]] = {}
    for terms, limit, condition in encoder.inequalities.differences.listed():
        lower, higher = sorted((variable for _, variable in terms), key=side_of)
        if side_of(lower) == side_of(higher):
            continue
        if condition in literals:
            rises.setdefault(condition, []).append((lower, opposite(higher), -limit))
        elif condition == TRUE:
            above.setdefault(lower, []).append((opposite(higher), -limit))
    for choices, entries, result in encoder.lookups:
        ends = [(result.variable, 0), *above.get(result.variable, ())] if result.scale == 1 else []
        for choice, entry in zip(choices, entries, strict=True):
            if choice in literals and entry.variable and entry.scale == 1:
                gap = entry.offset - result.offset
                rises.setdefault(choice, []).extend((entry.variable, end, gap + rest) for end, rest in ends)
    return rises


def _dimensions(arcs: list[Arc], rises: dict[Literal, list[Rise]]) -> Iterator[dict[int, int]]:
    """A node's level rises over most arcs into it, and is risen from over most arcs out of it."""
    into: Counter[tuple[int, int]] = Counter()
    out: Counter[tuple[int, int]] = Counter()
    for tail, head, literal in arcs:
        for lower, higher, gap in rises.get(literal, ()):
            if gap >= 0:
                out[tail, lower] += 1
                into[head, higher] += 1
    nodes = {variable: node for (node, variable), count in sorted((into & out).items(), key=lambda item: item[1])}
    groups = {variable: {variable} for variable in nodes}
    for tail, head, literal in arcs:
        for lower, higher, _ in rises.get(literal, ()):
            if (nodes.get(lower), nodes.get(higher)) == (tail, head) and groups[lower] is not groups[higher]:
                joined = groups[lower] | groups[higher]
                spend(len(joined) // 8)
                groups.update(dict.fromkeys(joined, joined))
    for group in {id(group): group for group in groups.values()}.values():
        yield {nodes[variable]: variable for variable in sorted(group)}


def _demands(
    encoder: Encoder, arcs: list[Arc], rises: dict[Literal, list[Rise]], levels: dict[int, int]
) -> Loads | None:
    """A demand is a node's least rise. Those of a run fit between its first level, less its demand, and its last."""
    spend(len(arcs))
    engine = encoder.engine
    gaps: dict[int, list[int]] = {node: [] for node in levels}
    floors: dict[int, list[int]] = {node: [] for node in levels}
    for tail, head, literal in arcs:
        if head in levels and tail in levels:
            low, (least, most) = engine.bounds(levels[head])[0], engine.bounds(levels[tail])
            stated = [gap for *pair, gap in rises.get(literal, ()) if pair == [levels[tail], levels[head]]]
            gaps[head].append(max([low - most, *stated]))
            floors[head].append(max(low, least + gaps[head][-1]))
    if not all(own and min(own) >= 0 for own in gaps.values()):
        return None
    for tail, head, literal in arcs:
        if head in levels and tail not in levels:
            with assuming(engine, literal) as is_possible:
                floors[head] += [encoder.bounds(View(1, levels[head]))[0]] if is_possible else []
    demands = {node: min(own) for node, own in gaps.items()}
    top = max(engine.bounds(variable)[1] for variable in levels.values())
    floor = min(min(floors[node]) - demands[node] for node in levels)
    return Loads(levels, demands, floor, top - floor) if floor < top else None
