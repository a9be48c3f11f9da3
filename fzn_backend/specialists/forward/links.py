"""Elements whose index is a successor or a predecessor, as in `start[next[i]]`.

No two places have the same successor, so each entry has one reader, which the opposite input names. The elements
therefore share one array, and a change of an entry wakes just that reader.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, Listener

from fzn_backend.specialists.forward.node import Node, Operand


class Array(Node):
    """Its operands are the entries, by place. It only stands for them, and its own value means nothing."""

    is_monotone = True
    ranks: int  # the first of the cells that hold, for each place, one more than the rank of its link

    def __init__(self, entries: list[Operand], opposites: list[Node]) -> None:
        """The opposite of a place's successor is its predecessor."""
        lows, highs = zip(*map(Operand.bounds, entries), strict=True)
        super().__init__(entries, min(lows), max(highs))
        self.opposites = opposites

    def subscribe(self) -> None:
        self.ranks = self.cells.allocate(len(self.operands))
        for operand, opposite in zip(self.operands, self.opposites, strict=True):
            source: Node = operand[1]
            source.links.push_back(Listener(0, NODE_CELLS * opposite.number, self.ranks - opposite.low))


class Link(Node):
    """The entry of the place that the input of its own place names."""

    is_monotone = True

    def __init__(self, array: Array, index: Node, place: int) -> None:
        super().__init__([Operand(1, array)], array.low, array.high)
        self.array, self.index, self.place = array, index, place
        self.held = [index]

    def subscribe(self) -> None:
        self.index.readers.push_back(Listener(self.rank, 0, 0))
        self.cells.values[self.array.ranks + self.place] = self.rank + 1

    def compute(self) -> int:
        return self.array.read(self.cells.values[self.index.cell] - self.index.low)

    def culprit(self, direction: int, chance: int) -> int:
        return 1

    def distance_for(self, place: int, distance: int) -> int:
        return 0
