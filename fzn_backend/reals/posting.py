"""All that a worker gets for the reals of a model."""

from __future__ import annotations

from fzn_backend.base.state import SharedState
from fzn_backend.engine.branching.brancher import Brancher
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.model.search_plan import Phase
from fzn_backend.posting.encoder import Encoder, View
from fzn_backend.posting.problem import Problem
from fzn_backend.reals.completion.branches import Completion
from fzn_backend.reals.completion.enumeration import RealEnumeration
from fzn_backend.reals.completion.points import PointFinder
from fzn_backend.reals.completion.splitting import AnnotatedSplitter
from fzn_backend.reals.propagation.encoding import RealEncoding
from fzn_backend.reals.relaxation.assembly import post_real_relaxation

UPPER_HALF_FIRST = ("indomain_reverse_split", "indomain_max")


class PostedReals:
    def __init__(self, problem: Problem, encoder: Encoder, cost: View) -> None:
        """After the model's other constraints have been posted."""
        assert problem.model.reals
        self.problem, self.cost, self.system = problem, cost, problem.model.reals
        self.encoding = RealEncoding(encoder, self.system)
        is_consistent = encoder.engine.propagate()
        self.relaxation = None
        if self.system.needs_relaxation() and is_consistent:
            self.relaxation = post_real_relaxation(self.encoding, cost)

    def splitter(self, phase: Phase) -> Brancher:
        """With an objective, the relaxation gives continuous variables better values than splitting could."""
        reals = [real for real in phase.variables if real in self.system.decided or not self.problem.optimises]
        variables = list(map(self.encoding.variable, reals))
        is_descending = phase.chooser in UPPER_HALF_FIRST
        return AnnotatedSplitter(self.encoding.box, variables, phase.precision or 0.0, phase.selector, is_descending)

    def completion(self, loop: ConflictLoop, shared: SharedState) -> Completion:
        return Completion(
            PointFinder(self.problem, self.encoding, self.relaxation, self.cost.variable), loop, shared, self.cost
        )

    def enumeration(self, completion: Completion, shown: list[View]) -> RealEnumeration:
        return RealEnumeration(completion, shown)
