"""Satisfiability under changing assumptions, by all the strategies, on one kernel that keeps its nogoods."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base.options import Options
from fzn_backend.base.state import SearchOverError, SharedState
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.model.data import Model, Term
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.strategies.minimal_sets import Verdict
from fzn_backend.solver.strategies.scheduler import turns
from fzn_backend.solver.worker.interface import Inquiry
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker


class AssumptionTester:
    """The model has nothing to optimise. Its output or its directives mention all that will be assumed."""

    def __init__(self, model: Model, shared: SharedState, stop: StopSignal) -> None:
        self.worker = Worker(Problem(model, Options({"free_search": True}), stop), shared, Role())
        self.turns = turns(self.worker)
        self.is_refuted = False  # without any assumption

    def work(self) -> int:
        return self.worker.engine.work()

    def test(self, terms: list[Term], goes_on: Callable[[], bool]) -> Verdict[Term]:
        """Whether these Booleans can all be true. `goes_on` is asked after every turn."""
        worker = self.worker
        worker.loop.return_to_root()
        literals = {worker.encoder.literal(term): term for term in terms}
        worker.inquiry = inquiry = Inquiry(literals)
        while inquiry.is_open() and not self.is_refuted:
            try:
                next(self.turns)
            except SearchOverError:
                self.is_refuted = True
            if inquiry.is_open() and not self.is_refuted and not goes_on():
                return Verdict(None)
        if inquiry.solution:
            return Verdict(True)
        if worker.shared.caveat:
            return Verdict(None)
        core = inquiry.core or []
        return Verdict(False, [literals[literal] for literal in core] if literals.keys() >= set(core) else terms)
