"""In a large model, gives the decisions their least values in their own order, before anything dear is built.

Many models have such a plain solution, which VSIDS would miss for the variables that the compiler has added.

Source: the lucky phases of Biere's CaDiCaL. Here a descent may fail a few times.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Turn
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError

LUCKY_FAILURES = 50
GRAPH_PART = 0.25  # It gets at most this part of the work of building the model's graph.


class LuckyDescent(Strategy):
    ends_descents = False

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        is_small = len(self.problem.simplified.constraints) < tuning.LUCKY_CONSTRAINTS
        if is_small or self.problem.plan.hints or self.problem.is_nearly_linear:
            raise UnsuitedError("another search finds a first solution sooner")

    def is_ready(self) -> bool:
        return not self.search.solution_count() and not self.has_question()

    def leads(self) -> bool:
        return True

    def take_turn(self, work: int) -> None:
        views = [self.encoder.root_view(root) for root in self.problem.skeleton.primary]
        brancher = self.search.brancher(views, "input_order", "indomain_min")
        work = int(GRAPH_PART * self.problem.graph_work)
        self.search.advance(Turn([brancher], bumps_activity=False, failures=LUCKY_FAILURES, work=work))
        raise UnsuitedError("it has had its one descent")
