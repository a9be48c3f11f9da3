"""Search for when nogoods creep over a broad domain, each ruling out one position and no more.

It first decides in which order things lie. What is left are differences and linears, whose cycles fail
wherever in the horizon they are. It then halves the broad domains instead of trying their ends.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import plus_side
from fzn_backend.engine.search.turn import Turn
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.constraints.catalogue import post_cases
from fzn_backend.posting.encoder import View
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search


class CaseSplitting(BranchAndBound):
    admits_case_splitting = False

    def __init__(self, search: Search, share: float) -> None:
        super().__init__(search, share, Turn(postpones_broad=True), Restart("luby", tuning.LUBY_UNIT), patience=0)

    def enter(self) -> None:
        super().enter()
        search, engine = self.search, self.engine
        if not self.style.branchers:
            post_cases(self.encoder)
            variables = [own for own in range(0, 2 * engine.variable_count(), 2) if not engine.is_extension(own)]
            views = [
                View(1, search.cost.variable if own == plus_side(search.cost.variable) else own) for own in variables
            ]
            broad = [view for view in views if self.encoder.size(view) > 2]
            halving = search.brancher(broad, "anti_first_fail", "indomain_split")
            self.style = self.style._replace(branchers=[self.loop.activity, halving])
