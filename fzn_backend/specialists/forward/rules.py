"""Reads what the model says of single arcs as rules: linear relations that hold under some conditions.

It takes clauses, conjunctions and reified comparisons apart, so that it does not matter how the model has put them.
A rule only tells a list which values to try. Every constraint is still checked by its own nodes.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.algebra import Algebra, Guard
from fzn_backend.specialists.forward.functions import Element
from fzn_backend.specialists.forward.links import Array, Link
from fzn_backend.specialists.forward.lists import Lists
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.sums import Conditional, Equality, Linear, Sum, Threshold

MOST_RULE_TERMS = 8  # A relation of more terms than this is no rule.
MOST_UNFOLDINGS = 8  # A rule is sought within at most this many layers of sums and of truths.
LARGEST_LEVEL = 2**42  # The numbers of rules and levels stay below this, so that their sums fit a machine word.


class Rule(NamedTuple):
    """The sum is at least zero, or is zero, while all the premises hold."""

    total: Sum
    is_equation: bool
    premises: tuple[Guard, ...]
    end: Node | None  # the one successor or predecessor that it depends on, if any


class RuleReader:
    """A node is *open* if it depends on a free input, and so does not follow from the arcs alone."""

    def __init__(self, algebra: Algebra, lists: Lists, free: Container[Node]) -> None:
        self.algebra, self.free = algebra, free
        self.open: set[Node] = set()
        # The end that a node depends on. The zero stands for several.
        self.ends: dict[Node, Node] = {node: node for node in lists.ends}
        # For an index that may lie outside its array, MiniZinc makes a copy that does not.
        for total, is_equation, _ in algebra.relations:
            if is_equation and len(total.weights) == 2 and not sum(total.weights.values()):
                for end, copy in (total.weights, reversed(total.weights)):
                    if end in lists.ends and copy in free:
                        self.ends[copy] = end
        for node in algebra.nodes:
            sources = node.sources()
            if node in free or not self.open.isdisjoint(sources):
                self.open.add(node)
            if isinstance(node, Link | Element):
                sources = [node.index]
            if not isinstance(node, Array) and (source := self._end_of(sources)):
                self.ends[node] = source

    def _end_of(self, nodes: list[Node]) -> Node | None:
        ends = {self.ends[node] for node in nodes if node in self.ends}
        return self.algebra.zero if len(ends) > 1 else next(iter(ends), None)

    def rules(self) -> Iterator[Rule]:
        algebra = self.algebra
        waiting: list[tuple[Sum, bool, tuple[Guard, ...], int]] = [
            (total, is_equation, (guard,) if guard else (), 0) for total, is_equation, guard in algebra.relations
        ]
        for node in algebra.nodes:
            if node in self.open and node.least < node.low:
                waiting.append((Sum({node: 1}, -node.low), False, (), 0))
            if node in self.open and node.most > node.high:
                waiting.append((Sum({node: -1}, node.high), False, (), 0))
        for total, is_equation, premises, depth in waiting:
            spend()
            if len(total.weights) > MOST_RULE_TERMS or depth > MOST_UNFOLDINGS:
                continue
            terms = [node for node in total.weights if node in self.open]
            truths = list(filter(_is_truth, terms))
            if not terms:
                is_guarded = not depth and premises and premises[0].node in self.open
                found = self._contrapositives(total, is_equation, premises[0]) if is_guarded else []
            elif truths and all(node.low + 1 >= node.high for node in terms):
                found = self._forced(total, truths) + (self._forced(total.scaled(-1), truths) if is_equation else [])
            elif inner := next((node for node in terms if type(node) is Linear), None):
                waiting.append((_unfolded(total, inner), is_equation, premises, depth + 1))
                continue
            else:
                end = self._end_of([*total.weights, *(guard.node for guard in premises)])
                if end is not algebra.zero and max(map(abs, [total.constant, *total.weights.values()])) < LARGEST_LEVEL:
                    yield Rule(total, is_equation, premises, end)
                continue
            for truth, value, condition in found:
                if (meaning := _meaning(truth, value)) and condition.span()[1] >= 0:
                    waiting.append((*meaning, (premises if terms else ()) + self._guards(condition), depth + 1))

    def _forced(self, total: Sum, truths: list[Node]) -> list[tuple[Node, int, Sum]]:
        """The value that each truth must have for the sum to be at least zero, and a sum that is so when it must."""
        best = total.without(*truths).scaled(-1, -1 - sum(max(total.weights[node], 0) for node in truths))
        return [(node, int(total.weights[node] > 0), best.scaled(1, abs(total.weights[node]))) for node in truths]

    def _contrapositives(self, total: Sum, is_equation: bool, guard: Guard) -> list[tuple[Node, int, Sum]]:
        """The same for a guard with two values, which cannot hold where its relation fails."""
        (node, value), failures = guard, [total.scaled(-1, -1), total.scaled(1, -1)][: 1 + is_equation]
        return [(node, node.low + node.high - value, failure) for failure in failures if node.low + 1 == node.high]

    def _guards(self, condition: Sum) -> tuple[Guard, ...]:
        truth = self.algebra.truth(condition)
        return () if truth.value_if_fixed() is not None else (self.algebra.guard_of(truth),)


def _is_truth(node: Node) -> bool:
    return isinstance(node, Threshold | Equality) or (isinstance(node, Conditional) and _is_indicator(node))


def _is_indicator(node: Conditional) -> bool:
    """Even if a constraint has fixed it."""
    return not node.operands and (node.constant, node.otherwise) == (1, 0)


def _meaning(truth: Node, value: int) -> tuple[Sum, bool] | None:
    """The relation that gives a truth this value, unless that is a disequation."""
    if isinstance(truth, Threshold):
        return truth.as_sum() if value else truth.as_sum().scaled(-1, -1), False
    if isinstance(truth, Equality):
        return (truth.as_sum(), True) if value else None
    if isinstance(truth, Conditional) and _is_indicator(truth):
        return (Sum({truth.guard: 1}, -truth.wanted), True) if value else None
    return Sum({truth: 1}, -value), True


def _unfolded(total: Sum, inner: Linear) -> Sum:
    weights, constant = total.without(inner)
    for scale, node, _ in inner.operands:
        weights[node] = weights.get(node, 0) + total.weights[inner] * scale
    constant += total.weights[inner] * inner.constant
    return Sum({node: weight for node, weight in weights.items() if weight}, constant)
