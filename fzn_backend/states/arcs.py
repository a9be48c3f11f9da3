"""What each arc of a circuit costs, and what it demands of the numbers that are carried along the circuit.

The model is evaluated with one link fixed. Whatever is then not a maximum of sums is replaced by its bound, so all
that is found here holds in every solution.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from fzn_backend import tuning
from fzn_backend.forward.algebra import scaled_sum, sum_of
from fzn_backend.forward.checks import Check
from fzn_backend.forward.functions import Element, Maximum, Product
from fzn_backend.forward.inputs import Input
from fzn_backend.forward.node import Node, Operand
from fzn_backend.forward.orderings import Ordering
from fzn_backend.forward.statement import Statement
from fzn_backend.forward.sums import Conditional, Linear, Sum
from fzn_backend.light_typing import NamedTuple
from fzn_backend.states.tabulation import Tabulator

Arc = tuple[int, int]


class Link(NamedTuple):
    """A successor or a predecessor that has been given an item as its value."""

    node: Node
    item: int


class Arcs:
    def __init__(self, statement: Statement, ordering: Ordering) -> None:
        self.algebra, self.ordering = statement.algebra, ordering
        for relation in self.algebra.relations:
            self.algebra.enforce(relation)
        self.owners: dict[Node, tuple[int, bool]] = {
            node: (item, True) for item, node in enumerate(ordering.successors)
        }
        self.owners |= {node: (item, False) for item, node in enumerate(ordering.predecessors)}
        self.links: dict[Node, Node] = {node: node for node in self.owners}  # the one that a node's form depends on
        self.columns: dict[Node, list[int]] = dict.fromkeys(self.owners, ordering.labels)  # if it alone decides it
        self.forbidden: set[Arc] = {(item, item) for item in range(len(ordering.labels))}
        cones: dict[Node, list[Node]] = {node: [] for node in self.owners}
        for node in self.algebra.nodes:
            sources, selector = [own for own in node.sources() if own is not self.algebra.zero], node.selector()
            links = {
                self.links[own] for own in ([selector] if selector in self.columns else sources) if own in self.links
            }
            if len(links) == 1 and not isinstance(node, Check):
                self.links[node] = links.pop()
                if all(own in self.columns and self.links[own] is self.links[node] for own in sources):
                    self.columns[node] = []
                    cones[self.links[node]].append(node)
        tabulator = Tabulator(self.algebra.nodes)
        for link, cone in cones.items():
            self.algebra.checkpoint()
            self.columns |= zip(cone, tabulator.columns(link, ordering.labels, cone), strict=True)
            truths = tabulator.truth_table([link], cone)
            self.forbidden.update(self.arc_of(Link(link, item)) for item, truth in enumerate(truths) if not truth)

    def arc_of(self, link: Link) -> Arc:
        owner, is_successor = self.owners[link.node]
        return (owner, link.item) if is_successor else (link.item, owner)

    def links_for(self, node: Node) -> list[Link]:
        """All the values of its link."""
        return [Link(self.links[node], item) for item in range(len(self.ordering.labels))]

    def demands(self) -> Iterator[tuple[Arc, Sum]]:
        """Each is a sum of inputs, which is at most zero if the arc is taken."""
        for node in self.algebra.nodes:
            if node in self.links and node not in self.columns and node.can_fail():
                self.algebra.checkpoint()
                for link in self._binding_links(node):
                    for sign, limit in ((1, node.high), (-1, -node.low)):
                        if sign * (node.most if sign > 0 else node.least) > limit:
                            pieces = self._result_pieces(node, sign, link)
                            yield from ((self.arc_of(link), scaled_sum(own, 1, -limit)) for own in pieces)

    def _binding_links(self, node: Node) -> list[Link]:
        if isinstance(node, Conditional) and node.guard in self.columns:
            values = self.columns[node.guard]
            return [Link(self.links[node], item) for item, value in enumerate(values) if value == node.wanted]
        return self.links_for(node)

    def pieces(self, operand: Operand, link: Link | None) -> list[Sum]:
        """Sums of inputs, each of which is at most the operand."""
        scale, node, offset = operand
        sign, own_link = 1 if scale > 0 else -1, self.links.get(node)
        if (value := self._value(Operand(sign, node), link)) is not None:
            found = [Sum({}, value)]
        elif own_link and (link is None or own_link is not link.node):
            found = []
        else:
            found = self._result_pieces(node, sign, link)
        found = found or [Sum({}, node.low if sign > 0 else -node.high)]
        return [scaled_sum(piece, abs(scale), offset) for piece in found]

    def _value(self, operand: Operand, link: Link | None) -> int | None:
        scale, node, offset = operand
        if node.low == node.high:
            return scale * node.low + offset
        is_known = link is not None and node in self.columns and self.links[node] is link.node
        return scale * self.columns[node][link.item] + offset if link and is_known else None

    def _result_pieces(self, node: Node, sign: int, link: Link | None) -> list[Sum]:
        """Of its result before that is held to its bounds, times the sign."""
        operands = [Operand(sign * scale, source, sign * offset) for scale, source, offset in node.operands]
        selector = node.selector()
        selected = self._value(Operand(1, selector), link) if selector else None
        if isinstance(node, Input):
            return [Sum({node: sign})]
        if isinstance(node, Conditional) and selected not in (None, node.wanted):
            return [Sum({}, sign * node.otherwise)]
        if isinstance(node, Linear) and (type(node) is Linear or selected is not None):
            return sums_of([self.pieces(own, link) for own in operands], sign * node.constant)
        if isinstance(node, Element) and selected is not None:
            return self.pieces(operands[selected - node.first], link)
        if isinstance(node, Maximum) and sign > 0:
            return [piece for own in operands for piece in self.pieces(own, link)]
        for factor, other in (node.operands, node.operands[::-1]) if isinstance(node, Product) else ():
            if (value := self._value(factor, link)) is not None:
                weight = sign * value
                return self.pieces(Operand(weight * other.scale, other.node, weight * other.offset), link)
        return []


def sums_of(choices: list[list[Sum]], constant: int = 0) -> list[Sum]:
    """One of each list, added up, in the first few ways."""
    found = [Sum({}, constant)]
    for pieces in choices:
        found = [
            sum_of(
                [(weight, Operand(1, node)) for own in pair for node, weight in own.weights.items()],
                pair[0].constant + pair[1].constant,
            )
            for pair in product(found, pieces)
        ][: tuning.MOST_PIECES]
    return found
