"""Which strategies a worker has, and their shares of its effort."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.posting.encoder import View, transformed
from fzn_backend.search.cores import CoreSearch
from fzn_backend.search.dolls import DollSearch
from fzn_backend.search.neighbourhoods import Neighbourhoods
from fzn_backend.search.relaxed import RelaxedSearch
from fzn_backend.search.repair import NeighbourhoodSearch
from fzn_backend.search.strategy import ActivitySearch, Strategy, StructuralSearch, TreeSearch, WeightedSearch
from fzn_backend.search.wandering import WanderingSearch
from fzn_backend.search.worker import Worker

MODEL_PATIENCE = 300  # solutions, before the model's own search takes larger steps


class Shares(NamedTuple):
    annotation: float
    activity: float
    structure: float
    dolls: float
    neighbourhoods: float
    wandering: float
    cores: float
    relaxation: float
    weighted: float


ALONE = Shares(0.5, 1, 0.3, 0.2, 0.4, 0.3, 0.25, 0.25, 0)
PROVER = Shares(0.5, 1, 0.2, 0.1, 0.1, 0, 0.3, 0, 0)  # the even-numbered workers of a portfolio
IMPROVER = Shares(0.1, 1, 0, 0, 0.6, 0.6, 0.1, 0.4, 1.5)  # the odd-numbered ones


def model_strategies(worker: Worker) -> list[Strategy]:
    problem, plan = worker.problem, worker.problem.plan
    if problem.options.branching == "vsids" or not (plan.phases or plan.relaxed):
        return [ActivitySearch(worker, 1, focused=False)]
    worker.descent.forgetting.ordered = plan.restart is None
    patience = 0 if problem.unbounded else MODEL_PATIENCE
    strategies: list[Strategy] = [TreeSearch(worker, 1, worker.annotated, plan.restart, patience)]
    if plan.relaxed and problem.optimises and problem.learns:
        strategies.append(_requested_neighbourhoods(worker, 4))
    return strategies


def opening_strategies(worker: Worker) -> list[Strategy]:
    """Of free search: those that need no order."""
    problem, plan, shares = worker.problem, worker.problem.plan, _shares(worker)
    _set_first_values(worker)
    strategies: list[Strategy] = []
    if plan.phases and problem.options.branching == "model":
        strategies.append(TreeSearch(worker, shares.annotation, worker.annotated, plan.restart, 4))
    focused, follows_best = worker.number % 2 == 1, worker.number % 4 < 2
    strategies.append(ActivitySearch(worker, shares.activity, focused, follows_best))
    strategies.append(WeightedSearch(worker, shares.weighted))
    if problem.optimises:
        strategies += CoreSearch(worker, shares.cores), RelaxedSearch(worker, shares.relaxation)
        if plan.relaxed:
            strategies.append(_requested_neighbourhoods(worker, 0.3))
    return [strategy for strategy in strategies if strategy.share]


def ordered_strategies(worker: Worker) -> list[Strategy]:
    """The rest of free search. Only at the root."""
    problem, shares = worker.problem, _shares(worker)
    if shares.structure:
        worker.add_sums()
    if not (worker.summation.chains or problem.optimises):
        return []
    kind, order = problem.order
    strategies: list[Strategy] = []
    views = _cheapest_first(worker, order) if worker.summation.chains else []
    if views and (kind != "search" or not problem.plan.phases):
        brancher = worker.brancher([(view, 0) for view in views], "input_order", "indomain_min")
        strategies.append(StructuralSearch(worker, shares.structure, brancher))
    if problem.optimises:
        if chain := worker.summation.of_cost():
            strategies.append(DollSearch(worker, shares.dolls, chain, views))
        strategies.append(NeighbourhoodSearch(worker, shares.neighbourhoods, Neighbourhoods(worker, order), []))
        strategies.append(WanderingSearch(worker, shares.wandering, order))
    return [strategy for strategy in strategies if strategy.share]


def _shares(worker: Worker) -> Shares:
    if not worker.is_sharing:
        return ALONE
    return IMPROVER if worker.number % 2 else PROVER


def _requested_neighbourhoods(worker: Worker, share: float) -> Strategy:
    plan = worker.problem.plan
    roots = [worker.problem.simplified.resolve(variable.index)[1] for variable in plan.relaxed]
    return NeighbourhoodSearch(
        worker, share, Neighbourhoods(worker, roots, max(plan.kept_percent, 1)), worker.annotated
    )


def _set_first_values(worker: Worker) -> None:
    """Terms of the cost start at their cheapest. From the third worker on, other decisions start at random."""
    structure, unbounded = worker.problem.structure, set(worker.problem.unbounded)
    for root in [*(structure.primary if worker.number > 1 else ()), *structure.costs]:
        variable = worker.encoder.variables[root]
        if variable > 0 and root not in unbounded:
            low, high = worker.engine.bounds(variable)
            cost = structure.costs.get(root, 0)
            worker.activity.prefer(variable, low if cost > 0 else high if cost else worker.random.randint(low, high))


def _cheapest_first(worker: Worker, order: list[int]) -> list[View]:
    """The variables, each turned so that its least value suits the objective."""
    costs = worker.problem.structure.costs
    return [transformed(worker.encoder.root_view(root), -1 if costs.get(root, 0) < 0 else 1) for root in order]
