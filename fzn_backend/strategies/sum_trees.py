"""Focused VSIDS with trees of sums over the linears that explain the most. It branches on those sums too.

The source is that of propagators/sum_tree.py.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.vsids import FocusedSearch


class SumTreeSearch(FocusedSearch):
    uses_trees = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.next_look = tuning.TREE_NOGOODS  # at the linears, in nogoods

    @staticmethod
    def applies(worker: Worker) -> bool:
        return worker.problem.options.learning != "basic"

    def is_ready(self) -> bool:
        worker = self.worker
        if worker.loop.nogoods >= self.next_look:
            self.next_look *= 2
            worker.forest.choose(worker.loop.nogoods)
        return bool(worker.forest.trees or worker.forest.chosen)
