"""The set of values that some variables have used, after each of them. It takes a bit for each value."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_backend.base import tuning
from fzn_backend.specialists.forward.algebra import sum_of
from fzn_backend.specialists.forward.node import Operand
from fzn_backend.specialists.forward.sums import Sum
from fzn_backend.specialists.states.layered import HopelessError, LayeredAlgebra
from fzn_backend.specialists.states.nodes import Overlap, Union

WORD_BITS = 60


def words_of(mask: int, count: int) -> list[int]:
    return [mask >> WORD_BITS * word & (1 << WORD_BITS) - 1 for word in range(count)]


class UsedSet:
    """An item is the place of a label among the labels. A set of items is a mask."""

    def __init__(self, algebra: LayeredAlgebra, labels: list[int], low: int, high: int, description: str) -> None:
        """The variables lie within `low..high`. Their values that are not labels may be used any number of times."""
        if len(labels) > tuning.MOST_SET_MEMBERS:
            raise HopelessError("too many values must differ")
        self.algebra, self.labels, self.low, self.description = algebra, labels, low, description
        self.all_items, self.word_count = (1 << len(labels)) - 1, len(labels) // (WORD_BITS + 1) + 1
        bits = {label: 1 << item for item, label in enumerate(labels)}
        rows = [words_of(bits.get(value, 0), self.word_count) for value in range(low, high + 1)]
        self.tables = [list(column) for column in zip(*rows, strict=True)]
        self.members: list[Operand] = []
        self.sets = [[algebra.constant(0)] * self.word_count]  # after each number of members
        self.overlaps: dict[tuple[int, int], Sum] = {}

    def add(self, member: Operand) -> Sum:
        """Add the next member. The result is 1 if it repeats an earlier one, and otherwise 0."""
        algebra, repeats, words = self.algebra, [], []
        full_words = words_of(self.all_items, self.word_count)
        for table, word, full in zip(self.tables, self.sets[-1], full_words, strict=True):
            bit = algebra.lookup(member.scaled(1, 1 - self.low), table)
            if self.members:
                repeats.append(algebra.add(Overlap([word, bit], 0, 1)))
            words.append(algebra.add(Union([word, bit], 0, full)))
            algebra.descriptions[words[-1].node] = self.description
        self.members.append(member)
        self.sets.append(words)
        return sum_of((1, repeat) for repeat in repeats)

    def add_distinct(self, member: Operand) -> None:
        for node in self.add(member).weights:
            self.algebra.within(Operand(1, node), 0, 0)

    def is_exhausted(self) -> bool:
        """Whether its members, if they differ, use all the labels."""
        return len(self.members) == len(self.labels)

    def count(self, length: int, items: int) -> Sum:
        """How many of the items are among the first `length` members, given that those are different labels."""
        if not (length and items) or length == len(self.labels):
            return Sum({}, items.bit_count() if length else 0)
        if (length, items) not in self.overlaps:
            pairs = zip(self.sets[length], words_of(items, self.word_count), strict=True)
            zero = self.algebra.zero
            parts = [Overlap([word, Operand(1, zero, bits)], 0, bits.bit_count()) for word, bits in pairs if bits]
            self.overlaps[length, items] = sum_of((1, self.algebra.add(part)) for part in parts)
        return self.overlaps[length, items]


def mask_of(truths: Iterable[object]) -> int:
    return sum(1 << item for item, truth in enumerate(truths) if truth)
