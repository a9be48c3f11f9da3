"""What a move that is kept is worth to the walk: for how long the inputs that it changes had stood still.

A few loose decisions can go back and forth for ever at no gain. The moves that matter are those that stir the others.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS

from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.inputs import Input

MOST_COUNTED_CHANGES = 6  # A move that changes more inputs than this counts as changing this many.
LEVEL_WORTH = 0.3  # A move that leaves the cost as it is counts this much, as it may only swap things that are alike.


class Novelty:
    changed_at: Vector[int]  # by cell, the work done at its last change, or -1 unless it holds a free input

    def __init__(self, graph: Graph, has_orders: bool) -> None:
        """In an order, ages say little: a move shifts or turns many items that keep their neighbours."""
        self.graph, self.longest = graph, 1 if has_orders else LARGEST
        self.changed_at.assign(NODE_CELLS * len(graph.nodes), -1)
        for node in graph.ordered:
            if isinstance(node, Input) and not node.operands:
                self.changed_at[NODE_CELLS * node.number] = 0

    def of_move(self, is_level: bool) -> float:
        """Just before it is committed."""
        now, ages, count = self.graph.work, 0.0, 0
        for place in range(self.graph.cells.logged):
            cell = self.graph.cells.log[place][0]
            if cell < self.changed_at.size() and 0 <= self.changed_at[cell] < now:
                ages, count = ages + min(now - self.changed_at[cell], self.longest), count + 1
                self.changed_at[cell] = now
        worth = ages * MOST_COUNTED_CHANGES / max(count, MOST_COUNTED_CHANGES)
        return LEVEL_WORTH * worth if is_level else worth
