"""Chains: one decision changes, and then each decision that is blamed for a constraint that this has broken.

In a Kempe chain those go back and forth between two values, such as two periods of a timetable. In an ejection chain
each takes its best other value. So a chain also keeps a table true, by a change to another of its columns.

Sources: Thompson and Dowsland, "A robust simulated annealing based examination timetabling system", Computers &
Operations Research 25(7), 1998; Glover, "Ejection chains, reference structures and alternating path methods for
traveling salesman problems", Discrete Applied Mathematics 65, 1996.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, VIOLATION
from cython.cimports.fzn_backend.specialists.local_search.decisions import allows, assign, value_of
from cython.cimports.fzn_backend.specialists.local_search.records import ChainMove, Proposal

from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.blame import Blame
from fzn_backend.specialists.local_search.decisions import DecisionMoves, Decisions
from fzn_backend.specialists.local_search.dice import Dice

KEMPE_LINKS = 10  # A Kempe chain moves at most this many further decisions.
EJECTION_LINKS = 2  # An ejection chain moves at most this many.
CULPRIT_TRIES = 4  # A violation is traced back this often, to find a decision that has not moved yet.


class ChainMoves(DecisionMoves):
    members: Vector[int]  # by the number of a node, or -1

    def __init__(self, decisions: Decisions, balance: Balance, dice: Dice) -> None:
        super().__init__(decisions, balance, dice, [ChainMove.KEMPE, ChainMove.EJECTION])
        self.blame = Blame(self.graph, dice)
        self.members.assign(len(self.graph.nodes), -1)
        for node, member in self.inputs().items():
            self.members[node.number] = member

    def propose(self, kind: int, member: int, allowance: float) -> int:
        old, new = value_of(self, member), self.any_value(member)
        if old == new:
            return Proposal.IMPOSSIBLE
        assign(self, member, new)
        self.disturbed.assign(1, member)
        for _ in range(KEMPE_LINKS if kind == ChainMove.KEMPE else EJECTION_LINKS):
            self.graph.propagate()
            other = self.culprit()
            if other < 0:
                break
            self.disturbed.push_back(other)
            value = value_of(self, other)
            flipped = old if value == new else new
            if kind == ChainMove.KEMPE and value in (old, new) and allows(self, other, flipped):
                assign(self, other, flipped)
            elif kind == ChainMove.KEMPE:
                break
            else:
                self.place_best(other, 0, self.value_count(other), True)
        return Proposal.MADE

    def culprit(self) -> int:
        """Of the latest violation that the move has caused, or -1."""
        for place in range(self.graph.touched.size() - 1, -1, -1):
            number = self.graph.touched[place]
            if self.cells.values[NODE_CELLS * number + VIOLATION] and self.graph.places[number] < 0:
                for _ in range(CULPRIT_TRIES):
                    member = self.members[self.blame.find(number)]
                    if member >= 0 and not self.has_moved(member):
                        return member
                break
        return -1

    def has_moved(self, member: int) -> bool:
        for other in self.disturbed:
            if other == member:
                return True
        return False
