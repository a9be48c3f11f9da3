"""Branch and cut with the exact relaxation of the integers, which is built once search can afford it."""

from __future__ import annotations

from math import isfinite

from fzn_backend.base import tuning
from fzn_backend.engine.search.turn import Turn
from fzn_backend.lp.rows.size import relaxation_size
from fzn_backend.lp.simplex.relaxation import Relaxation
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.objective import cost_terms
from fzn_backend.solver.strategies.branch_and_cut import BranchAndCut
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

LAG_WEIGHT = 2.0  # How far the root lags behind the best bound counts against it this many times.
USEFUL_FAILURES = 0.2  # A relaxation gets all the credit for its root while it finds this part of its failures.
PATIENT_TERM_WORK = 100  # In a nearly linear model, a run of the simplex method gets this much more work for each term.
CUTTING_DECAY = 0.85  # Each turn multiplies the promise of an unfinished root by this.
CONSULTED_PART = 0.4  # All strategies consult the relaxation if its part of the gap times that of its failures is this.


class RelaxationSearch(BranchAndCut):
    """Its promise follows how much of the gap the root closed, and how many of its failures the relaxation finds."""

    breaks_symmetries = True
    relaxation: Relaxation

    def __init__(self, search: Search) -> None:
        super().__init__(search, Turn(follows_best=False), Restart("luby", tuning.LUBY_UNIT))
        self.size = relaxation_size(search.encoder)
        if self.size > tuning.RELAXATION_TERMS and not self.problem.is_nearly_linear:
            raise UnsuitedError("it would be too large")
        self.building_work = tuning.RELAXATION_WORK * self.size
        self.has_cost = False  # whether any term of the cost was still open when the relaxation was built
        self.first_bound = 0  # on the cost, when the relaxation is built; it gets no credit for that much

    @classmethod
    def for_worker(cls, worker: Worker) -> Strategy:
        strategy = cls(worker)
        strategy.messenger = worker.messenger
        return strategy

    def is_ready(self) -> bool:
        """A cost with no upper bound has to wait for a solution to give it one."""
        if self.problem.unbounded and self.problem.optimises and not self.search.incumbent:
            return False
        return (
            self.problem.optimises or self.problem.is_nearly_linear or self.engine.work() >= self.problem.opening_work
        )

    def promise(self) -> float:
        if self.problem.model.has_flows:  # the others would only creep along their fine grid
            return 1.0
        if self.problem.is_nearly_linear and self.stalls < tuning.CUT_STALLS:
            return 1.0
        if not self.turns:
            return tuning.CUTTING_PROMISE / 2
        cutting = tuning.CUTTING_PROMISE * CUTTING_DECAY**self.turns if self.stalls < tuning.CUT_STALLS else 0
        closed: float = self._closed() ** tuning.CLOSED_GAP_POWER * self._usefulness()
        return max(cutting, closed, tuning.FOUND_PROMISE * self._found())

    def _usefulness(self) -> float:
        """However tight its root, a relaxation that seldom fails in the tree only slows search down."""
        found = self.conflicts / USEFUL_FAILURES
        return min((found + tuning.PRIOR_FAILURES) / (self.failures + tuning.PRIOR_FAILURES), 1) ** 2

    def _closed(self) -> float:
        """The part of the gap that the root has closed. What others have added to its bound counts against it."""
        if self.root_bound is None:
            return 0.0
        low, high = self.search.cost_bounds()
        lag = max(low - 1 - self.root_bound, 0) * (1 - self._found())
        closed = self.root_bound - self.first_bound - LAG_WEIGHT * lag
        return min(max(closed, 0) / max(high + 1 - self.first_bound, 1), 1)

    def _found(self) -> float:
        """The part of its failures that the relaxation has found."""
        return min(self.conflicts / (self.failures + tuning.PRIOR_FAILURES), 1)

    def build(self) -> None:
        from fzn_backend.lp.rows.assembly import post_relaxation  # most runs are over before they need it

        cost, self.first_bound = self.search.cost, self.search.cost_bounds()[0]
        terms, limit = cost_terms(self.encoder, self.problem.skeleton, cost)
        self.has_cost = self.problem.optimises and bool(terms)
        if not self.has_cost:  # the simplex method needs one, and a variable that nothing mentions will do
            cost = self.encoder.new_integer(0, 1)
            terms, limit = [(1, cost.variable)], 0
        decisions = map(self.encoder.variables.__getitem__, self.problem.skeleton.primary)
        relaxation = post_relaxation(self.encoder, terms, limit, cost, decisions)
        if relaxation is None:
            raise UnsuitedError("it has no rows, or too many")
        self.use(relaxation)
        if self.problem.is_nearly_linear:
            self.program.is_eager = True
            relaxation.patience += min(PATIENT_TERM_WORK * self.size, tuning.MOST_SIMPLEX_WORK)

    def enter(self) -> None:
        super().enter()
        self.relaxation.set_active(True)
        self.relaxation.set_optional(False)
        self.relaxation.wake()

    def leave(self) -> None:
        self.relaxation.set_active(self._found() * self._closed() >= CONSULTED_PART)
        self.relaxation.set_optional(True)

    def relaxed_cost(self) -> float:
        bound = self.search.cost.scale * self.program.bound() + self.search.cost.offset
        return max(bound, self.first_bound) if self.has_cost and isfinite(bound) else self.first_bound

    def gap_above(self, bound: float) -> float:
        return self.search.cost_bounds()[1] + 1 - bound
