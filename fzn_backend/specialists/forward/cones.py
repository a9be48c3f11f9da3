"""Walks over the nodes of a graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.node import Node


def ancestry(results: Iterable[Node], is_known: Callable[[Node], bool] = lambda _: False) -> list[Node]:
    """The results and whatever they depend on, as far back as the known nodes, which are left out."""
    seen = set(results)
    found = [node for node in seen if not is_known(node)]
    for node in found:
        for source in node.sources():
            if source not in seen:
                seen.add(source)
                if not is_known(source):
                    found.append(source)
    spend(1 + len(seen))
    return sorted(found, key=lambda node: node.number)


def dependants(sources: Iterable[Node], nodes: list[Node]) -> set[Node]:
    """The sources and whatever depends on them. Any other node must come after its own sources."""
    found = set(sources)
    for node in nodes:
        if found and not found.isdisjoint(node.sources()):
            found.add(node)
    return found


def supports_of(inputs: Sequence[Node], nodes: list[Node]) -> dict[Node, int]:
    """For each node, a mask of the inputs that it depends on. Each node must come after its sources."""
    supports = {node: 1 << place for place, node in enumerate(inputs)}
    for node in nodes:
        support = supports.get(node, 0)
        for source in node.sources():
            support |= supports.get(source, 0)
        spend(1 + support.bit_length() // 512)
        supports[node] = support
    return supports


def postorder(sources: dict[Node, list[Node]]) -> list[Node]:
    """Each of the keys comes after those of its sources that are keys too, except around a cycle."""
    order, unseen = [], set(sources)
    for first in sources:
        if first not in unseen:
            continue
        path = [(first, iter(sources[first]))]
        unseen.remove(first)
        while path:
            following = next((source for source in path[-1][1] if source in unseen), None)
            if following is None:
                order.append(path.pop()[0])
            else:
                unseen.remove(following)
                path.append((following, iter(sources[following])))
    return order


def peeled(sources: dict[Node, list[Node]]) -> list[Node]:
    """The keys in topological order. Those on a cycle, or behind one, are left out."""
    readers = reversed_edges(sources)
    waiting = {node: sum(source in sources for source in before) for node, before in sources.items()}
    order = [node for node, count in waiting.items() if not count]
    for node in order:
        for reader in readers[node]:
            waiting[reader] -= 1
            if not waiting[reader]:
                order.append(reader)
    return order


def reversed_edges(sources: dict[Node, list[Node]]) -> dict[Node, list[Node]]:
    readers: dict[Node, list[Node]] = {node: [] for node in sources}
    for node, before in sources.items():
        for source in before:
            if source in readers:
                readers[source].append(node)
    return readers


def on_cycles(nodes: list[Node]) -> set[Node]:
    """The nodes that lie on a cycle, or between two."""
    sources = {node: node.sources() for node in nodes}
    for node in peeled(sources):
        del sources[node]
    return sources.keys() - peeled(reversed_edges(sources))


def members_of(mask: int) -> Iterator[int]:
    """The places of the bits of a mask, from the lowest up."""
    spend(mask.bit_count())
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
