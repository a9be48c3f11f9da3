"""The strategies of a worker that keeps to the model's own search. A short run imports no others."""

from __future__ import annotations

from fzn_backend.solver.strategies.annotation import AnnotatedSearch
from fzn_backend.solver.strategies.vsids import ActivitySearch
from fzn_backend.solver.worker.strategy import Strategy
from fzn_backend.solver.worker.worker import Worker

RECONSTRUCTION_SHARE_WITHOUT_FREE = 4.0  # The share of relax_and_reconstruct when the annotation has a share of 1.


def model_strategies(worker: Worker) -> list[Strategy]:
    problem, plan = worker.problem, worker.problem.plan
    if problem.steers_restarts:
        from fzn_backend.solver.strategies.on_restart import OnRestartSearch

        return [OnRestartSearch(worker)]
    if problem.enumerates and worker.role.has_company:
        from fzn_backend.solver.strategies.shared_enumeration import SharedEnumeration

        return [SharedEnumeration(worker)]
    if problem.options.branching == "vsids" or not (plan.phases or plan.relaxed):
        return [ActivitySearch(worker, 1, follows_longest=False)]
    strategies: list[Strategy] = [AnnotatedSearch(worker, 1, worker.annotated, is_free=False)]
    if problem.learns and problem.optimises and plan.relaxed:
        from fzn_backend.solver.strategies.large_neighbourhood import RelaxAndReconstruct

        strategies.append(RelaxAndReconstruct.for_worker(worker, RECONSTRUCTION_SHARE_WITHOUT_FREE))
    return strategies
