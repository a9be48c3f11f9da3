"""Moves of *items* that have several decisions, such as the period and the room of a lecture.

The decisions at one place of arrays of the same shape are the *parts* of an item. So are the two digits of a decision
that the model takes apart with `div` and `mod`. An item that moves to where another is trades places with that.
Models often keep items that are alike in order, to break their symmetry. A move may then sort them again.
"""

from __future__ import annotations

from collections.abc import Sequence

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.local_search.decisions import allows, assign, mate, trade, value_of
from cython.cimports.fzn_backend.specialists.local_search.records import ItemMove, Part, Proposal

from fzn_backend.specialists.forward.functions import Quotient
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.decisions import DecisionMoves, Decisions
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.grids import Grid, twins_in
from fzn_backend.specialists.local_search.groups import ordered_pairs

PLACES_EACH = 8  # The table of places has this many entries for each decision.
MOST_SORTING_TRADES = 8  # An item passes at most this many others to get back in order.
REFRESHING_WORK = 4  # It is filled anew after this much work for each decision.


class ItemMoves(DecisionMoves):
    """It has no kinds of move if there are no items. If some are in order, each kind has a twin that sorts."""

    parts: Vector[Part]  # by member
    heads: Vector[int]  # the first member of each item
    holders: Vector[int]  # by a hash of the values of its parts, the head of an item that had them lately
    wanted: Vector[int]  # by member, the values that the item in hand is to take
    next_refresh: int
    has_orders: bool

    def __init__(
        self, model: ForwardModel, decisions: Decisions, balance: Balance, dice: Dice, grids: list[Grid]
    ) -> None:
        super().__init__(decisions, balance, dice, [])
        self.parts.assign(self.size, Part(-1, -1, 1, 0, 0, -1, -1))
        self.wanted.resize(self.size)
        self.holders.resize(1 << (PLACES_EACH * self.size).bit_length())
        for twins in twins_in(grids):
            self.add_item(twins)
        members = self.inputs()
        for node in model.order:
            if isinstance(node, Quotient) and (member := members.get(node.operands[0].node, -1)) >= 0:
                (scale, source, offset), radix = node.operands[0], node.operands[1].value_if_fixed() or 0
                if scale == 1 and 1 < radix <= source.high - source.low < 2**31 and self.parts[member].head < 0:
                    self.add_item([member])
                    self.parts[member].radix, self.parts[member].first_digit = radix, (source.low + offset) % radix
        for first, second in ordered_pairs(model):
            for member in (first, second):
                if self.parts[member].head < 0:
                    self.add_item([member])
            self.parts[first].greater, self.parts[second].lesser, self.has_orders = second, first, True
        self.kinds = list(range(ItemMove.ITEM_MOVES * (1 + self.has_orders) if self.heads.size() else 0))

    def add_item(self, members: Sequence[int]) -> None:
        self.heads.push_back(members[0])
        factor = 1
        for member, following in zip(members, [*members[1:], -1], strict=True):
            self.parts[member] = Part(members[0], following, 1, 0, factor, -1, -1)
            node = self.decisions.nodes[member]
            factor = factor * (node.high - node.low + 1) % self.holders.size()

    def propose(self, kind: int, member: int, allowance: float) -> int:
        sorts = kind >= ItemMove.ITEM_MOVES
        kind -= ItemMove.ITEM_MOVES * sorts
        head = part = self.parts[member].head
        if head < 0:
            return Proposal.IMPOSSIBLE
        while part >= 0:
            self.wanted[part] = self.any_value(part) if kind == ItemMove.WHOLE_CHANGE else value_of(self, part)
            part = self.parts[part].following
        if kind != ItemMove.WHOLE_CHANGE:
            value = self.any_value(member) if kind == ItemMove.PART_CHANGE else value_of(self, mate(self, member))
            if not allows(self, member, value):
                return Proposal.IMPOSSIBLE
            self.wanted[member] = self.with_digit_of(member, value) if self.parts[member].radix > 1 else value
        holder = self.holder(head)
        outcome = self.displace(head, holder)
        if sorts and outcome == Proposal.MADE:
            self.sort(head)
            self.sort(holder)
        return outcome

    def sort(self, head: int) -> None:
        """Let the item trade places with its neighbours in an order, until it fits."""
        part = head
        while part >= 0 and self.parts[part].lesser < 0 and self.parts[part].greater < 0:
            part = self.parts[part].following
        for _ in range(MOST_SORTING_TRADES if part >= 0 else 0):
            other = self.parts[part].greater
            if other < 0 or value_of(self, other) >= value_of(self, part):
                other = self.parts[part].lesser
                if other < 0 or value_of(self, other) <= value_of(self, part):
                    break
            first, second = self.parts[part].head, self.parts[other].head
            while first >= 0 and second >= 0:
                trade(self, first, second)
                first, second = self.parts[first].following, self.parts[second].following
            part = other

    def with_digit_of(self, member: int, other: int) -> int:
        """Its value, with one of the digits of another."""
        value, radix = value_of(self, member), self.parts[member].radix
        origin = self.decisions.records[member].low - self.parts[member].first_digit
        change = (other - origin) % radix - (value - origin) % radix
        return value + change if self.dice.chance() & 1 else other - change

    def place_of(self, head: int, is_wanted: bool) -> int:
        """In the table, of the item's values or of those that it is to take."""
        place, part, mask = 0, head, self.holders.size() - 1
        while part >= 0:
            place += ((self.wanted[part] if is_wanted else value_of(self, part)) & mask) * self.parts[part].factor
            part = self.parts[part].following
        return place & mask

    def holder(self, head: int) -> int:
        """The item that has the wanted values, as far as the table knows, or -1."""
        if self.graph.work >= self.next_refresh:
            self.next_refresh = self.graph.work + REFRESHING_WORK * self.size
            self.graph.work += self.size >> 3
            for other in self.heads:
                self.holders[self.place_of(other, False)] = other
        holder = self.holders[self.place_of(head, True)]
        part, other = head, holder
        while part >= 0 and other >= 0 and value_of(self, other) == self.wanted[part]:
            part, other = self.parts[part].following, self.parts[other].following
        return holder if part < 0 and other < 0 else -1

    def displace(self, head: int, holder: int) -> int:
        """The item takes the wanted values, and any holder takes the item's."""
        part, other = head, holder
        while part >= 0:
            if not allows(self, part, self.wanted[part]) or (
                holder >= 0 and not allows(self, other, value_of(self, part))
            ):
                return Proposal.IMPOSSIBLE
            part, other = self.parts[part].following, self.parts[other].following if holder >= 0 else -1
        part, other, mark = head, holder, self.cells.logged
        while part >= 0:
            if holder >= 0:
                assign(self, other, value_of(self, part))
                other = self.parts[other].following
            assign(self, part, self.wanted[part])
            part = self.parts[part].following
        return Proposal.MADE if self.cells.logged > mark else Proposal.IMPOSSIBLE
