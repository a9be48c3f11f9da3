"""Focused VSIDS with trees of sums over the linears that explain the most. It branches on those sums too.

The source is that of engine/propagators/sum_tree.py.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.solver.strategies.vsids import FocusedSearch
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Sums, UnsuitedError


class SumTreeSearch(FocusedSearch):
    sums = Sums.TREES

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if self.problem.options.learning == "basic":
            raise UnsuitedError("learning is basic")
        self.trees = search.extensions.trees
        self.next_look = tuning.TREE_NOGOODS  # at the linears, in nogoods

    def is_ready(self) -> bool:
        if self.loop.nogoods >= self.next_look:
            self.next_look *= 2
            self.trees.choose(self.loop.nogoods)
        return self.trees.has_any()
