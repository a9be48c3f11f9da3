"""Variables that say where an item stands, in a programme that decides which item stands at each position.

Such a variable is not known until its item is placed. But whether it is at most some rank is known at that rank, from
the set of items so far. The same goes for the first and the last of several positions.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.algebra import sum_of
from fzn_backend.specialists.forward.functions import Maximum
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.sums import Conditional, Linear, Sum, Threshold
from fzn_backend.specialists.states.used_sets import UsedSet


class Position(NamedTuple):
    """The rank of the first or the last of some items, times the sign, plus the offset."""

    items: int
    is_last: bool = False
    sign: int = 1
    offset: int = 0

    def scaled(self, sign: int, offset: int) -> Position:
        return Position(self.items, self.is_last, sign * self.sign, sign * self.offset + offset)


class Positions:
    def __init__(self, ordering: Ordering, used: UsedSet) -> None:
        self.used, self.algebra, self.ranks = used, used.algebra, ordering.ranks
        self.found: dict[Node, Position] = {node: Position(1 << item) for item, node in enumerate(ordering.places)}
        self.placements: dict[tuple[int, bool, int], Operand] = {}

    def recognise(self, node: Node) -> bool:
        """Whether the node is a position. Each is to be asked about after its sources."""
        terms = self._terms(node.operands)
        if node in self.found:
            return True
        if isinstance(node, Input) and terms:
            self.found[node] = terms[0]
        elif isinstance(node, Maximum) and terms:
            first = terms[0]._replace(is_last=terms[0].sign > 0)
            if all(
                (term.sign, term.offset) == (first.sign, first.offset)
                and (term.is_last == first.is_last or term.items.bit_count() == 1)
                for term in terms
            ):
                items = 0
                for term in terms:
                    items |= term.items
                self.found[node] = first._replace(items=items)
        elif type(node) is Linear and len(terms) == 1:
            self.found[node] = terms[0].scaled(1, node.constant)
        elif type(node) is Linear and (position := self._selection(node)):
            self.found[node] = position
        return node in self.found

    def is_part(self, node: Node) -> bool:
        """Whether it may be one arm of a choice between two positions. No arm is the guard of another."""
        if not isinstance(node, Conditional) or (isinstance(node.guard, Conditional) and node.guard.operands):
            return False
        return len(self._terms(node.operands)) == 1

    def _terms(self, operands: list[Operand]) -> list[Position]:
        """All of them as positions, or else nothing."""
        if not all(node in self.found and abs(scale) == 1 for scale, node, _ in operands):
            return []
        return [self.found[node].scaled(scale, offset) for scale, node, offset in operands]

    def _selection(self, node: Linear) -> Position | None:
        """`if a < b then a else b` is the first of the two, and `if a < b then b else a` the last."""
        arms = [
            operand.node for operand in node.operands if isinstance(operand.node, Conditional) and operand.scale == 1
        ]
        if not len(arms) == len(node.operands) == 2 or not isinstance(test := arms[0].guard, Threshold):
            return None
        then, other = sorted(arms, key=lambda arm: -arm.wanted)
        compared = sorted(self._terms(test.operands), key=lambda term: term.sign)
        if (then.guard, then.wanted, other.guard, other.wanted) != (test, 1, test, 0) or len(compared) != 2:
            return None
        early, late = compared[0].scaled(-1, 0), compared[1]
        chosen = [term.scaled(1, arm.constant) for arm in (then, other) for term in self._terms(arm.operands)]
        is_plain = all(term.items.bit_count() == 1 and (term.sign, term.offset) == (1, 0) for term in (early, late))
        if not is_plain or test.constant not in (0, -1) or chosen not in ([early, late], [late, early]):
            return None
        offset = node.constant + then.otherwise
        is_whole = then.otherwise == other.otherwise and len(then.operands) == len(other.operands) == 1
        return Position(early.items | late.items, chosen[0] == late, 1, offset) if is_whole else None

    def _is_placed(self, position: Position, rank: int) -> Operand:
        """Whether its rank, without sign or offset, is at most that one."""
        spend()
        length = bisect_right(self.ranks, rank)
        key = position.items, position.is_last, length
        if key not in self.placements:
            needed = position.items.bit_count() if position.is_last else 1
            self.placements[key] = self.algebra.truth(self.used.count(length, position.items).scaled(1, -needed))
        return self.placements[key]

    def _is_at_most(self, position: Position, value: int) -> Operand:
        if position.sign > 0:
            return self._is_placed(position, value - position.offset)
        return self._is_placed(position, position.offset - value - 1).negation()

    def equals(self, position: Position, value: int) -> Sum:
        rank = position.sign * (value - position.offset)
        if position.items.bit_count() == 1 and rank in self.ranks:
            label, slot = self.used.labels[position.items.bit_length() - 1], self.used.members[self.ranks.index(rank)]
            return sum_of([(1, self.algebra.truth(sum_of([(1, slot)], -label), is_equation=True))])
        return sum_of([(1, self._is_placed(position, rank)), (-1, self._is_placed(position, rank - 1))])

    def value_of(self, position: Position) -> Sum:
        ranks = self.ranks
        steps = [(rank - ranks[place + 1], self._is_placed(position, rank)) for place, rank in enumerate(ranks[:-1])]
        return sum_of(steps, ranks[-1]).scaled(position.sign, position.offset)

    def comparison(self, operands: list[Operand], constant: int) -> Sum | None:
        """A sum that is at least zero just when that one is, if it compares a position with a number or another."""
        terms = sorted(self._terms(operands), key=lambda term: term.sign)
        if len(terms) == 1:
            return sum_of([(-1, self._is_at_most(terms[0], -constant - 1))])
        if [term.sign for term in terms] != [-1, 1]:
            return None
        early, late = terms[0].scaled(-1, -constant), terms[1]
        tests = [
            sum_of([(1, self._is_placed(late, rank)), (-1, self._is_at_most(early, rank + late.offset))], -1)
            for rank in self.ranks
        ]
        return sum_of((-1, self.algebra.truth(test)) for test in tests)
