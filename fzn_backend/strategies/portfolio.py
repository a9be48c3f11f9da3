"""The strategies of free search, one a row, and which of them a worker gets."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.light_typing import NamedTuple
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.annotation import AnnotatedSearch
from fzn_backend.strategies.core_guided import CoreGuidedSearch
from fzn_backend.strategies.inprocessing import Probing, Vivification
from fzn_backend.strategies.large_neighbourhood import LargeNeighbourhoodSearch, RelaxAndReconstruct
from fzn_backend.strategies.linear_relaxation import RelaxationSearch
from fzn_backend.strategies.local_search import LocalSearch
from fzn_backend.strategies.russian_dolls import RussianDollSearch
from fzn_backend.strategies.strategy import Strategy
from fzn_backend.strategies.sum_order import SumOrderSearch
from fzn_backend.strategies.sum_trees import SumTreeSearch
from fzn_backend.strategies.threshold_accepting import ThresholdAccepting
from fzn_backend.strategies.vsids import ActivitySearch, FocusedSearch
from fzn_backend.strategies.weighted_degree import WeightedDegreeSearch


class Seat(NamedTuple):
    """Of each `period` workers, the one at this place runs a strategy, with the shares of them all."""

    place: int = 0
    period: int = 1


EVEN, ODD = Seat(0, 2), Seat(1, 2)  # for strategies whose copies differ only by their subproblems
ALONE = [Seat(place, tuning.DEALT_PERIOD[0]) for place in range(8)]  # for those that ignore subproblems too


class Row(NamedTuple):
    kind: type[Strategy]
    share: float  # of a worker's work; 0 for none
    needs_order: bool = False  # it then waits for `Problem.order`, which takes long to find in a large model
    seat: Seat = Seat()


# Of two that are due at once, the earlier goes first.
ROWS = [
    Row(AnnotatedSearch, tuning.ANNOTATION_SHARE, seat=EVEN),
    Row(ActivitySearch, tuning.ACTIVITY_SHARE),
    Row(FocusedSearch, tuning.FOCUSED_SHARE),
    Row(Probing, tuning.PROBING_SHARE, seat=ALONE[1]),
    Row(Vivification, tuning.VIVIFICATION_SHARE),
    Row(WeightedDegreeSearch, tuning.WEIGHTED_DEGREE_SHARE),
    Row(CoreGuidedSearch, tuning.CORE_SHARE, seat=ALONE[0]),
    Row(RelaxationSearch, tuning.RELAXATION_SHARE, seat=ODD),
    Row(LocalSearch, tuning.LOCAL_SEARCH_SHARE, seat=ALONE[2]),
    Row(RelaxAndReconstruct, tuning.RECONSTRUCTION_SHARE),
    Row(SumOrderSearch, tuning.SUM_ORDER_SHARE, needs_order=True, seat=EVEN),
    Row(SumTreeSearch, tuning.SUM_TREE_SHARE, needs_order=True),
    Row(RussianDollSearch, tuning.RUSSIAN_DOLL_SHARE, needs_order=True, seat=ALONE[3]),
    Row(LargeNeighbourhoodSearch, tuning.LNS_SHARE, needs_order=True),
    Row(ThresholdAccepting, tuning.THRESHOLD_SHARE, needs_order=True, seat=ALONE[5]),
]


def free_strategies(worker: Worker, needs_order: bool) -> list[Strategy]:
    """Only at the root."""
    rows = [row for row in ROWS if row.needs_order == needs_order and row.share]
    if any(row.kind.serves_sums for row in rows):
        worker.add_sums()
    problem = worker.problem
    unseated = 0 if problem.is_free or problem.becomes_free else 1  # the first worker then keeps to the annotation
    number, workers = worker.role.number - unseated, max(worker.role.workers - unseated, 1)
    shares = {row: share_of(row, number, workers) for row in rows}
    return [row.kind(worker, share) for row, share in shares.items() if share and row.kind.applies(worker)]


def share_of(row: Row, number: int, workers: int) -> float:
    period = min(workers, row.seat.period)
    return row.share * min(period, tuning.DEALT_PERIOD[1]) * (number % period == row.seat.place % period)


def set_first_values(worker: Worker) -> None:
    """Terms of the cost start at their cheapest. From the third worker on, other decisions start at random."""
    structure, unbounded = worker.problem.structure, set(worker.problem.unbounded)
    for root in [*(structure.primary if worker.role.number > 1 else ()), *structure.costs]:
        variable = worker.encoder.variables[root]
        if variable > 0 and root not in unbounded:
            low, high = worker.engine.bounds(variable)
            cost = structure.costs.get(root, 0)
            worker.activity.prefer(variable, low if cost > 0 else high if cost else worker.random.randint(low, high))
