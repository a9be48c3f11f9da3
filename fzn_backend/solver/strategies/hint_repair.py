"""Repairs a warm start that is no longer a solution: it assumes all the hints, and drops those of each core.

To follow such hints one by one would let an early mistake push all later decisions out of place.

Source: Marques-Silva, Heras, Janota, Previti and Belov, "On computing minimal correction subsets", IJCAI 2013. Here the
disjoint cores are dropped whole, and no hint is put back but as a first choice of value.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.plan_branchers import hinted_literals
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError

STALLED_HOPE = 0.9  # A turn that ends with neither a core nor a solution leaves this part of the promise.


class HintRepair(Strategy):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if not self.problem.plan.hints:
            raise UnsuitedError("there is no warm start")
        self.kept = hinted_literals(self.problem, self.encoder)
        self.hope = 1.0
        self.cores = 0

    def is_ready(self) -> bool:
        return not self.search.solution_count() and not self.has_question()

    def promise(self) -> float:
        return self.hope

    def take_turn(self, work: int) -> None:
        end, cores = self.engine.work() + work, self.cores
        while self.is_ready() and (left := end - self.engine.work()) > 0:
            self.search.catch_up()
            self.kept = [literal for literal in self.kept if self.engine.truth(literal) is None]
            self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.LITERAL_WORK * len(self.kept))
            if not self.kept:
                self.loop.drop_hints()
                raise UnsuitedError("no hint is left")
            if self.search.advance(Turn(assumptions=self.kept, work=left)) is Outcome.REFUTED:
                core, self.cores = set(self.loop.core()), self.cores + 1
                self.kept = [literal for literal in self.kept if literal not in core]
                self.encoder.applied["cores among the hints"] += 1
        self.hope *= 1 if self.cores > cores else STALLED_HOPE
