"""What a family of moves is to the walk."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.local_search.records import ANY_COST, Proposal

from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.dice import Dice


class Moves:
    """It has `size` members, which are items or decisions, and some kinds of move. All its state is in the cells."""

    disturbed: Vector[int]  # the members that the present ruin moves
    distance: int  # how far the next move should take its member to mend a violation, or 0

    def __init__(self, balance: Balance, dice: Dice, size: int, kinds: list[int]) -> None:
        self.balance, self.dice, self.size, self.kinds = balance, dice, size, kinds
        self.graph = self.balance.graph
        self.cells = self.graph.cells

    def inputs(self) -> dict[Node, int]:
        """The inputs that its moves assign, each with its tag for `member_of`."""
        raise NotImplementedError

    def member_of(self, tag: int) -> int:
        return tag

    def propose(self, kind: int, member: int, allowance: float) -> int:
        """Make a random move of the member, unless it is known to raise the cost by more than the allowance."""
        return Proposal.IMPOSSIBLE

    def rebuild(self, member: int) -> None:
        """Ruin and recreate: move several members that are related to this one, each to its best other place."""

    def place(self, member: int, option: int) -> int:
        """As `propose`, but the move is the one with that number."""
        return Proposal.IMPOSSIBLE

    def place_best(self, member: int, first: int, end: int, must_move: bool) -> None:
        """Make the best of the moves numbered from `first` up to `end`. The graph is propagated before and after."""
        mark, penalty = self.cells.logged, self.graph.penalty
        best, least = -1, ANY_COST if must_move else self.balance.excess()
        for option in range(first, end):
            self.graph.work += 3
            if self.place(member, option) == Proposal.MADE:
                self.graph.propagate()
                if self.balance.excess() < least:
                    best, least = option, self.balance.excess()
                self.cells.undo(mark)
                self.graph.penalty = penalty
        if best >= 0:
            self.place(member, best)
            self.graph.propagate()
