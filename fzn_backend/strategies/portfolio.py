"""The strategies of free search, one a row, and which of them a worker gets."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend import tuning
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.annotation import AnnotatedSearch
from fzn_backend.strategies.core_guided import CoreGuidedSearch
from fzn_backend.strategies.inprocessing import Probing, Vivification
from fzn_backend.strategies.large_neighbourhood import LargeNeighbourhoodSearch, RelaxAndReconstruct
from fzn_backend.strategies.linear_relaxation import RelaxationSearch
from fzn_backend.strategies.local_search import LocalSearch
from fzn_backend.strategies.on_restart import OnRestartSearch
from fzn_backend.strategies.russian_dolls import RussianDollSearch
from fzn_backend.strategies.strategy import Strategy
from fzn_backend.strategies.sum_order import SumOrderSearch
from fzn_backend.strategies.sum_trees import SumTreeSearch
from fzn_backend.strategies.threshold_accepting import ThresholdAccepting
from fzn_backend.strategies.vsids import ActivitySearch, FocusedSearch
from fzn_backend.strategies.weighted_degree import WeightedDegreeSearch


class Row(NamedTuple):
    kind: type[Strategy]
    shares: tuple[float, float, float]  # of a worker alone, an even-numbered one and an odd-numbered one; 0 for none
    needs_order: bool = False  # it then waits for `Problem.order`, which takes long to find in a large model


# Of two that are due at once, the earlier goes first.
ROWS = [
    Row(AnnotatedSearch, tuning.ANNOTATION_SHARES),
    Row(ActivitySearch, tuning.ACTIVITY_SHARES),
    Row(FocusedSearch, tuning.FOCUSED_SHARES),
    Row(Probing, tuning.PROBING_SHARES),
    Row(Vivification, tuning.VIVIFICATION_SHARES),
    Row(WeightedDegreeSearch, tuning.WEIGHTED_DEGREE_SHARES),
    Row(CoreGuidedSearch, tuning.CORE_SHARES),
    Row(RelaxationSearch, tuning.RELAXATION_SHARES),
    Row(LocalSearch, tuning.LOCAL_SEARCH_SHARES),
    Row(RelaxAndReconstruct, tuning.RECONSTRUCTION_SHARES),
    Row(SumOrderSearch, tuning.SUM_ORDER_SHARES, needs_order=True),
    Row(SumTreeSearch, tuning.SUM_TREE_SHARES, needs_order=True),
    Row(RussianDollSearch, tuning.RUSSIAN_DOLL_SHARES, needs_order=True),
    Row(LargeNeighbourhoodSearch, tuning.LNS_SHARES, needs_order=True),
    Row(ThresholdAccepting, tuning.THRESHOLD_SHARES, needs_order=True),
]


def free_strategies(worker: Worker, needs_order: bool) -> list[Strategy]:
    """Only at the root."""
    column = 0 if worker.role.workers == 1 else 1 + worker.role.number % 2
    rows = [row for row in ROWS if row.needs_order == needs_order and row.shares[column]]
    if any(row.kind.serves_sums for row in rows):
        worker.add_sums()
    return [row.kind(worker, row.shares[column]) for row in rows if row.kind.applies(worker)]


def model_strategies(worker: Worker) -> list[Strategy]:
    """Without free search."""
    problem, plan = worker.problem, worker.problem.plan
    if problem.steers_restarts:
        return [OnRestartSearch(worker, 1)]
    if problem.options.branching == "vsids" or not (plan.phases or plan.relaxed):
        return [ActivitySearch(worker, 1)]
    strategies: list[Strategy] = [AnnotatedSearch(worker, 1, is_free=False)]
    if problem.learns and RelaxAndReconstruct.applies(worker):
        strategies.append(RelaxAndReconstruct(worker, tuning.RECONSTRUCTION_SHARE_WITHOUT_FREE))
    return strategies


def set_first_values(worker: Worker) -> None:
    """Terms of the cost start at their cheapest. From the third worker on, other decisions start at random."""
    structure, unbounded = worker.problem.structure, set(worker.problem.unbounded)
    for root in [*(structure.primary if worker.role.number > 1 else ()), *structure.costs]:
        variable = worker.encoder.variables[root]
        if variable > 0 and root not in unbounded:
            low, high = worker.engine.bounds(variable)
            cost = structure.costs.get(root, 0)
            worker.activity.prefer(variable, low if cost > 0 else high if cost else worker.random.randint(low, high))
