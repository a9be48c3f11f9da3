"""Chains: one decision changes, and then each decision that is blamed for a constraint that this has broken.

In a Kempe chain those go back and forth between two values, such as two periods of a timetable. In an ejection chain
each takes its best other value. So a chain also keeps a table true, by a change to another of its columns.

Sources: Thompson and Dowsland, "A robust simulated annealing based examination timetabling system", Computers &
Operations Research 25(7), 1998; Glover, "Ejection chains, reference structures and alternating path methods for
traveling salesman problems", Discrete Applied Mathematics 65, 1996.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.specialists.local_search.decisions import allows, assign, value_of
from cython.cimports.fzn_backend.specialists.local_search.records import ChainMove, Proposal

from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.decisions import DecisionMoves, Decisions
from fzn_backend.specialists.local_search.dice import Dice

KEMPE_LINKS = 10  # A Kempe chain moves at most this many further decisions.
EJECTION_LINKS = 2  # An ejection chain moves at most this many.


class ChainMoves(DecisionMoves):
    def __init__(self, decisions: Decisions, balance: Balance, dice: Dice) -> None:
        super().__init__(decisions, balance, dice, [ChainMove.KEMPE, ChainMove.EJECTION])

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
