"""Seeks a first solution with the costly decisions at their dearest: all warehouses open, and the latest deadline.

VSIDS starts them at their cheapest, which may be the hardest part of the problem.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.branching.brancher import Preferences
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.engine.search.turn import Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError


class GenerousSearch(BranchAndBound):
    def __init__(self, search: Search) -> None:
        engine = search.encoder.engine
        dearest = [(variable, engine.bounds(variable)[1]) for variable in _costly_decisions(search)]
        if not dearest or not search.problem.optimises or search.problem.unbounded:
            raise UnsuitedError("no bounded decision has a cost")
        style = Turn([Preferences(engine, dearest)], follows_best=False)
        super().__init__(search, style, Restart("luby", tuning.LUBY_UNIT))

    def is_ready(self) -> bool:
        return not self.search.solution_count() and self.loop.failures >= tuning.HARD_FAILURES


def _costly_decisions(search: Search) -> list[int]:
    """The signed variables that raise the cost, and that no constraint defines."""
    skeleton, variables = search.problem.skeleton, search.encoder.variables
    defined = set(skeleton.graph_defines)
    return [
        variables[root] if weight > 0 else opposite(variables[root])
        for root, weight in skeleton.costs.items()
        if root not in defined and variables[root] > 0
    ]
