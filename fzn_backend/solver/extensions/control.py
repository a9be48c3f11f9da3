"""A worker's extensions as a whole: its partial sums, its trees of sums, and the judgement of what pays."""

from __future__ import annotations

from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.solver.extensions.payoff import Payoff
from fzn_backend.solver.extensions.sum_trees import SumTrees
from fzn_backend.solver.extensions.summation import Summation


class Extensions:
    """All its methods are only for the root."""

    def __init__(self, summation: Summation, loop: ConflictLoop, is_judged: bool) -> None:
        self.engine = loop.engine
        self.summation = summation
        self.trees = SumTrees(summation)
        self.payoff = Payoff(loop, is_judged)

    def add_sums(self) -> bool:
        """Give partial sums to the linears that wait for them. Returns whether there were any."""
        if not (self.summation.waiting and self.engine.propagate()):
            return False
        self.summation.extend()
        self.payoff.adopt(self.summation.partial_sums)
        return True

    def set_active(self, uses_sums: bool, uses_trees: bool) -> list[Propagator]:
        """Let the sums work or rest. It also retires the extensions that have not paid, and returns those."""
        retired = self.payoff.apply(uses_sums)
        self.trees.set_active(uses_trees)
        return retired
