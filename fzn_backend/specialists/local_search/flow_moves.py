"""The moves of an order whose cost is a recurrence, as in a flow shop. Only those that it prices well reach the graph.

Ruin and recreate is a step of iterated greedy: some items leave, each comes back at its best place, and then all are
reinserted until none gains.

Source: Ruiz and Stützle, "A simple and effective iterated greedy algorithm for the permutation flowshop scheduling
problem", EJOR 177(3), 2007. Here the walk decides what is accepted.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, truncate

from fzn_backend.specialists.local_search.arc_costs import ArcCosts
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.order_moves import OrderMoves
from fzn_backend.specialists.local_search.partial_plan import PartialPlan
from fzn_backend.specialists.local_search.recurrence import Recurrence

MOST_REMOVED = 6  # A ruin takes out from two to this many items.


class FlowMoves(OrderMoves):
    cost: int  # of the present order, by the recurrence
    has_tails: bool  # whether the plan's heads and tails are those of one whole order

    def __init__(self, balance: Balance, dice: Dice, recurrence: Recurrence, arcs: ArcCosts | None) -> None:
        super().__init__(balance, dice, recurrence.ordering, arcs, None)
        self.partial = PartialPlan(self.graph, recurrence)
        self.load(self.partial.build())

    def copy_order(self) -> None:
        self.partial.order.resize(self.size)
        for position in range(self.size):
            self.partial.order[position] = self.item_at(position)
            self.has_tails = self.has_tails and self.partial.known[position] == self.item_at(position)
        self.graph.work += self.size >> 3

    def is_too_dear(self, allowance: float) -> bool:
        self.copy_order()
        if not self.has_tails:
            self.cost, self.has_tails = self.partial.find_heads(), True
            self.partial.find_tails()
        self.fill_buffer()
        for place in range(self.buffer.size()):
            self.partial.order[self.first + place] = self.buffer[place]
        limit = self.cost + truncate(min(max(allowance, 0.0), 0.5 * LARGEST))
        return self.partial.price(self.first, self.second_end, limit) > limit

    def rebuild(self, member: int) -> None:
        if self.graph.violations():  # of which the recurrence knows nothing
            OrderMoves.rebuild(self, member)
        else:
            self.has_tails = False
            self.copy_order()
            self.descend(self.recreate())
            self.buffer.copy_from(self.partial.order)
            self.write(0)
            self.graph.propagate()

    def recreate(self) -> int:
        """Take some items out at random, and put them back. Returns the cost."""
        self.disturbed.clear()
        for _ in range(min(2 + self.dice.below(MOST_REMOVED - 1), self.size - 1)):
            self.partial.shift(self.dice.below(self.partial.order.size()), self.partial.order.size() - 1)
            self.disturbed.push_back(self.partial.order.back())
            self.partial.order.pop_back()
        cost = LARGEST
        for item in self.disturbed:
            self.partial.order.push_back(item)
            cost = self.partial.reinsert(self.partial.order.size() - 1, self.dice.below(self.partial.order.size()))
        return cost

    def descend(self, cost: int) -> None:
        """Reinsert the items in a random cycle, until all have had a turn since the last gain."""
        self.disturbed.copy_from(self.partial.order)
        for place in range(self.size):
            other = self.dice.below(place + 1)
            self.disturbed[place], self.disturbed[other] = self.disturbed[other], self.disturbed[place]
        turn, end = 0, self.size
        while turn < end:
            position = self.size - 1
            while self.partial.order[position] != self.disturbed[turn % self.size]:
                position -= 1
            reached = self.partial.reinsert(position, position)
            if reached < cost:
                cost, end = reached, turn + self.size
            turn += 1
