"""A binary tree of sums over the terms of `sum(weight * variable) <= limit`, as variables for nogoods.

Unlike prefix sums it needs no order of search: a term that rises raises the few sums above it. A term is bounded
by the limit, or by a sum above it that a nogood has narrowed, and the sums beside the path between explain that.

Source: Abío and Stuckey, "Conflict directed lazy decomposition", CP 2012.
The paper decomposes cardinality and pseudo-Boolean constraints into clauses, a part at a time. Here the whole tree is
made at once, its nodes are integers, and a propagator links them.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    FIRST,
    Literal,
    Pair,
    Vector,
    bound_of,
    high_half,
    low_half,
    opposite,
    packed,
    pop_least_pair,
    push_pair,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class SumTree(Propagator):
    """The terms are the first nodes, and the root is the last. A payload is a sum, and the term it bounds or itself."""

    nodes: Vector[Pair]  # (weight, variable); the root has no variable
    children: Vector[Pair]  # of each sum
    parents: Vector[int]
    reaches: Vector[int]  # the most that one term below each node can vary
    highest: Vector[int]  # the upper bound that each node started with
    waiting: Vector[Pair]  # a heap of the sums to look at, lowest first
    pressed: Vector[int]  # scratch: the sums that may bound a term
    stamps: Vector[int]
    stamp: int

    def __init__(self, engine: Engine, terms: list[Pair], limit: int, children: list[Pair]) -> None:
        super().__init__(engine, FIRST, 8)
        self.nodes, self.children, self.limit, self.leaves = terms, children, limit, len(terms)
        self.takes_decisions = True
        self.parents.resize(self.leaves + self.children.size())
        self.stamps.resize(self.parents.size())
        for term in self.nodes:
            self.reaches.push_back(term[0] * self.trail.width(term[1]))
            self.highest.push_back(term[0] * self.trail.upper(term[1]))
        for pair in self.children:
            node = self.nodes.size()
            self.parents[pair[0]] = self.parents[pair[1]] = node
            self.reaches.push_back(max(self.reaches[pair[0]], self.reaches[pair[1]]))
            self.highest.push_back(self.highest[pair[0]] + self.highest[pair[1]])
            variable = 0
            if node < self.parents.size() - 1:
                variable = engine.add_extension(self.identifier, self.least_below(node), self.highest.back())
            self.nodes.push_back((1, variable))
        self.queue.slots[self.identifier].idempotent = True

    def set_active(self, active: bool) -> None:
        """Start or stop keeping the sums up to date. Only at the root."""
        if self.extended != active:
            self.extended = active
            for node in range(self.nodes.size() - 1):
                variable = self.nodes[node][1]
                if not active:
                    self.listen(variable, 0, False)
                    continue
                self.watch(variable, self.parents[node])
                if node >= self.leaves:
                    self.watch(opposite(variable), node)

    def least(self, node: int) -> int:
        return self.nodes[node][0] * self.trail.lower[self.nodes[node][1]]

    def least_below(self, node: int) -> int:
        return self.least(self.children[node - self.leaves][0]) + self.least(self.children[node - self.leaves][1])

    def enqueue(self, node: int) -> None:
        if self.stamps[node] != self.stamp:
            self.stamps[node] = self.stamp
            push_pair(self.waiting, (node, 0))

    def propagate(self) -> bool:
        self.cost = 4
        consistent = not self.extended or self.channel()
        self.upkeep += self.cost
        return consistent

    def channel(self) -> bool:
        self.stamp += 1
        self.waiting.clear()
        self.pressed.clear()
        root = self.nodes.size() - 1
        for node in self.queue.changed[self.identifier]:
            self.enqueue(node)
        while not self.waiting.empty():
            node = pop_least_pair(self.waiting)[0]
            total, variable = self.least_below(node), self.nodes[node][1]
            self.cost += 5
            if node == root:
                if total > self.limit:
                    return self.infer((1, 1), packed(root, root))
            elif total > self.trail.lower[variable]:
                self.upkeep += 10
                if not self.infer((variable, total), packed(node, node)):
                    return False
                self.enqueue(self.parents[node])
            if node == root or self.trail.upper(variable) < self.highest[node]:
                self.pressed.push_back(node)
        for node in self.pressed:
            ceiling = self.limit if node == root else self.trail.upper(self.nodes[node][1])
            self.press(node, node, ceiling - self.least_below(node))
        return True

    def press(self, top: int, node: int, slack: int) -> None:
        """Bound the terms below the node, whose two children may rise by the slack."""
        self.cost += 2
        for side in range(2):
            child = self.children[node - self.leaves][1] if side else self.children[node - self.leaves][0]
            if self.reaches[child] <= slack:
                continue
            weight, variable = self.nodes[child]
            if child >= self.leaves:
                self.press(top, child, slack + self.least(child) - self.least_below(child))
            elif weight * self.trail.width(variable) > slack:
                self.infer((opposite(variable), -self.trail.lower[variable] - slack // weight), packed(top, child))

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        top, node = high_half(payload), low_half(payload)
        total = self.nodes[node][0] * (1 - bound_of(literal))
        if node == top:
            left, right = self.children[top - self.leaves]
            total += explanation.offer(self.nodes[left][0], self.nodes[left][1])
            total += explanation.offer(self.nodes[right][0], self.nodes[right][1])
        while node != top:
            left, right = self.children[self.parents[node] - self.leaves]
            total += explanation.offer(self.nodes[left + right - node][0], self.nodes[left + right - node][1])
            node = self.parents[node]
        if top == self.nodes.size() - 1:
            total -= self.limit
        elif low_half(payload) != top:
            total += explanation.offer(1, opposite(self.nodes[top][1]))
        explanation.spend(total - 1)

    def retire(self) -> None:
        self.set_active(False)
