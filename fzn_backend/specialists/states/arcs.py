"""What each arc of a circuit costs, and what it demands of the numbers that are carried along the circuit.

The model is evaluated with one link fixed. Whatever is then not a maximum of sums is replaced by its bound, so all
that is found here holds in every solution.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.algebra import scaled, scaled_sum, sum_of
from fzn_backend.specialists.forward.checks import Check
from fzn_backend.specialists.forward.functions import Element, Maximum, Product
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.statement import Statement
from fzn_backend.specialists.forward.sums import Conditional, Linear, Sum
from fzn_backend.specialists.states.tabulation import Tabulator

MOST_PIECES = 4  # Along a circuit, a term is bounded by the maximum of at most this many sums.
Arc = tuple[int, int]
Side = tuple[Node, int]  # a node times a sign


class Link(NamedTuple):
    """A successor or a predecessor that has been given an item as its value."""

    node: Node
    item: int


class Form(NamedTuple):
    """A value is at least the start plus all the operands or, if there is no start, at least each of them."""

    operands: list[Operand]
    start: Sum | None = None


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
        self.known: dict[Link | None, dict[Side, list[Sum]]] = {}  # the pieces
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
                for link in self._binding_links(node):
                    for sign, limit in ((1, node.high), (-1, -node.low)):
                        if sign * (node.most if sign > 0 else node.least) > limit:
                            pieces = self._result_pieces(node, sign, link)
                            yield from ((self.arc_of(link), scaled_sum(own, 1, -limit)) for own in pieces)

    def _result_pieces(self, node: Node, sign: int, link: Link) -> list[Sum]:
        spend()
        form = self._result_form(node, sign, link)
        self._work_out(form.operands, link)
        return self._pieces_of(form, link)

    def _binding_links(self, node: Node) -> list[Link]:
        if isinstance(node, Conditional) and node.guard in self.columns:
            values = self.columns[node.guard]
            return [Link(self.links[node], item) for item, value in enumerate(values) if value == node.wanted]
        return self.links_for(node)

    def pieces(self, operand: Operand, link: Link | None) -> list[Sum]:
        """Sums of inputs, each of which is at most the operand."""
        self._work_out([operand], link)
        return _scaled_pieces(self.known[link], operand)

    def _work_out(self, operands: list[Operand], link: Link | None) -> None:
        """Their pieces, after those of their sources. Each node is worked out once, however many paths lead to it."""
        known, pending = self.known.setdefault(link, {}), list(map(_side_of, operands))
        while pending:
            spend()
            node, sign = side = pending.pop()
            if side in known:
                continue
            form = self._form(node, sign, link)
            if missing := [source for source in map(_side_of, form.operands) if source not in known]:
                pending += [side, *missing]
            else:
                known[side] = self._pieces_of(form, link) or [Sum({}, node.low if sign > 0 else -node.high)]

    def _pieces_of(self, form: Form, link: Link | None) -> list[Sum]:
        """Once those of its operands are known. Maxima that share operands would double the pieces at each step."""
        choices = [_scaled_pieces(self.known[link], operand) for operand in form.operands]
        if form.start is not None:
            return sums_of([[form.start], *choices])
        most = MOST_PIECES * max(len(choices), len(self.ordering.labels))
        return [piece for pieces in choices for piece in pieces][:most]

    def _form(self, node: Node, sign: int, link: Link | None) -> Form:
        if (value := self._value(Operand(sign, node), link)) is not None:
            return Form([], Sum({}, value))
        if node in self.links and (link is None or self.links[node] is not link.node):
            return Form([])
        return self._result_form(node, sign, link)

    def _value(self, operand: Operand, link: Link | None) -> int | None:
        scale, node, offset = operand
        if node.low == node.high:
            return scale * node.low + offset
        is_known = link is not None and node in self.columns and self.links[node] is link.node
        return scale * self.columns[node][link.item] + offset if link and is_known else None

    def _result_form(self, node: Node, sign: int, link: Link | None) -> Form:
        """Of its result before that is held to its bounds, times the sign."""
        selector = node.selector()
        selected = self._value(Operand(1, selector), link) if selector else None
        if isinstance(node, Input):
            return Form([], Sum({node: sign}))
        if isinstance(node, Conditional) and selected not in (None, node.wanted):
            return Form([], Sum({}, sign * node.otherwise))
        if isinstance(node, Linear) and (type(node) is Linear or selected is not None):
            return Form([scaled(operand, sign) for operand in node.operands], Sum({}, sign * node.constant))
        if isinstance(node, Element) and selected is not None:
            return Form([scaled(node.operands[selected - node.first], sign)])
        if isinstance(node, Maximum) and sign > 0:
            return Form(node.operands)
        for factor, other in (node.operands, node.operands[::-1]) if isinstance(node, Product) else ():
            if (value := self._value(factor, link)) is not None:
                return Form([scaled(other, sign * value)])
        return Form([])


def _side_of(operand: Operand) -> Side:
    return operand.node, 1 if operand.scale > 0 else -1


def _scaled_pieces(known: dict[Side, list[Sum]], operand: Operand) -> list[Sum]:
    pieces = known[_side_of(operand)]
    spend(sum(1 + len(piece.weights) // 4 for piece in pieces))
    return [scaled_sum(piece, abs(operand.scale), operand.offset) for piece in pieces]


def sums_of(choices: list[list[Sum]], constant: int = 0) -> list[Sum]:
    """One of each list, added up, in the first few ways."""
    found = [Sum({}, constant)]
    for pieces in choices:
        found = [
            sum_of(
                [(weight, Operand(1, node)) for own in pair for node, weight in own.weights.items()],
                pair[0].constant + pair[1].constant,
            )
            for pair in islice(product(found, pieces), MOST_PIECES)
        ]
        spend(sum(1 + len(total.weights) // 2 for total in found))
    return found
