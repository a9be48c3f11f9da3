"""The strategies of free search, one a row, and which of them a worker gets."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend import tuning
from fzn_backend.search.worker import Role, Worker
from fzn_backend.strategies.annotation import AnnotatedSearch
from fzn_backend.strategies.core_guided import CoreGuidedSearch
from fzn_backend.strategies.inprocessing import Probing, Vivification
from fzn_backend.strategies.large_neighbourhood import LargeNeighbourhoodSearch, RelaxAndReconstruct
from fzn_backend.strategies.linear_relaxation import RelaxationSearch
from fzn_backend.strategies.local_search import LocalSearch
from fzn_backend.strategies.on_restart import OnRestartSearch
from fzn_backend.strategies.russian_dolls import RussianDollSearch
from fzn_backend.strategies.shared_enumeration import SharedEnumeration
from fzn_backend.strategies.strategy import Strategy
from fzn_backend.strategies.sum_order import SumOrderSearch
from fzn_backend.strategies.sum_trees import SumTreeSearch
from fzn_backend.strategies.threshold_accepting import ThresholdAccepting
from fzn_backend.strategies.vsids import ActivitySearch, FocusedSearch
from fzn_backend.strategies.weighted_degree import WeightedDegreeSearch


class Row(NamedTuple):
    kind: type[Strategy]
    share: float  # of a worker's work; 0 for none
    needs_order: bool = False  # it then waits for `Problem.order`, which takes long to find in a large model
    seat: int | None = None  # if copies would repeat each other: which of the workers gets it, with all their shares


# Of two that are due at once, the earlier goes first.
ROWS = [
    Row(AnnotatedSearch, tuning.ANNOTATION_SHARE),
    Row(ActivitySearch, tuning.ACTIVITY_SHARE),
    Row(FocusedSearch, tuning.FOCUSED_SHARE),
    Row(Probing, tuning.PROBING_SHARE, seat=2),
    Row(Vivification, tuning.VIVIFICATION_SHARE),
    Row(WeightedDegreeSearch, tuning.WEIGHTED_DEGREE_SHARE),
    Row(CoreGuidedSearch, tuning.CORE_SHARE, seat=1),
    Row(RelaxationSearch, tuning.RELAXATION_SHARE),
    Row(LocalSearch, tuning.LOCAL_SEARCH_SHARE, seat=3),
    Row(RelaxAndReconstruct, tuning.RECONSTRUCTION_SHARE),
    Row(SumOrderSearch, tuning.SUM_ORDER_SHARE, needs_order=True),
    Row(SumTreeSearch, tuning.SUM_TREE_SHARE, needs_order=True),
    Row(RussianDollSearch, tuning.RUSSIAN_DOLL_SHARE, needs_order=True, seat=4),
    Row(LargeNeighbourhoodSearch, tuning.LNS_SHARE, needs_order=True),
    Row(ThresholdAccepting, tuning.THRESHOLD_SHARE, needs_order=True, seat=6),
]


def free_strategies(worker: Worker, needs_order: bool) -> list[Strategy]:
    """Only at the root."""
    rows = [row for row in ROWS if row.needs_order == needs_order and row.share]
    if any(row.kind.serves_sums for row in rows):
        worker.add_sums()
    return [row.kind(worker, share) for row in rows if (share := _share(row, worker.role)) and row.kind.applies(worker)]


def _share(row: Row, role: Role) -> float:
    longest, most = tuning.DEALT_PERIOD
    period = 1 if row.seat is None else min(role.workers, longest)
    return row.share * min(period, most) * (role.number % period == (row.seat or 0) % period)


def model_strategies(worker: Worker) -> list[Strategy]:
    """Without free search."""
    problem, plan = worker.problem, worker.problem.plan
    if problem.steers_restarts:
        return [OnRestartSearch(worker, 1)]
    if problem.enumerates and worker.role.has_company:
        return [SharedEnumeration(worker, 1)]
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
