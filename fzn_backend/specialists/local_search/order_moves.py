"""The moves of a permutation: swaps, insertions, or-opt, 2-opt and exchanges of segments.

Each exchanges two segments, of which one may be empty and either may be reversed. Most bring an item next to one of
its near neighbours. Where the cost is a sum over arcs, a move is judged by its few new arcs before it is made.

Source: Johnson and McGeoch, "The traveling salesman problem: a case study in local optimization", 1997.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector, truncate
from cython.cimports.fzn_backend.specialists.local_search.records import OrderMove, Partner, Proposal

from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.local_search.arc_costs import ArcCosts
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.moves import Moves

OR_OPT_LENGTH = 3  # Or-opt moves segments of at most this many items.
EXCHANGE_LENGTH = 12  # An exchange is of segments of at most this many items.
RUINED_ITEMS = 6  # A ruin moves at most about this many members.
RECREATING_PLACES = 10  # A ruined item is tried in this many places.


class OrderMoves(Moves):
    items: int  # the first of the cells that hold the item at each position
    positions: int  # the first of the cells that hold the position of each item
    labels: Vector[int]
    ranks: Vector[int]
    slots: Vector[int]  # the numbers of the ordering's inputs
    places: Vector[int]
    successors: Vector[int]
    predecessors: Vector[int]
    arcs: Vector[float]  # a matrix, or nothing
    neighbours: Vector[int]  # `neighbour_count` for each item, the nearest first
    buffer: Vector[int]  # the new items of the positions that change
    # The move in hand: its segments, as positions.
    first: int
    first_end: int
    second: int
    second_end: int
    turns_first: bool
    turns_second: bool

    def __init__(
        self, balance: Balance, dice: Dice, ordering: Ordering, arcs: ArcCosts | None, twin: OrderMoves | None
    ) -> None:
        """With a twin, it moves the twin's order, but with the roles of items and positions exchanged."""
        ways = [Partner.ANY_ITEM, Partner.CLOSE_POSITION]
        if arcs:
            ways.append(Partner.NEAR_NEIGHBOUR)
        moves = [move for move in range(OrderMove.MOVE_COUNT) if not twin or move != OrderMove.SWAP]
        kinds = [OrderMove.MOVE_COUNT * way + move for way in ways for move in moves]
        super().__init__(balance, dice, ordering.size(), kinds)
        self.ordering, self.is_cyclic, self.has_loops = ordering, ordering.is_cyclic, ordering.has_loops
        self.items = twin.positions if twin else self.cells.allocate(self.size)
        self.positions = twin.items if twin else self.cells.allocate(self.size)
        self.labels, self.ranks = (ordering.ranks, ordering.labels) if twin else (ordering.labels, ordering.ranks)
        slots, places = [node.number for node in ordering.slots], [node.number for node in ordering.places]
        self.slots, self.places = (places, slots) if twin else (slots, places)
        self.successors = [node.number for node in ordering.successors]
        self.predecessors = [node.number for node in ordering.predecessors]
        if arcs:
            self.take_arcs(arcs)

    def take_arcs(self, arcs: ArcCosts) -> None:
        """They are moved, as they may be large."""
        self.arcs.swap(arcs.costs)
        self.neighbours.swap(arcs.neighbours)
        self.neighbour_count, self.forbidden = arcs.neighbour_count, arcs.forbidden
        self.is_symmetric, self.has_estimate = arcs.is_symmetric, arcs.is_whole_cost

    def inputs(self) -> dict[Node, int]:
        """The tag of an input is its item, or the bitwise complement of its position."""
        nodes = self.graph.nodes
        tags = {nodes[number]: ~position for position, number in enumerate(list(self.slots))}
        for numbers in (list(self.places), list(self.successors), list(self.predecessors)):
            tags |= {nodes[number]: item for item, number in enumerate(numbers)}
        return tags

    def member_of(self, tag: int) -> int:
        return tag if tag >= 0 else self.item_at(~tag)

    def load(self, order: list[int]) -> None:
        self.buffer = order
        self.write(0)

    def item_at(self, position: int) -> int:
        return self.cells.values[self.items + position]

    def position_of(self, item: int) -> int:
        return self.cells.values[self.positions + item]

    def neighbour(self, item: int) -> int:
        fraction = self.dice.fraction()
        rank = truncate(self.neighbour_count * fraction * fraction * fraction)
        return self.neighbours[self.neighbour_count * item + rank]

    def partner(self, way: int, item: int) -> int:
        """The position of a second item for a move. It may lie outside the order."""
        if way == Partner.NEAR_NEIGHBOUR:
            return self.position_of(self.neighbour(item))
        if way == Partner.ANY_ITEM:
            return self.dice.below(self.size)
        return self.position_of(item) + self.dice.small(self.size) * (1 if self.dice.chance() & 1 else -1)

    def propose(self, kind: int, member: int, allowance: float) -> int:
        way = kind // OrderMove.MOVE_COUNT
        tail, head = self.position_of(member), self.partner(way, member)
        if head == tail or not 0 <= head < self.size or not self.plan(kind - OrderMove.MOVE_COUNT * way, tail, head):
            return Proposal.IMPOSSIBLE
        if self.is_too_dear(allowance):
            return Proposal.TOO_DEAR
        self.rearrange()
        return Proposal.MADE

    def is_too_dear(self, allowance: float) -> bool:
        """Of the move in hand."""
        limit = allowance if self.has_estimate else max(allowance, self.forbidden)
        return not self.arcs.empty() and not self.has_loops and self.estimate() > limit

    def plan(self, move: int, tail: int, head: int) -> bool:
        """Plan a move that makes the items at these positions adjacent. False if there is none of that kind."""
        coins = self.dice.chance()
        is_after, is_turned = coins & 1 != 0, coins & 2 != 0 and move != OrderMove.SWAP and move != OrderMove.INSERTION
        if move == OrderMove.REVERSAL:
            self.first = min(tail, head) + (1 if is_after else 0)
            self.first_end = self.second = self.second_end = max(tail, head) + (1 if is_after else 0)
            self.turns_first, self.turns_second = True, False
            return self.first_end - self.first > 1
        length, displaced = 1, 1 if move == OrderMove.SWAP else 0
        if move == OrderMove.OR_OPT:
            length = 2 + self.dice.below(OR_OPT_LENGTH - 1)
        elif move == OrderMove.EXCHANGE:
            length, displaced = self.dice.small(EXCHANGE_LENGTH), self.dice.small(EXCHANGE_LENGTH)
        elif move == OrderMove.THREE_OPT and self.neighbour_count and head > 0:
            # The segment ends where the gap that it leaves gets a short arc too.
            is_after, is_turned = True, False
            length = self.position_of(self.neighbour(self.item_at(head - 1))) - head
        elif move == OrderMove.THREE_OPT:
            length = self.dice.small(self.size)
        if is_after:
            start = head - length + 1 if is_turned else head
            return self.plan_exchange(start, start + length, is_turned, tail + 1, tail + 1 + displaced)
        start = tail if is_turned else tail - length + 1
        return self.plan_exchange(start, start + length, is_turned, head - displaced, head)

    def plan_exchange(self, start: int, end: int, is_turned: bool, other: int, other_end: int) -> bool:
        if end <= other:
            self.first, self.first_end, self.second, self.second_end = start, end, other, other_end
            self.turns_first, self.turns_second = is_turned, False
        else:
            self.first, self.first_end, self.second, self.second_end = other, other_end, start, end
            self.turns_first, self.turns_second = False, is_turned
        if start >= end or self.first < 0 or self.first_end > self.second or self.second_end > self.size:
            return False
        return self.second_end - self.first > end - start

    def arc(self, tail: int, head: int) -> float:
        return self.arcs[self.size * tail + head]

    def estimate(self) -> float:
        """How much more the arcs would cost. At the ends of a path, which have no arcs, it promises a gain."""
        first, first_end, second, second_end = self.first, self.first_end, self.second, self.second_end
        if (first == 0 or second_end == self.size) and (not self.is_cyclic or second_end - first == self.size):
            return -self.forbidden
        tail = self.item_at((first if first else self.size) - 1)
        after = self.item_at(second_end if second_end < self.size else 0)
        change = -self.arc(tail, self.item_at(first)) - self.arc(self.item_at(second_end - 1), after)
        if second < second_end:
            change += self.arc(tail, self.item_at(second_end - 1 if self.turns_second else second))
            change -= self.arc(self.item_at(second - 1), self.item_at(second))
            tail = self.item_at(second if self.turns_second else second_end - 1)
        if first_end < second:
            change += self.arc(tail, self.item_at(first_end))
            change -= self.arc(self.item_at(first_end - 1), self.item_at(first_end)) if first < first_end else 0.0
            tail = self.item_at(second - 1)
        if first < first_end:
            change += self.arc(tail, self.item_at(first_end - 1 if self.turns_first else first))
            tail = self.item_at(first if self.turns_first else first_end - 1)
        if not self.is_symmetric and (self.turns_first or self.turns_second):
            change += self.turning_cost(first, first_end) if self.turns_first else self.turning_cost(second, second_end)
        return change + self.arc(tail, after)

    def turning_cost(self, start: int, end: int) -> float:
        change = 0.0
        for position in range(start + 1, end):
            tail, head = self.item_at(position - 1), self.item_at(position)
            change += self.arc(head, tail) - self.arc(tail, head)
        self.graph.work += (end - start) >> 2
        return change

    def rearrange(self) -> None:
        self.fill_buffer()
        self.write(self.first)

    def fill_buffer(self) -> None:
        self.buffer.clear()
        self.copy_segment(self.second, self.second_end, self.turns_second)
        self.copy_segment(self.first_end, self.second, False)
        self.copy_segment(self.first, self.first_end, self.turns_first)

    def copy_segment(self, start: int, end: int, is_turned: bool) -> None:
        for position in range(start, end):
            self.buffer.push_back(self.item_at(start + end - 1 - position if is_turned else position))

    def write(self, start: int) -> None:
        """Put the buffer at these positions, and tell the inputs."""
        end = start + self.buffer.size()
        self.graph.work += 2 + self.buffer.size()
        for position in range(start, end):
            item = self.buffer[position - start]
            if item != self.item_at(position) or position != self.position_of(item):
                self.cells.put(self.items + position, item)
                self.cells.put(self.positions + item, position)
            if position < self.slots.size():
                self.graph.assign(self.slots[position], self.labels[item])
            if item < self.places.size():
                self.graph.assign(self.places[item], self.ranks[position])
        if not (self.successors.empty() and self.predecessors.empty()):
            self.link_all(start, end)

    def link_all(self, start: int, end: int) -> None:
        length = self.position_of(self.size - 1) if self.has_loops else self.size
        for position in range(max(start, 1), min(end + 1, length)):
            self.link(self.item_at(position - 1), self.item_at(position))
        for position in range(max(start, length + 1), end):
            self.link(self.item_at(position), self.item_at(position))
        if not self.is_cyclic:
            self.graph.assign(self.predecessors[self.item_at(0)], self.size)
        elif length:
            self.link(self.item_at(length - 1), self.item_at(0))

    def link(self, tail: int, head: int) -> None:
        if not self.successors.empty():
            self.graph.assign(self.successors[tail], self.labels[head])
        if not self.predecessors.empty():
            self.graph.assign(self.predecessors[head], self.labels[tail])

    def rebuild(self, member: int) -> None:
        way = Partner.NEAR_NEIGHBOUR if self.neighbour_count else Partner.CLOSE_POSITION
        self.disturbed.clear()
        for _ in range(1 + self.dice.small(RUINED_ITEMS)):
            position = self.partner(way, member)
            self.disturbed.push_back(self.item_at(position) if 0 <= position < self.size else member)
        options = min(RECREATING_PLACES, self.neighbour_count or self.size)
        for item in self.disturbed:
            self.place_best(item, 0, options, True)
        for item in self.disturbed:
            self.place_best(item, 0, options, False)

    def place(self, member: int, option: int) -> int:
        """Insert an item next to a near neighbour, or else a few positions away."""
        position = self.position_of(member)
        if self.neighbour_count:
            gap = self.position_of(self.neighbours[self.neighbour_count * member + (option >> 1)]) + (option & 1)
        else:
            gap = position + 2 + (option >> 1) if option & 1 else position - 1 - (option >> 1)
        if not self.plan_exchange(position, position + 1, False, gap, gap):
            return Proposal.IMPOSSIBLE
        self.rearrange()
        return Proposal.MADE
