"""The moves of one or two decisions, wherever they lie.

One takes a new value, or two of a group trade their values or pass on an amount. A trade keeps the group's counts
true.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector, narrow, widen
from cython.cimports.fzn_backend.specialists.local_search.decisions import allows, assign, value_of
from cython.cimports.fzn_backend.specialists.local_search.records import ANY_COST, Proposal, Ruin, ValueMove

from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.costs import value_costs
from fzn_backend.specialists.local_search.decisions import RECREATING_VALUES, DecisionMoves, Decisions
from fzn_backend.specialists.local_search.dice import Dice

TRANSFER_REACH = 12  # Half of all transfers go to a decision that is at most this far away in the model's order.
SAVING_TRIES = 16  # This many decisions are tried, to find one that has a cheaper value.
HOLDER_TRIES = 512  # At most this many are looked at, to find the holder of that value that loses least by a trade.
PARTNER_TRIES = 8  # This many members of a group are tried, to find one with another value.


class ValueMoves(DecisionMoves):
    slopes: Vector[float]  # the weight of each decision in the cost
    costs: Vector[Vector[float]]  # of each value, if the cost has other terms on that decision alone
    cheapest: Vector[Vector[int]]  # the values at which those costs are least
    has_estimate: bool  # whether the slopes and the costs make up the whole cost

    def __init__(self, model: ForwardModel, decisions: Decisions, balance: Balance, dice: Dice) -> None:
        nodes, groups, cost_terms = decisions.nodes, decisions.groups, model.cost_terms
        kinds = [ValueMove.CHANGE, ValueMove.TRADE]
        if any(groups.values()):
            kinds.append(ValueMove.COUNTED_TRADE)
        if any(node.high - node.low > 1 for node in nodes):
            kinds += [ValueMove.STEP, ValueMove.COPY, ValueMove.TRANSFER]
        super().__init__(decisions, balance, dice, kinds)
        rows, used = value_costs([node for node in nodes if node.high - node.low < RECREATING_VALUES], cost_terms)
        self.costs = [rows[node] if any(rows.get(node, ())) else [] for node in nodes]
        self.cheapest = [_cheapest(node.low, rows[node]) if any(rows.get(node, ())) else [] for node in nodes]
        if any(map(any, rows.values())):
            self.kinds += [ValueMove.THRIFT, ValueMove.THRIFTY_TRADE]
        self.slopes = [cost_terms.get(node, 0) for node in nodes]
        used += len(cost_terms.keys() & set(nodes))
        self.has_estimate = used == len(cost_terms)

    def step_size(self, member: int) -> int:
        if self.distance and self.dice.chance() & 1:
            return max(min(self.distance, LARGEST - 1), 1 - LARGEST)
        size = self.dice.small(
            min(narrow(widen(self.decisions.records[member].high) - self.decisions.records[member].low), LARGEST - 1)
        )
        return size if self.dice.chance() & 1 else -size

    def partner(self, member: int, is_counted: bool) -> int:
        """A second decision from one of the member's groups, with another value if that is soon found."""
        record = self.decisions.records[member]
        count, other = record.counted_count if is_counted else record.group_count, member
        span = self.decisions.spans[record.first_group + self.dice.below(count) if count else 0]
        for _ in range(PARTNER_TRIES):
            self.graph.work += 1
            other = self.decisions.grouped[span[0] + self.dice.below(span[1])]
            if value_of(self, other) != value_of(self, member):
                break
        return other

    def propose(self, kind: int, member: int, allowance: float) -> int:
        value = value_of(self, member)
        if not self.has_estimate:
            allowance = ANY_COST
        if kind == ValueMove.CHANGE:
            return self.move_one(member, self.any_value(member), allowance)
        if kind == ValueMove.THRIFT or kind == ValueMove.THRIFTY_TRADE:
            return self.save(member, kind == ValueMove.THRIFTY_TRADE)
        if kind == ValueMove.STEP:
            stepped = value + self.step_size(member)
            return self.move_one(
                member,
                max(min(stepped, self.decisions.records[member].high), self.decisions.records[member].low),
                allowance,
            )
        if kind == ValueMove.TRANSFER:
            beside = member + self.dice.small(TRANSFER_REACH) * (1 if self.dice.chance() & 1 else -1)
            other = beside if 0 <= beside < self.size and self.dice.chance() & 1 else self.partner(member, False)
            amount = -max(min(value, LARGEST - 1), 1 - LARGEST) if self.dice.chance() & 1 else self.step_size(member)
            return self.move_two(member, value + amount, other, value_of(self, other) - amount, allowance)
        other = self.partner(member, kind == ValueMove.COUNTED_TRADE)
        if kind == ValueMove.COPY:
            return self.move_one(member, value_of(self, other), allowance)
        return self.move_two(member, value_of(self, other), other, value, allowance)

    def estimate(self, member: int, value: int) -> float:
        """How much more the terms on this decision alone would cost."""
        old, low = value_of(self, member), self.decisions.records[member].low
        change = 0.0 if self.costs[member].empty() else self.costs[member][value - low] - self.costs[member][old - low]
        return change + self.slopes[member] * (1.0 * value - old)

    def move_one(self, member: int, value: int, allowance: float) -> int:
        if value == value_of(self, member) or not allows(self, member, value):
            return Proposal.IMPOSSIBLE
        if self.estimate(member, value) > allowance:
            return Proposal.TOO_DEAR
        assign(self, member, value)
        return Proposal.MADE

    def move_two(self, member: int, value: int, other: int, other_value: int, allowance: float) -> int:
        if other == member or not allows(self, other, other_value):
            return Proposal.IMPOSSIBLE
        outcome = self.move_one(member, value, allowance - self.estimate(other, other_value))
        if outcome == Proposal.MADE:
            assign(self, other, other_value)
        return outcome

    def save(self, member: int, trades: bool) -> int:
        """It, or else another that has a cheaper value, takes that, perhaps in a trade with a holder."""
        for _ in range(min(self.size, SAVING_TRIES)):
            if self.surplus(member) > 0:
                break
            member = self.dice.below(self.size)
        if self.surplus(member) <= 0:
            return Proposal.IMPOSSIBLE
        cheapest, value = self.cheapest[member].data(), value_of(self, member)
        wanted = cheapest[self.dice.below(self.cheapest[member].size())]
        if not trades:
            return self.move_one(member, wanted, ANY_COST)
        other, best, least = self.dice.below(self.size), -1, ANY_COST
        span = min(self.size, self.dice.small(HOLDER_TRIES))
        self.graph.work += span >> 3
        for _ in range(span):
            other = other + 1 if other + 1 < self.size else 0
            if value_of(self, other) == wanted and allows(self, other, value) and self.estimate(other, value) < least:
                best, least = other, self.estimate(other, value)
        return self.move_two(member, wanted, best, value, ANY_COST) if best >= 0 else Proposal.IMPOSSIBLE

    def surplus(self, member: int) -> float:
        return 0.0 if self.cheapest[member].empty() else -self.estimate(member, self.cheapest[member][0])

    def needs_rebuilds(self) -> bool:
        """Whether the use of a value may have a fixed cost, which no move of one or two decisions could save."""
        return not self.has_estimate and True in [self.has_few_values(member) for member in range(self.size)]

    def rebuild(self, member: int) -> None:
        """Take the member off its value, in one of the ways that `Ruin` lists."""
        old, new, way = value_of(self, member), self.any_value(member), self.dice.below(4)
        self.disturbed.clear()
        self.graph.work += self.size >> 2
        if self.has_few_values(member):
            for other in range(self.size):
                if way == Ruin.GOES_ALONE and other != member:
                    continue
                if value_of(self, other) == old and self.has_few_values(other):
                    self.disturbed.push_back(other)
        if way != Ruin.SCATTERS and not self.disturbed.empty():
            for other in self.disturbed:
                self.move_one(other, new, ANY_COST)
            self.graph.propagate()
            for other in range(self.size):
                if self.has_few_values(other) and allows(self, other, new):
                    self.place_best(
                        other,
                        new - self.decisions.records[other].low,
                        new - self.decisions.records[other].low + 1,
                        False,
                    )
        for other in self.disturbed:
            self.place_best(other, 0, self.value_count(other), way == Ruin.SCATTERS)

    def has_few_values(self, member: int) -> bool:
        return self.value_count(member) > 2


def _cheapest(first: int, costs: list[float]) -> list[int]:
    least = min(costs)
    return [value for value, cost in enumerate(costs, first) if cost == least]
