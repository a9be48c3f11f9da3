"""The nodes that only a dynamic programme has: sets as the bits of a word, and sums that saturate."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import count_bits

from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Linear, Sum


class Union(Node):
    """The members of either of two sets."""

    def compute(self) -> int:
        return self.read(0) | self.read(1)


class Overlap(Node):
    """How many members two sets share."""

    def compute(self) -> int:
        return count_bits(self.read(0) & self.read(1))


class Saturated(Linear):
    """A partial sum, or the nearer of two limits beyond which its value makes no difference."""

    def __init__(self, total: Sum, floor: int, ceiling: int) -> None:
        super().__init__(total, (floor, ceiling))
        self.floor, self.ceiling = floor, ceiling

    def compute(self) -> int:
        return max(min(self.add_up(), self.ceiling), self.floor)
