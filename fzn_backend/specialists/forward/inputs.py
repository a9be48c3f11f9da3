"""The nodes that no definition gives a value: the decisions, and the variables that follow what pushes them."""

from __future__ import annotations

from fzn_backend.specialists.forward.node import Node, Operand


class Input(Node):
    """A search assigns it, unless it follows an operand. Only through such an operand can the graph have a cycle."""

    is_monotone = True
    side: object  # the same for the inputs that a permutation keeps different from each other, or None

    def __init__(self, low: int, high: int) -> None:
        super().__init__([], low, high)
        self.least, self.most = self.low, self.high

    def follow(self, operand: Operand) -> None:
        self.operands.append(operand)
        self.least, self.most = operand.bounds()
        self.is_follower = True

    def stop_following(self) -> None:
        self.operands.clear()
        self.least, self.most, self.is_follower = self.low, self.high, False

    def compute(self) -> int:
        return self.read(0) if self.reads.size() else self.cells.values[self.cell]
