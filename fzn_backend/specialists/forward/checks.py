"""The nodes for constraints that nothing reads. Each is 1 while it is violated."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.specialists.forward.cells import Cells
from fzn_backend.specialists.forward.node import Node, Operand


class Check(Node):
    """Only local search evaluates it; a dynamic programme leaves it to the kernel."""

    def __init__(self, operands: list[Operand]) -> None:
        super().__init__(operands, 0, 1)

    def attach(self, cells: Cells) -> None:
        Node.attach(self, cells)
        self.effort = 4  # most are decided by their first few operands


class LexicalOrder(Check):
    """The operands come in pairs. In the first pair that differs, the first must be the less."""

    def __init__(self, operands: list[Operand], allows_tie: bool) -> None:
        super().__init__(operands)
        self.allows_tie = allows_tie

    def first_difference(self) -> int:
        place = 0
        while place < self.reads.size() and self.read(place) == self.read(place + 1):
            place += 2
        return place

    def compute(self) -> int:
        place = self.first_difference()
        if place == self.reads.size():
            return 0 if self.allows_tie else 1
        return 0 if self.read(place) < self.read(place + 1) else 1

    def culprit(self, direction: int, chance: int) -> int:
        return chance % min(self.first_difference() + 2, self.reads.size())


class ValueChain(Check):
    """No operand exceeds the greatest before it, or zero, by more than one."""

    def __init__(self, operands: list[Operand]) -> None:
        super().__init__(operands)
        self.highest = max([operand.bounds()[1] for operand in operands])

    def first_leap(self) -> int:
        """Or -1."""
        allowed = 1
        for place in range(self.reads.size()):
            if allowed >= self.highest:
                break
            if self.read(place) > allowed:
                return place
            allowed = max(allowed, self.read(place) + 1)
        return -1

    def compute(self) -> int:
        return 0 if self.first_leap() < 0 else 1

    def culprit(self, direction: int, chance: int) -> int:
        return chance % (max(self.first_leap(), 0) + 1)


class Opaque(Check):
    """A constraint that the graph does not know, and for which it asks a Python function."""

    def __init__(self, operands: list[Operand], holds: Callable[[list[int]], bool], work: int) -> None:
        super().__init__(operands)
        self.holds, self.work, self.high = holds, work, 0
