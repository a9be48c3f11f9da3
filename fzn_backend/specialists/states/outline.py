"""The part of a model that a dynamic programme is to enforce, as a graph without cycles.

It is a relaxation: every solution passes its checks, and its cost there is no higher. So a bound for it is a bound for
the model. A follower takes the value that it is pushed to, though a solution may have it further on. That leeway is
passed forwards, and a check is kept only on a side from which the leeway cannot hide a solution.
"""

from __future__ import annotations

from collections import Counter
from math import prod

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.presolve.polarity import BOTH, FALL, MIRRORED, RISE
from fzn_backend.specialists.forward.checks import Check
from fzn_backend.specialists.forward.cones import ancestry, members_of, on_cycles, peeled, supports_of
from fzn_backend.specialists.forward.functions import Product, Repeats
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.locks import pass_lock
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.pushes import Pushes
from fzn_backend.specialists.forward.statement import Statement
from fzn_backend.specialists.states.tabulation import Tabulator

DIAGRAM_ROWS = 4096  # Local constraints with at most this many assignments become a decision diagram.


class Outline:
    """A check is a node with its sides: RISE if it must not exceed its bounds, and FALL if it must reach them."""

    def __init__(self, statement: Statement) -> None:
        self.algebra, self.cost = statement.algebra, statement.cost
        self.distinctness = {self._distinctness(ordering): ordering for ordering in statement.orderings}
        pushes = Pushes(self.algebra, set(statement.translation.free), set(), self.cost)
        self.followers, self.implied = pushes.followers, pushes.implied
        self.relations: dict[int, Node] = {}
        self.checks: dict[Node, int] = {}
        self.leeway: dict[Node, int] = {}  # in which directions a solution's value may lie from the computed one
        self.nodes: list[Node] = []  # each after its sources
        released = on_cycles(self.algebra.nodes) if self.followers else set()
        while True:
            for follower in [node for node in self.followers if node in released]:
                follower.stop_following()
                del self.followers[follower]
            if not (released := self._spoilers()):
                break
        permuted = [node for ordering in statement.orderings for node in ordering.slots + ordering.places]
        needed = set(ancestry([*self.checks, *permuted, self.cost.node]))
        self.nodes = [node for node in self.nodes if node in needed and node is not self.algebra.zero]
        self.inputs = sorted(filter(is_decision, needed), key=lambda node: node.number)
        self.supports = supports_of(self.inputs, self.nodes) | {self.algebra.zero: 0}
        self.readers = Counter([self.cost.node, *(source for node in self.nodes for source in node.sources())])
        self.scopes: dict[int, list[Node]] = {}  # the checks, by their supports
        for node in self.checks:
            self.scopes.setdefault(self.supports[node], []).append(node)
        self.places = {node: place for place, node in enumerate(self.nodes)}
        self.contrary = self._contrary_sides()
        self.tabulator = Tabulator(self.algebra.nodes)

    def _distinctness(self, ordering: Ordering) -> Node:
        labels = ordering.labels
        node = Repeats([Operand(1, slot) for slot in ordering.slots], min(labels), max(labels), [])
        return self.algebra.clamped(node, 0, 0).node

    def _spoilers(self) -> set[Node]:
        """Work out the checks. Returns the followers whose leeway would lose a constraint, or the cost."""
        spend(4 * len(self.algebra.nodes))
        pushing = {number for following in self.followers.values() for number in following.relations}
        for number, relation in enumerate(self.algebra.relations):
            if number not in self.relations and not (number in pushing and number in self.implied):
                self.algebra.enforce(relation)
                self.relations[number] = self.algebra.nodes[-1]
        sources = {node: node.sources() for node in self.algebra.nodes if not isinstance(node, Check)}
        self.nodes, self.leeway, self.checks = peeled(sources), {}, {}
        required = {node for number, node in self.relations.items() if number not in pushing}
        spoiled = []
        for node in self.nodes:
            leeway = self.leeway[node] = self._leeway_of(node) if self.followers else 0
            sides = (FALL if node.least < node.low else 0) | (RISE if node.most > node.high else 0)
            if sides & ~MIRRORED[leeway] and leeway != BOTH:
                self.checks[node] = sides & ~MIRRORED[leeway]
            if sides & MIRRORED[leeway] and (node in required or node.low == node.high):
                spoiled.append(node)
        if self.leeway[self.cost.node] & (FALL if self.cost.scale > 0 else RISE):
            spoiled.append(self.cost.node)
        suspects = ancestry(spoiled, lambda node: not self.leeway[node])
        return {node for node in suspects if isinstance(node, Input) and self.followers[node].leeway}

    def _leeway_of(self, node: Node) -> int:
        leeway = self.followers[node].leeway if isinstance(node, Input) and node.operands else 0
        inexact = [operand for operand in node.operands if self.leeway[operand.node]]
        for scale, source, _ in inexact:
            leeway |= self.leeway[source] if scale > 0 else MIRRORED[self.leeway[source]]
        is_scaled = isinstance(node, Product) and len(inexact) == 1
        is_monotone = node.is_monotone or (is_scaled and all(operand.bounds()[0] >= 0 for operand in node.operands))
        selector = node.selector()
        return BOTH if (inexact and not is_monotone) or (selector and self.leeway[selector]) else leeway

    def _contrary_sides(self) -> dict[Node, int]:
        """The sides of checks that go against the one direction that all readers like, and so rule out dominance."""
        locks, found = [0] * len(self.algebra.nodes), {}
        locks[self.cost.node.number] = RISE if self.cost.scale > 0 else FALL
        for node in reversed(self.nodes):
            lock, sides = locks[node.number], self.checks.get(node, 0)
            if lock in (RISE, FALL) and sides & ~lock:
                found[node] = sides & ~lock
            if lock := lock | (sides & ~found.get(node, 0)):
                pass_lock(node, lock, locks)
        return found

    def inputs_in(self, scope: int) -> list[Node]:
        return [self.inputs[place] for place in members_of(scope)]

    def truth_table(self, inputs: list[Node], checks: list[Node]) -> list[bool]:
        """Whether the checks hold, for each assignment. It is empty if that is too long, or if they have leeway."""
        rows = prod(node.high - node.low + 1 for node in inputs)
        if rows > DIAGRAM_ROWS or any(self.leeway[node] for node in checks):
            return []
        cone = ancestry(checks, lambda node: node is self.algebra.zero or is_decision(node))
        return self.tabulator.truth_table(inputs, sorted(cone, key=self.places.__getitem__))

    def violated(self, inputs: dict[Node, int]) -> set[Node]:
        return set(self.tabulator.violated(inputs, [node for node in self.nodes if not is_decision(node)]))


def is_decision(node: Node) -> bool:
    return isinstance(node, Input) and not node.operands
