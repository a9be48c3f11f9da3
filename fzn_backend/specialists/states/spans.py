"""The least and the greatest value of each node of a layer, when the layer picks a given item."""

from __future__ import annotations

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.functions import Maximum, Product
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Conditional, Linear, Lookup, Threshold
from fzn_backend.specialists.states.nodes import Overlap
from fzn_backend.specialists.states.used_sets import UsedSet, words_of

Span = tuple[int, int]


class Spans:
    """A span is empty if the item cannot be picked there."""

    def __init__(self, used: UsedSet) -> None:
        self.used = used
        self.slots = {member.node for member in used.members}
        self.known: dict[Node, Span] = {}
        self.label = 0
        self.certain: dict[Node, int] = {}  # for each word of a set, the bit that it is known to have
        self.absent: dict[Node, int] = {}  # and the bit that it is known to lack
        self.columns: dict[tuple[object, ...], Span] = {}

    def assume(self, layer: int, item: int, nodes: list[Node]) -> bool:
        """Work out the spans of the nodes, in their order, if the layer picks the item. False if one is empty."""
        spend(1 + len(nodes))
        used = self.used
        self.label, bits = used.labels[item], words_of(1 << item, used.word_count)
        self.known = {used.members[layer].node: (self.label, self.label)}
        self.absent, self.certain = (
            {word.node: bit for word, bit in zip(used.sets[length], bits, strict=True)} for length in (layer, layer + 1)
        )
        for node in nodes:
            least, most = self._result(node)
            least, most = self.known[node] = max(least, node.low), min(most, node.high)
            if least > most:
                return False
        return True

    def of(self, operand: Operand) -> Span:
        scale, node, offset = operand
        least, most = self.known.get(node) or (node.low, node.high)
        if scale > 0:
            return scale * least + offset, scale * most + offset
        return scale * most + offset, scale * least + offset

    def total(self, node: Linear) -> Span:
        least = most = node.constant
        for operand in node.operands:
            term_least, term_most = self.of(operand)
            least, most = least + term_least, most + term_most
        return least, most

    def _result(self, node: Node) -> Span:
        if type(node) is Linear:
            return self.total(node)
        if isinstance(node, Threshold):
            least, most = self.total(node)
            return int(least >= 0), int(most >= 0)
        if isinstance(node, Lookup):
            return self._entries(node)
        if isinstance(node, Overlap) and node.operands[1].node is self.used.algebra.zero:
            word, items = node.operands[0].node, node.operands[1].offset
            return int(self.certain.get(word, 0) & items > 0), (items & ~self.absent.get(word, 0)).bit_count()
        if isinstance(node, Maximum):
            spans = list(map(self.of, node.operands))
            return max(spans)[0], max(most for _, most in spans)
        if isinstance(node, Product):
            corners = [one * other for one in self.of(node.operands[0]) for other in self.of(node.operands[1])]
            return min(corners), max(corners)
        if isinstance(node, Conditional) and len(set(guard := self.of(Operand(1, node.guard)))) == 1:
            return self.total(node) if guard[0] == node.wanted else (node.otherwise, node.otherwise)
        return self.known.get(node) or (node.low, node.high)

    def _entries(self, node: Lookup) -> Span:
        """The span of a lookup. If only one other slot is open, that is known to have another label."""
        unknown = [operand for operand in node.operands if len(set(self.of(operand))) > 1]
        if not unknown:
            entry = node.table.entries[self.total(node)[0]]
            return entry, entry
        stride, slot, _ = unknown[0]
        if len(unknown) > 1 or slot not in self.slots:
            return node.low, node.high
        start = self.total(node)[0] - self.of(unknown[0])[0]
        key = node.table, start, stride, self.label
        if key not in self.columns:
            entries = [node.table.entries[start + stride * label] for label in self.used.labels if label != self.label]
            self.columns[key] = min(entries), max(entries)
        return self.columns[key]

    def narrow(self, nodes: list[Node]) -> None:
        """After `assume`, pass the bounds of the nodes back to their sources."""
        for node in reversed(nodes):
            low, high = self.known[node]
            if isinstance(node, Maximum):
                for operand in node.operands:
                    self._limit(operand, self.of(operand)[0], high)
            elif type(node) is Linear:
                least, most = self.total(node)
                for operand, (term_least, term_most) in [(operand, self.of(operand)) for operand in node.operands]:
                    self._limit(operand, low - most + term_most, high - least + term_least)

    def _limit(self, operand: Operand, low: int, high: int) -> None:
        scale, node, offset = operand
        first, last = (low - offset, high - offset) if scale > 0 else (high - offset, low - offset)
        least, most = self.of(Operand(1, node))
        self.known[node] = max(least, -(-first // scale)), min(most, last // scale)
