"""Search for when nogoods creep over a broad domain, each ruling out one position and no more.

It first decides in which order things lie. What is left are differences and linears, whose cycles fail
wherever in the horizon they are. It then halves the broad domains instead of trying their ends.
"""

from __future__ import annotations

from itertools import filterfalse

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import plus_side
from fzn_backend.engine.search.turn import Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.constraints.catalogue import post_cases
from fzn_backend.posting.encoder import View
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search


class CaseSplitting(BranchAndBound):
    def __init__(self, search: Search) -> None:
        super().__init__(search, Turn(postpones_broad=True), Restart("luby", tuning.LUBY_UNIT), patience=0)

    def is_ready(self) -> bool:
        return self.loop.creep.is_creeping and not self.problem.model.reals

    def enter(self) -> None:
        super().enter()
        search, engine = self.search, self.engine
        if not self.style.branchers:
            post_cases(self.encoder)
            variables = filterfalse(engine.is_extension, range(0, 2 * engine.variable_count(), 2))
            cost = search.cost.variable
            views = [View(1, cost if variable == plus_side(cost) else variable) for variable in variables]
            broad = [view for view in views if self.encoder.size(view) > 2]
            halving = search.brancher(broad, "anti_first_fail", "indomain_split")
            self.style = self.style._replace(branchers=[self.loop.activity, halving])
