"""The strategies of a worker that keeps to the model's own search. A short run imports no others."""

from __future__ import annotations

from fzn_backend.solver.strategies.accounts import Account
from fzn_backend.solver.strategies.annotation import AnnotatedSearch
from fzn_backend.solver.strategies.case_splitting import CaseSplitting
from fzn_backend.solver.strategies.vsids import ActivitySearch
from fzn_backend.solver.worker.worker import Worker

RECONSTRUCTION_SHARE = 2.0  # The share of relax_and_reconstruct when the annotation has a share of 1.


def model_accounts(worker: Worker) -> list[Account]:
    problem, plan = worker.problem, worker.problem.plan
    if problem.steers_restarts:
        from fzn_backend.solver.strategies.on_restart import OnRestartSearch

        return [Account(OnRestartSearch(worker), 1)]
    if problem.enumerates and worker.role.has_company:
        from fzn_backend.solver.strategies.shared_enumeration import SharedEnumeration

        return [Account(SharedEnumeration(worker), 1)]
    cases = Account(CaseSplitting(worker), 1)
    if problem.options.branching == "vsids" or not (plan.phases or plan.relaxed):
        return [Account(ActivitySearch(worker, follows_longest=False), 1), cases]
    accounts = [Account(AnnotatedSearch(worker, worker.annotated, is_free=False), 1), cases]
    if problem.learns and problem.optimises and plan.relaxed:
        from fzn_backend.solver.strategies.large_neighbourhood import RelaxAndReconstruct

        accounts.append(Account(RelaxAndReconstruct.for_worker(worker), RECONSTRUCTION_SHARE))
    return accounts
