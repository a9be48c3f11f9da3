"""Moves along the lines of a grid of decisions: exchanges between rows, within a row, and of blocks.

An exchange between two rows keeps the counts of the columns. A block may also grow until the rows fit together again,
which keeps their automata and their limits true. A chain of trades follows the constraints that it breaks, as a cycle
in a Latin square does, or the games of two rounds of a league.

Source: Burke, Curtois, Qu and Vanden Berghe, "A time predefined variable depth search for nurse rostering", INFORMS
Journal on Computing 25(3), 2013, for the blocks; Estellon, Gardi and Nouioua, "Two local search approaches for solving
real-life car sequencing problems", EJOR 191(3), 2008, for the moves within a line.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.local_search.decisions import allows, assign, can_trade, trade, value_of
from cython.cimports.fzn_backend.specialists.local_search.records import ANY_COST, BlockMove, Proposal, Seat

from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.decisions import DecisionMoves, Decisions
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.grids import Grid, axes_of, twins_in

BLOCK_LENGTH = 12  # A block has at most this many places.
FILLED_LENGTH = 4  # At most this many places take one value together.
TURNED_LENGTH = 40  # A stretch that is reversed or rotated has at most this many places.
LINE_TRIES = 6  # This many places are tried, to find one with which a trade is possible.


class BlockMoves(DecisionMoves):
    """A kind of move is one of `BlockMove` along one axis. Parallel lines lie one after the other."""

    members: Vector[int]  # of all lines, with -1 where there is no decision
    seats: Vector[Seat]  # by axis and member
    twins: Vector[int]  # by member, the next in a ring of those at its place in the grids of its shape
    buffer: Vector[int]

    def __init__(self, decisions: Decisions, balance: Balance, dice: Dice, grids: list[Grid]) -> None:
        axes = axes_of(grids)
        count = BlockMove.BLOCK_MOVES if axes > 1 else BlockMove.BLOCK_TRADE
        kinds = [BlockMove.BLOCK_MOVES * axis + move for axis in range(axes) for move in range(count)]
        super().__init__(decisions, balance, dice, kinds)
        self.seats.resize(axes * self.size)
        self.twins = list(range(self.size))
        for members in twins_in(grids):
            for member, following in zip(members, [*members[1:], members[0]], strict=True):
                self.twins[member] = following
        for axis in range(axes):
            for grid in grids:
                self.add_lines(axis, grid.lines(-1 - axis % len(grid.shape) + len(grid.shape)))

    def add_lines(self, axis: int, lines: list[list[int]]) -> None:
        origin = self.members.size()
        for line in lines:
            first = self.members.size()
            for place, member in enumerate(line):
                self.members.push_back(member)
                if member >= 0:
                    self.seats[self.size * axis + member] = Seat(place, first, len(line), origin, len(lines))

    def propose(self, kind: int, member: int, allowance: float) -> int:
        axis, mark = kind // BlockMove.BLOCK_MOVES, self.cells.logged
        move, seat = kind - BlockMove.BLOCK_MOVES * axis, self.seats[self.size * axis + member]
        if move == BlockMove.NEAR_TRADE or move == BlockMove.FAR_TRADE:
            self.trade_within(seat, move == BlockMove.NEAR_TRADE, 1)
        elif move == BlockMove.STRETCH_TRADE:
            self.trade_within(seat, self.direction() > 0, 1 + self.dice.small(BLOCK_LENGTH))
        elif move == BlockMove.FILLING:
            self.fill(seat, self.any_value(member))
        elif move == BlockMove.TURN or move == BlockMove.ROTATION:
            self.rearrange(seat, move == BlockMove.TURN)
        elif (other := self.parallel_line(seat)) < 0:
            return Proposal.IMPOSSIBLE
        elif move == BlockMove.BLOCK_TRADE:
            self.trade_blocks(seat, other)
        elif move == BlockMove.GROWING_TRADE:
            self.grow_blocks(seat, other)
        elif move == BlockMove.CHAINED_TRADE:
            self.trade_chain(axis, seat, other)
        else:
            self.trade_corners(seat, other)
        return Proposal.MADE if self.cells.logged > mark else Proposal.IMPOSSIBLE

    def direction(self) -> int:
        return 1 if self.dice.chance() & 1 else -1

    def room(self, seat: Seat, place: int, direction: int) -> int:
        """How many places there are from this one on."""
        return seat.length - place if direction > 0 else place + 1

    def trade_within(self, seat: Seat, is_near: bool, length: int) -> None:
        here = seat.first + seat.place
        for _ in range(LINE_TRIES):
            direction = self.direction()
            place = seat.place + direction * self.dice.small(BLOCK_LENGTH) if is_near else self.dice.below(seat.length)
            if 0 <= place < seat.length and can_trade(self, self.members[here], self.members[seat.first + place]):
                length = min(length, self.room(seat, seat.place, direction), self.room(seat, place, direction))
                for step in range(min(length, max(place - seat.place, seat.place - place))):
                    trade(
                        self, self.members[here + direction * step], self.members[seat.first + place + direction * step]
                    )
                break

    def fill(self, seat: Seat, value: int) -> None:
        direction = self.direction()
        for step in range(min(2 + self.dice.below(FILLED_LENGTH - 1), self.room(seat, seat.place, direction))):
            member = self.members[seat.first + seat.place + direction * step]
            if member >= 0 and allows(self, member, value):
                assign(self, member, value)

    def rearrange(self, seat: Seat, is_turned: bool) -> None:
        """Reverse the values of a stretch, or rotate them by a few places."""
        direction, here = self.direction(), seat.first + seat.place
        length = min(2 + self.dice.small(TURNED_LENGTH), self.room(seat, seat.place, direction))
        shift = self.dice.small(length - 1 >> 1 or 1) if length > 1 else 0
        self.buffer.clear()
        self.graph.work += length >> 1
        for step in range(length):
            source = length - 1 - step if is_turned else step + shift - (length if step + shift >= length else 0)
            member, other = self.members[here + direction * step], self.members[here + direction * source]
            if member < 0 or other < 0 or not allows(self, member, value_of(self, other)):
                break
            self.buffer.push_back(value_of(self, other))
        for step in range(length if self.buffer.size() == length else 0):
            assign(self, self.members[here + direction * step], self.buffer[step])

    def parallel_line(self, seat: Seat) -> int:
        """The first place of one that can trade with this seat, or -1."""
        for _ in range(LINE_TRIES):
            other = seat.origin + seat.length * self.dice.below(seat.lines)
            if can_trade(self, self.members[seat.first + seat.place], self.members[other + seat.place]):
                return other
        return -1

    def trade_blocks(self, seat: Seat, other: int) -> None:
        direction = self.direction()
        for step in range(min(1 + self.dice.small(BLOCK_LENGTH), self.room(seat, seat.place, direction))):
            place = seat.place + direction * step
            trade(self, self.members[seat.first + place], self.members[other + place])

    def grow_blocks(self, seat: Seat, other: int) -> None:
        """Trade one place after another, and keep the best of those blocks."""
        direction, least = self.direction(), ANY_COST
        mark, penalty = self.cells.logged, self.graph.penalty
        for step in range(min(BLOCK_LENGTH, self.room(seat, seat.place, direction))):
            place = seat.place + direction * step
            if trade(self, self.members[seat.first + place], self.members[other + place]):
                self.graph.propagate()
                if self.balance.excess() < least:
                    least, mark, penalty = self.balance.excess(), self.cells.logged, self.graph.penalty
        self.cells.undo(mark)
        self.graph.penalty = penalty

    def trade_chain(self, axis: int, seat: Seat, other: int) -> None:
        """Trade, and then wherever a decision is blamed for what that has broken. The twins may go along."""
        place, takes_twins = seat.place, self.direction() > 0
        self.disturbed.clear()
        for _ in range(min(seat.length, TURNED_LENGTH)):
            first = member = self.members[seat.first + place]
            partner = self.members[other + place]
            if not can_trade(self, member, partner) or self.is_disturbed(member):
                break
            while True:
                trade(self, member, partner)
                self.disturbed.push_back(member)
                self.disturbed.push_back(partner)
                member, partner = self.twins[member], self.twins[partner]
                if member == first or not takes_twins:
                    break
            self.graph.propagate()
            member = self.culprit()
            if member < 0 or self.seats[self.size * axis + member].length != seat.length:
                break
            place = self.seats[self.size * axis + member].place

    def trade_corners(self, seat: Seat, other: int) -> None:
        """Trade at a second place too, where the lines differ the other way round, so that they keep their counts."""
        member, partner = self.members[seat.first + seat.place], self.members[other + seat.place]
        start = self.dice.below(seat.length)
        for step in range(min(seat.length, TURNED_LENGTH)):
            place = start + step - (seat.length if start + step >= seat.length else 0)
            first, second = self.members[seat.first + place], self.members[other + place]
            if (
                can_trade(self, first, second)
                and value_of(self, first) == value_of(self, partner)
                and value_of(self, second) == value_of(self, member)
            ):
                trade(self, first, second)
                trade(self, member, partner)
                break
        self.graph.work += 4
