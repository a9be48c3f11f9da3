"""The moves of the decisions that belong to no permutation.

One takes a new value, or two of a group trade their values or pass on an amount. A trade keeps the group's counts
true. So does a trade of two blocks of consecutive decisions, such as the same days in two rows of a roster.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector, narrow, widen
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS
from cython.cimports.fzn_backend.specialists.local_search.records import ANY_COST, Proposal, Ruin, ValueMove

from fzn_backend.base import tuning
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.costs import value_costs
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.groups import find_groups
from fzn_backend.specialists.local_search.moves import Moves

BLOCK_LENGTH = 12  # A trade of blocks is of at most about this many consecutive decisions.
PARTNER_TRIES = 8  # This many members of a group are tried, to find one with another value.
RECREATING_VALUES = 256  # Only a decision with at most this many values is ruined and recreated.


class ValueMoves(Moves):
    numbers: Vector[int]  # of the decisions' nodes
    lows: Vector[int]
    highs: Vector[int]
    options: Vector[Vector[int]]  # the values of each small domain that has holes
    groups: Vector[Vector[int]]
    groups_of: Vector[Vector[int]]  # for each decision, the numbers of its groups
    counted_groups_of: Vector[Vector[int]]
    slopes: Vector[float]  # the weight of each decision in the cost
    costs: Vector[Vector[float]]  # of each value, if the cost has other terms on that decision alone
    has_estimate: bool  # whether the slopes and the costs make up the whole cost

    def __init__(self, model: ForwardModel, balance: Balance, dice: Dice, cost_terms: dict[Node, int]) -> None:
        decisions, groups = model.decisions, find_groups(model)
        kinds = [ValueMove.CHANGE, ValueMove.TRADE, ValueMove.BLOCK_TRADE]
        if any(groups.values()):
            kinds.append(ValueMove.COUNTED_TRADE)
        if any(node.high - node.low > 1 for node in decisions):
            kinds += [ValueMove.STEP, ValueMove.COPY, ValueMove.TRANSFER]
        super().__init__(balance, dice, len(decisions), kinds)
        self.numbers = [node.number for node in decisions]
        self.lows, self.highs = [node.low for node in decisions], [node.high for node in decisions]
        self.options = [
            list(domain) if domain.gaps() and domain.size() <= tuning.INDEXED_VALUES else []
            for domain in map(model.domain_of, decisions)
        ]
        self.groups = list(groups)
        self.groups_of.resize(self.size)
        self.counted_groups_of.resize(self.size)
        for number, (group, is_counted) in enumerate(groups.items()):
            for member in group:
                self.groups_of[member].push_back(number)
                if is_counted:
                    self.counted_groups_of[member].push_back(number)
        rows, used = value_costs([node for node in decisions if node.high - node.low < RECREATING_VALUES], cost_terms)
        self.costs = [rows[node] if any(rows.get(node, ())) else [] for node in decisions]
        self.slopes = [cost_terms.get(node, 0) for node in decisions]
        used += len(cost_terms.keys() & set(decisions))
        self.has_estimate = used == len(cost_terms)

    def inputs(self) -> dict[Node, int]:
        return {self.graph.nodes[number]: member for member, number in enumerate(list(self.numbers))}

    def value_of(self, member: int) -> int:
        return self.cells.values[NODE_CELLS * self.numbers[member]]

    def allows(self, member: int, value: int) -> bool:
        return self.lows[member] <= value <= self.highs[member]

    def any_value(self, member: int) -> int:
        """A random value. It differs from the present one, unless the domain has holes."""
        if not self.options[member].empty():
            return self.options[member][self.dice.below(self.options[member].size())]
        value = self.lows[member] + self.dice.below(narrow(widen(self.highs[member]) - self.lows[member]))
        return value if value < self.value_of(member) else value + 1

    def step_size(self, member: int) -> int:
        if self.distance and self.dice.chance() & 1:
            return max(min(self.distance, LARGEST - 1), 1 - LARGEST)
        size = self.dice.small(min(narrow(widen(self.highs[member]) - self.lows[member]), LARGEST - 1))
        return size if self.dice.chance() & 1 else -size

    def partner(self, member: int, is_counted: bool) -> int:
        """A second decision from one of the member's groups, with another value if that is soon found."""
        count = self.counted_groups_of[member].size() if is_counted else self.groups_of[member].size()
        place, other = self.dice.below(count), member
        for _ in range(PARTNER_TRIES):
            self.graph.work += 1
            if count:
                group = self.counted_groups_of[member][place] if is_counted else self.groups_of[member][place]
                other = self.groups[group][self.dice.below(self.groups[group].size())]
            else:
                other = self.dice.below(self.size)
            if self.value_of(other) != self.value_of(member):
                break
        return other

    def propose(self, kind: int, member: int, allowance: float) -> int:
        value = self.value_of(member)
        if not self.has_estimate:
            allowance = ANY_COST
        if kind == ValueMove.CHANGE:
            return self.move_one(member, self.any_value(member), allowance)
        if kind == ValueMove.STEP:
            stepped = value + self.step_size(member)
            return self.move_one(member, max(min(stepped, self.highs[member]), self.lows[member]), allowance)
        if kind == ValueMove.TRANSFER:
            beside = member + self.dice.small(BLOCK_LENGTH) * (1 if self.dice.chance() & 1 else -1)
            other = beside if 0 <= beside < self.size and self.dice.chance() & 1 else self.partner(member, False)
            amount = -max(min(value, LARGEST - 1), 1 - LARGEST) if self.dice.chance() & 1 else self.step_size(member)
            return self.move_two(member, value + amount, other, self.value_of(other) - amount, allowance)
        if kind == ValueMove.BLOCK_TRADE:
            other = self.partner(member, not self.counted_groups_of[member].empty())
            return self.trade_blocks(member, other, allowance)
        other = self.partner(member, kind == ValueMove.COUNTED_TRADE)
        if kind == ValueMove.COPY:
            return self.move_one(member, self.value_of(other), allowance)
        return self.move_two(member, self.value_of(other), other, value, allowance)

    def estimate(self, member: int, value: int) -> float:
        """How much more the terms on this decision alone would cost."""
        old, low = self.value_of(member), self.lows[member]
        change = 0.0 if self.costs[member].empty() else self.costs[member][value - low] - self.costs[member][old - low]
        return change + self.slopes[member] * (1.0 * value - old)

    def move_one(self, member: int, value: int, allowance: float) -> int:
        if value == self.value_of(member) or not self.allows(member, value):
            return Proposal.IMPOSSIBLE
        if self.estimate(member, value) > allowance:
            return Proposal.TOO_DEAR
        self.graph.assign(self.numbers[member], value)
        return Proposal.MADE

    def move_two(self, member: int, value: int, other: int, other_value: int, allowance: float) -> int:
        if other == member or not self.allows(other, other_value):
            return Proposal.IMPOSSIBLE
        outcome = self.move_one(member, value, allowance - self.estimate(other, other_value))
        if outcome == Proposal.MADE:
            self.graph.assign(self.numbers[other], other_value)
        return outcome

    def can_trade(self, member: int, other: int) -> bool:
        value, other_value = self.value_of(member), self.value_of(other)
        return value != other_value and self.allows(member, other_value) and self.allows(other, value)

    def trade_blocks(self, member: int, other: int, allowance: float) -> int:
        if not self.can_trade(member, other):
            return Proposal.IMPOSSIBLE
        length = min(1 + self.dice.small(BLOCK_LENGTH), max(member - other, other - member))
        start = -self.dice.below(length)
        start, end = max(start, -min(member, other)), min(start + length, self.size - max(member, other))
        self.graph.work += end - start
        for shift in range(start, end):
            if self.can_trade(member + shift, other + shift):
                allowance -= self.estimate(member + shift, self.value_of(other + shift))
                allowance -= self.estimate(other + shift, self.value_of(member + shift))
        if allowance < 0:
            return Proposal.TOO_DEAR
        for shift in range(start, end):
            first, second = member + shift, other + shift
            self.move_two(first, self.value_of(second), second, self.value_of(first), ANY_COST)
        return Proposal.MADE

    def needs_rebuilds(self) -> bool:
        """Whether the use of a value may have a fixed cost, which no move of one or two decisions could save."""
        return not self.has_estimate and True in [self.has_few_values(member) for member in range(self.size)]

    def rebuild(self, member: int) -> None:
        """Take the member off its value, in one of the ways that `Ruin` lists."""
        old, new, way = self.value_of(member), self.any_value(member), self.dice.below(4)
        self.disturbed.clear()
        self.graph.work += self.size >> 2
        if self.has_few_values(member):
            for other in range(self.size):
                if way == Ruin.GOES_ALONE and other != member:
                    continue
                if self.value_of(other) == old and self.has_few_values(other):
                    self.disturbed.push_back(other)
        if way != Ruin.SCATTERS and not self.disturbed.empty():
            for other in self.disturbed:
                self.move_one(other, new, ANY_COST)
            self.graph.propagate()
            for other in range(self.size):
                if self.has_few_values(other) and self.allows(other, new):
                    self.place_best(other, new - self.lows[other], new - self.lows[other] + 1, False)
        for other in self.disturbed:
            self.place_best(other, 0, self.highs[other] - self.lows[other] + 1, way == Ruin.SCATTERS)

    def has_few_values(self, member: int) -> bool:
        return self.lows[member] + 1 < self.highs[member] <= self.lows[member] + RECREATING_VALUES

    def place(self, member: int, option: int) -> int:
        return self.move_one(member, self.lows[member] + option, ANY_COST)
