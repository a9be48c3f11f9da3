"""The numbers that grow along a circuit, such as times and loads, as found in the demands of its arcs."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Sum, span_of
from fzn_backend.specialists.states.arcs import Arc
from fzn_backend.specialists.states.cones import components


class Chain:
    """An input for each of some items. Along an arc, the head's is at least the tail's plus the gap."""

    def __init__(self, inputs: dict[int, Node]) -> None:
        self.inputs = inputs
        self.low, self.high = min(node.low for node in inputs.values()), max(node.high for node in inputs.values())
        self.gaps: dict[Arc, int] = {}
        self.releases: dict[Arc, int] = {}  # the least value at its head
        self.deadlines: dict[Arc, int] = {}  # the greatest value at its head
        self.departures: dict[Arc, int] = {}  # the greatest value at its tail

    def release(self, arc: Arc) -> int:
        return self.releases.get(arc, self.inputs[arc[1]].low if arc[1] in self.inputs else self.low)

    def deadline(self, arc: Arc) -> int:
        return self.deadlines.get(arc, self.inputs[arc[1]].high if arc[1] in self.inputs else self.high)

    def note(self, arc: Arc, demand: Sum) -> None:
        """It is ignored unless it is of this chain's inputs at the ends of the arc."""
        tail, head, (weights, constant) = self.inputs.get(arc[0]), self.inputs.get(arc[1]), demand
        if weights == {tail: 1, head: -1}:
            self.gaps[arc] = max(self.gaps.get(arc, constant), constant)
        elif weights == {head: -1}:
            self.releases[arc] = max(self.release(arc), constant)
        elif weights == {head: 1}:
            self.deadlines[arc] = min(self.deadline(arc), -constant)
        elif weights == {tail: 1}:
            self.departures[arc] = min(self.departures.get(arc, self.high), -constant)


class Chains:
    """Their arcs are those of the walk, which runs against the circuit if that is the way in which they grow."""

    def __init__(self, demands: Iterable[tuple[Arc, Sum]], forbidden: set[Arc]) -> None:
        binding = [(arc, own) for arc, own in demands if arc not in forbidden]
        forbidden = forbidden | {arc for arc, own in binding if span_of(own)[0] > 0}
        differences = [(arc, own) for arc, own in binding if sorted(own.weights.values()) == [-1, 1]]
        ends: dict[Node, set[int]] = {}
        for arc, (weights, _) in differences:
            for node in weights:
                ends[node] = ends.get(node, set(arc)).intersection(arc)
        owners = {node: min(items) for node, items in ends.items() if items}
        leaning = sum(  # towards growth from tail to head
            (1 if own.constant > 0 else -1) * weight
            for arc, own in differences
            for node, weight in own.weights.items()
            if owners.get(node) == arc[0] and own.constant
        )
        self.is_reversed = leaning < 0
        self.forbidden = set(map(self.walked, forbidden))
        pairs = [list(own.weights) for _, own in differences if own.weights.keys() <= owners.keys()]
        self.found = [Chain({owners[node]: node for node in nodes}) for nodes in components(pairs)]
        for arc, demand in binding:
            spend(1 + len(self.found))
            for chain in self.found:
                chain.note(self.walked(arc), demand)

    def walked(self, arc: Arc) -> Arc:
        """From an arc of the circuit to one of the walk, or back."""
        return (arc[1], arc[0]) if self.is_reversed else arc
