"""Traces a violation back through the definitions, at random, to a decision that may be its cause."""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, VIOLATION

from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.dice import Dice

BLAME_TRIES = 24  # This many operands of a node are tried, to find one that could mend its violation.
BLAME_DEPTH = 200  # A violation is traced back through at most this many nodes.


class Blame:
    distance: int  # how far the node in hand should move, or 0 if that is not known

    # Inlined in the .pxd.
    begin_at: Callable[[int], None]
    descend_from: Callable[[int], int]
    has_room_at: Callable[[int, int], bool]

    def __init__(self, graph: Graph, dice: Dice) -> None:
        self.graph, self.dice = graph, dice

    def find(self, number: int) -> int:
        """Trace a violated node back to an input, and return its number. It may stop at a constant or in a cycle."""
        self.begin_at(number)
        for _ in range(BLAME_DEPTH):
            source = self.descend_from(number)
            if source < 0:
                break
            number = source
        return number

    def begin(self, node: Node) -> None:
        violation = self.graph.cells.values[node.cell + VIOLATION]
        self.distance = violation if node.compute() < node.low else -violation

    def descend(self, node: Node) -> int:
        """The number of an operand, if possible one that has room to move as it should. -1 if there is none."""
        source, distance = -1, 0
        for _ in range(BLAME_TRIES if node.reads.size() > 2 else 2 * node.reads.size()):
            self.graph.work += node.effort
            place = node.culprit(self.distance, self.dice.chance())
            source, distance = node.reads[place].cell // NODE_CELLS, node.distance_for(place, self.distance)
            if self.has_room_at(source, distance):
                break
        if source >= 0:
            self.distance = distance
        return source

    def has_room(self, node: Node, distance: int) -> bool:
        value = self.graph.cells.values[node.cell]
        return (distance >= 0 and value < node.high) or (distance <= 0 and value > node.low)
