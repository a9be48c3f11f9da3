"""Sums and disjunctions of one table over the first or the last slots of a permutation.

They do not depend on the order of those slots, and so follow from the set of values that has been used.
"""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.algebra import sum_of
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Linear, Sum, Threshold
from fzn_backend.specialists.states.outline import Outline, is_decision
from fzn_backend.specialists.states.used_sets import UsedSet, mask_of


class Fold(NamedTuple):
    entries: list[int]  # for each item
    slots: int  # a mask
    offset: int = 0
    sign: int = 0  # 0 for a sum, and otherwise the weight of whether any of the entries is 1


class Folds:
    def __init__(self, outline: Outline, slots: list[Node], used: UsedSet) -> None:
        self.outline, self.used = outline, used
        self.found: dict[Node, Fold] = {}
        cones: dict[int, list[Node]] = {}
        for node in outline.nodes:
            if outline.supports[node].bit_count() <= 1 and not is_decision(node) and not outline.leeway[node]:
                cones.setdefault(outline.supports[node], []).append(node)
        for place, slot in enumerate(slots):
            cone = cones.get(0, []) + cones.get(outline.supports[slot], [])
            columns = outline.tabulator.columns(slot, used.labels, cone)
            self.found[slot] = Fold(used.labels, 1 << place)
            for node, column in zip(cone, columns, strict=True):
                if outline.supports[node]:
                    self.found[node] = Fold(column, 1 << place)

    def image_of(self, node: Node) -> Sum | None:
        """The node in terms of a used set, if it has such a form. Ask once for each node, after its sources."""
        if node in self.found or not node.operands or not all(operand.node in self.found for operand in node.operands):
            return None
        fold = self._sum(node) if type(node) is Linear else self._any(node) if type(node) is Threshold else None
        if fold is None:
            return None
        self.found[node] = fold
        length, size = fold.slots.bit_count(), len(self.used.members)
        if fold.slots == (1 << length) - 1:
            return self._image(fold, length, is_prefix=True)
        if fold.slots == (1 << size) - (1 << size - length) and self.used.is_exhausted():
            return self._image(fold, size - length, is_prefix=False)
        return None

    def _sum(self, node: Linear) -> Fold | None:
        spend(len(node.operands) * len(self.used.labels) // 16)
        tables, slots, offset = [], 0, node.constant
        for scale, source, _ in node.operands:
            part = self.found[source]
            if part.sign or part.slots & slots:
                return None
            tables.append([scale * entry for entry in part.entries])
            slots, offset = slots | part.slots, offset + scale * part.offset
        return Fold(tables[0], slots, offset) if all(table == tables[0] for table in tables) else None

    def _any(self, node: Threshold) -> Fold | None:
        """The fold of a disjunction, or of a conjunction as the negation of one."""
        least, most = node.as_sum().span()
        if least != -1 and most != 0:
            return None
        spend(len(node.operands) * len(self.used.labels) // 16)
        tables, slots, sign = [], 0, 1 if least == -1 else -1
        for scale, source, _ in node.operands:
            part, is_positive = self.found[source], scale * sign > 0
            if (source.low, source.high) != (0, 1):
                return None
            if part.slots.bit_count() == 1:
                values = [(part.sign or 1) * entry + part.offset for entry in part.entries]
                tables.append([int(value == is_positive) for value in values])
            elif part.sign == (1 if is_positive else -1):
                tables.append(part.entries)
            else:
                return None
            slots |= part.slots
        return Fold(tables[0], slots, int(sign < 0), sign) if all(table == tables[0] for table in tables) else None

    def _image(self, fold: Fold, length: int, is_prefix: bool) -> Sum:
        used, algebra = self.used, self.used.algebra
        if fold.sign:
            items = mask_of(fold.entries)
            count = used.count(length, items)
            surplus = count.scaled(1, -1) if is_prefix else count.scaled(-1, items.bit_count() - 1)
            truth = algebra.truth(surplus)
            return sum_of([(1, truth if fold.sign > 0 else truth.negation())])
        least = min(fold.entries)
        digits = range((max(fold.entries) - least).bit_length())
        masks = [mask_of(entry - least >> digit & 1 for entry in fold.entries) for digit in digits]
        terms = [(1 << digit, algebra.linear(used.count(length, masks[digit]))) for digit in digits]
        prefix = sum_of(terms, least * length)
        if is_prefix:
            return prefix.scaled(1, fold.offset)
        return prefix.scaled(-1, fold.offset + sum(fold.entries))
