"""The strategies of free search, and which of them a worker gets."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.solver.strategies.accounts import Account
from fzn_backend.solver.strategies.annotation import AnnotatedSearch
from fzn_backend.solver.strategies.bin_filling import BinFilling
from fzn_backend.solver.strategies.case_splitting import CaseSplitting
from fzn_backend.solver.strategies.column_generation import ColumnGeneration
from fzn_backend.solver.strategies.core_guided import CoreGuidedSearch
from fzn_backend.solver.strategies.feasibility_jump import FeasibilityJump
from fzn_backend.solver.strategies.hint_repair import HintRepair
from fzn_backend.solver.strategies.inprocessing import Vivification
from fzn_backend.solver.strategies.large_neighbourhood import LargeNeighbourhoodSearch, RelaxAndReconstruct
from fzn_backend.solver.strategies.linear_relaxation import RelaxationSearch
from fzn_backend.solver.strategies.local_search import LocalSearch
from fzn_backend.solver.strategies.lucky_descent import LuckyDescent
from fzn_backend.solver.strategies.real_relaxation import RealRelaxationSearch
from fzn_backend.solver.strategies.shop_search import ShopSearch
from fzn_backend.solver.strategies.state_search import StateSearch
from fzn_backend.solver.strategies.submodel_search import SubmodelSearch
from fzn_backend.solver.strategies.sum_order import SumOrderSearch
from fzn_backend.solver.strategies.symmetry_breaking import SymmetryBreaking
from fzn_backend.solver.strategies.vsids import ActivitySearch, FocusedSearch, SumTreeSearch
from fzn_backend.solver.strategies.weighted_degree import WeightedDegreeSearch
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

PLACEMENT_PERIOD = 8  # One in this many workers runs a strategy that ignores subproblems.
MOST_PLACED_GROWTH = 4  # A strategy that only some workers run gets at most this many times its share there.


class Placement(NamedTuple):
    """Of each `period` workers, the one at this place runs a strategy, with the shares of them all."""

    place: int = 0
    period: int = 1


EVEN, ODD = Placement(0, 2), Placement(1, 2)  # for strategies whose copies differ only by their subproblems
# For those that ignore subproblems too.
ALONE = [Placement(place, PLACEMENT_PERIOD) for place in range(PLACEMENT_PERIOD)]


# What a strategy needs of a model with reals: nothing, a cost that is an integer, or that the reals rule nothing out.
NOTHING, INTEGER_COST, IDLE_REALS = range(3)


class Member(NamedTuple):
    kind: type[Strategy]
    share: float  # of the work that nobody claims; 0 takes it out
    needs_order: bool = False  # it then waits for `Problem.order`, which takes long to find in a large model
    placement: Placement = Placement()
    needs: int = NOTHING


# Of two that are due at once, the earlier goes first.
PORTFOLIO = [
    Member(HintRepair, tuning.HINT_SHARE),
    Member(LuckyDescent, tuning.LUCKY_SHARE, placement=EVEN, needs=IDLE_REALS),
    Member(AnnotatedSearch, tuning.ANNOTATION_SHARE, placement=EVEN),
    Member(FeasibilityJump, tuning.JUMP_SHARE, needs=IDLE_REALS),
    Member(RealRelaxationSearch, tuning.REAL_RELAXATION_SHARE),
    Member(ShopSearch, tuning.SHOP_SHARE, needs=INTEGER_COST),
    Member(ColumnGeneration, tuning.BLOCK_SHARE, placement=ODD, needs=IDLE_REALS),
    Member(LocalSearch, tuning.LOCAL_SEARCH_SHARE, needs=INTEGER_COST),
    Member(ActivitySearch, tuning.ACTIVITY_SHARE),
    Member(FocusedSearch, tuning.FOCUSED_SHARE),
    Member(Vivification, tuning.VIVIFICATION_SHARE),
    Member(WeightedDegreeSearch, tuning.WEIGHTED_DEGREE_SHARE),
    Member(BinFilling, tuning.FILLING_SHARE, placement=ODD),
    Member(CoreGuidedSearch, tuning.CORE_SHARE, placement=ALONE[0], needs=INTEGER_COST),
    Member(RelaxationSearch, tuning.RELAXATION_SHARE, placement=ODD, needs=INTEGER_COST),
    Member(SymmetryBreaking, tuning.SYMMETRY_SHARE, placement=ALONE[3], needs=IDLE_REALS),
    Member(CaseSplitting, tuning.CASE_SHARE),
    Member(RelaxAndReconstruct, tuning.RECONSTRUCTION_SHARE),
    Member(StateSearch, tuning.STATE_SHARE, needs_order=True, placement=ALONE[2], needs=IDLE_REALS),
    Member(SumOrderSearch, tuning.SUM_ORDER_SHARE, needs_order=True, placement=EVEN),
    Member(SumTreeSearch, tuning.SUM_TREE_SHARE, needs_order=True),
    Member(LargeNeighbourhoodSearch, tuning.LNS_SHARE, needs_order=True),
    Member(SubmodelSearch, tuning.SUBMODEL_SHARE, needs_order=True, needs=IDLE_REALS),
]


def free_accounts(worker: Worker, needs_order: bool) -> list[Account]:
    """Only at the root."""
    # LNS needs only the order, and not the sums. In a large model that is known at once.
    early = [LargeNeighbourhoodSearch] if worker.problem.skeleton.is_large else []
    members = [row for row in PORTFOLIO if (row.needs_order and row.kind not in early) == needs_order and row.share]
    if needs_order:
        worker.extensions.summation.end_opening()
        worker.extensions.add_sums()
    problem = worker.problem
    allows = IDLE_REALS
    if problem.model.reals and not problem.model.reals.is_idle:
        allows = NOTHING if problem.has_real_cost else INTEGER_COST
    left_out = 0 if problem.uses_portfolio else 1  # the first worker then keeps to the annotation
    number, workers = worker.role.number - left_out, max(worker.role.workers - left_out, 1)
    accounts, reasons = [], []
    for member in members:
        try:
            if member.needs > allows:
                raise UnsuitedError("the model has reals")
            if share := share_of(member, number, workers):
                with worker.encoder.budget():
                    accounts.append(Account(member.kind.for_worker(worker), share))
        except UnsuitedError as reason:
            reasons.append(f"{member.kind.__name__} ({reason})")
    if reasons:
        worker.role.say(f"staying out: {', '.join(reasons)}")
    return accounts


def share_of(member: Member, number: int, workers: int) -> float:
    period = min(workers, member.placement.period)
    is_placed = number % period == member.placement.place % period
    return member.share * min(period, MOST_PLACED_GROWTH) if is_placed else 0


def set_first_values(worker: Worker) -> None:
    """Terms of the cost start at their cheapest. From the third worker on, other decisions start at random."""
    skeleton, unbounded = worker.problem.skeleton, set(worker.problem.unbounded)
    roots = [*skeleton.primary, *skeleton.costs] if worker.role.number > 1 else list(skeleton.costs)
    for root in roots:
        variable = worker.encoder.variables[root]
        if variable > 0 and root not in unbounded:
            low, high = worker.engine.bounds(variable)
            cost = skeleton.costs.get(root, 0)
            worker.activity.prefer(variable, low if cost > 0 else high if cost else worker.random.randint(low, high))
