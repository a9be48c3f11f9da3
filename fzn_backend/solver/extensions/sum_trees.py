"""A worker's trees of sums: the linears that are to have one, and its shape."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.propagators.linear import LinearBounds
from fzn_backend.engine.propagators.sum_tree import SumTree
from fzn_backend.posting.encoder import TRUE
from fzn_backend.solver.extensions.summation import Summation

TREE_TERMS = 5000  # The linears with trees have at most this many terms together.


class SumTrees:
    def __init__(self, summation: Summation) -> None:
        self.summation = summation
        self.encoder = summation.encoder
        self.posted = list(self.encoder.inequalities.linears.values())  # the model's linears that have no tree yet
        self.chosen: list[LinearBounds] = []
        self.trees: list[SumTree] = []
        self.room = TREE_TERMS

    def choose(self, nogoods: int) -> None:
        """Choose the linears whose explanations have put the most literals into this many nogoods."""
        busy = [linear for linear in self.posted if linear.explained >= tuning.TREE_USE * nogoods]
        for linear in sorted(busy, key=lambda linear: -linear.explained):
            if tuning.TREE_LENGTH <= linear.length() <= self.room and linear.inequality()[2] == TRUE:
                self.room -= linear.length()
                self.chosen.append(linear)
                self.posted.remove(linear)

    def has_any(self) -> bool:
        return bool(self.trees or self.chosen)

    def set_active(self, active: bool) -> None:
        """Build the trees that were chosen, and let all trees work or rest. Only at the root."""
        engine = self.encoder.engine
        while active and self.chosen and engine.propagate():
            terms, limit, _ = self.chosen.pop().inequality()
            terms.sort(key=lambda term: (self.summation.rank(term[1]), term[1]))
            children = balanced_tree(len(terms))
            self.trees.append(SumTree(engine, terms, limit, children))
            engine.install(self.trees[-1])
            nodes = self.trees[-1].nodes
            for (_, total), (left, right) in zip(nodes[len(terms) : -1], children, strict=False):
                self.encoder.sums[total] = [nodes[left], nodes[right]]
        for tree in self.trees:
            tree.set_active(active)


def balanced_tree(leaves: int) -> list[tuple[int, int]]:
    """The children of each further node, the root last. Each node covers a stretch of the leaves."""
    children: list[tuple[int, int]] = []

    def join(first: int, end: int) -> int:
        if end - first == 1:
            return first
        middle = (first + end) // 2
        children.append((join(first, middle), join(middle, end)))
        return leaves + len(children) - 1

    join(0, leaves)
    return children
