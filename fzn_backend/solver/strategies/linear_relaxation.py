"""Branch and cut with a linear relaxation, which is built once search has gone on long enough to afford it.

The source is that of lp/simplex/relaxation.py.
"""

from __future__ import annotations

from math import isfinite
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import index_of, opposite
from fzn_backend.engine.search.turn import Turn
from fzn_backend.lp.rows.size import relaxation_size
from fzn_backend.lp.simplex.fractional import FractionalBrancher
from fzn_backend.lp.simplex.relaxation import Relaxation
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.encoder import Literal
from fzn_backend.posting.objective import cost_terms
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

if TYPE_CHECKING:
    from fzn_backend.solver.sharing.messenger import Messenger
    from fzn_backend.solver.strategies.cutting import Cutting

LAG_WEIGHT = 2.0  # How far the root lags behind the best bound counts against it this many times.
USEFUL_FAILURES = 0.2  # A relaxation gets all the credit for its root while it finds this part of its failures.
CUTTING_DECAY = 0.93  # Each turn multiplies the promise of an unfinished root by this.
CUTTING_TURNS = 8  # After this many turns, cuts get only half of each.
TREE_CUT_PART = 0.15  # Cuts in the tree take at most this part of the work there.
CONSULTED_PART = 0.4  # All strategies consult the relaxation if its part of the gap times that of its failures is this.
DIVING_PERIOD = 3  # One in this many turns of the relaxation seeks solutions instead of a proof.
DIVE_FAILURES = 10  # A dive gets this many failures.
GUIDED_FAILURES = 40  # A neighbourhood of the root's solution (RINS) gets this many failures; 0 also stops dives.
AGREEMENT = 0.1  # RINS fixes a variable if its value at the root is within this of the incumbent's.
FIRST_FREED = 0.05  # At first, RINS frees this part of the variables that it could fix.
FREED_GROWTH = 1.2  # An exhausted neighbourhood of RINS multiplies the freed part by this.
FREED_STEP = 0.01  # An exhausted neighbourhood of RINS also adds this to the freed part.
FREED_SHRINKAGE = 1.3  # A neighbourhood of RINS that runs out of failures divides the freed part by this.
MOST_FREED = 0.9  # RINS frees at most this part of the variables that it could fix.
CUT_PROGRESS = 0.003  # A round of cuts stalls if it closes less than this part of the gap.
CUT_WORTH = 0.05  # The long cuts stay only if all the cuts together have closed this part of the gap.


class RelaxationSearch(BranchAndBound):
    """Its promise follows how much of the gap the root closed, and how many of its failures the relaxation finds."""

    breaks_symmetries = True

    def __init__(self, search: Search, messenger: Messenger | None = None) -> None:
        super().__init__(search, Turn(follows_best=False), Restart("luby", tuning.LUBY_UNIT))
        self.messenger = messenger
        self.size = relaxation_size(search.encoder)
        if self.size > tuning.RELAXATION_TERMS:
            raise UnsuitedError("it would be too large")
        self.building_work = tuning.RELAXATION_WORK * self.size
        self.relaxation: Relaxation | None = None
        self.has_cost = False  # whether any term of the cost was still open when the relaxation was built
        self.first_bound = 0  # on the cost, when the relaxation is built; it gets no credit for that much
        self.root_bound: float | None = None  # on the cost, once the root is solved
        self.failures = 0
        self.uncut_bound = 0.0
        self.cutting: Cutting | None = None
        self.tree_work = self.tree_cut_work = self.conflicts = 0  # in its own turns
        self.stalls = 0  # rounds of cuts in a row that did not move the bound
        self.root_values: list[float] = []
        self.turns = 0
        self.freed = FIRST_FREED  # the part that RINS frees of the variables that it could fix

    @classmethod
    def for_worker(cls, worker: Worker) -> Strategy:
        return cls(worker, worker.messenger)

    def is_ready(self) -> bool:
        return self.problem.optimises or self.engine.work() >= self.problem.opening_work

    def promise(self) -> float:
        if self.problem.model.has_flows:  # the others would only creep along their fine grid
            return 1.0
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
        self.relaxation = post_relaxation(self.encoder, terms, limit, cost)
        if self.relaxation is None:
            raise UnsuitedError("it has no rows, or too many")
        self.brancher = FractionalBrancher(self.loop.activity, self.relaxation)
        self.style = self.style._replace(branchers=[self.brancher])

    def enter(self) -> None:
        super().enter()
        assert self.relaxation
        self.relaxation.set_active(True)
        self.relaxation.set_optional(False)
        self.relaxation.wake()

    def leave(self) -> None:
        if self.relaxation:
            self.relaxation.set_active(self._found() * self._closed() >= CONSULTED_PART)
            self.relaxation.set_optional(True)

    def take_turn(self, work: int) -> None:
        relaxation = self.relaxation
        assert relaxation
        end, failures, conflicts = self.engine.work() + work, self.loop.failures, relaxation.conflicts
        self.turns += 1
        if self.stalls >= tuning.CUT_STALLS and self.turns.bit_count() == 1:  # search has tightened the root since
            self.stalls -= 1
        self._cut_root(relaxation, end - work // 2 if self.turns > CUTTING_TURNS else end)
        if self.root_bound is None:
            return
        if self.turns % DIVING_PERIOD == 0 and GUIDED_FAILURES and not self.has_question():
            self._seek_solutions(relaxation, end)
        elif self.engine.work() < end:
            self._branch(relaxation, end)
        self.failures += self.loop.failures - failures
        self.conflicts += relaxation.conflicts - conflicts

    def _branch(self, relaxation: Relaxation, end: int) -> None:
        start, self.brancher.tries = self.engine.work(), True
        super().take_turn(end - start)
        self.tree_work += self.engine.work() - start
        self.brancher.tries = False
        self._cut_node(relaxation)

    def restart(self) -> None:
        if self.relaxation:
            self._cut_node(self.relaxation)
        super().restart()

    def _cut_node(self, relaxation: Relaxation) -> None:
        """Search is about to leave the node anyway."""
        if self.cutting and relaxation.is_optimal() and self.tree_cut_work <= TREE_CUT_PART * self.tree_work:
            start = self.engine.work()
            self.cutting.separate(is_root=False)
            self.tree_cut_work += self.engine.work() - start

    def _cut_root(self, relaxation: Relaxation, end: int) -> None:
        """Solve the root, and add rounds of cuts until they stall."""
        search = self.search
        while self.stalls < tuning.CUT_STALLS and self.engine.work() < end:
            self.assumptions = ()
            self.loop.return_to_root()
            relaxation.wake()
            search.catch_up()
            if not relaxation.is_solved():
                continue
            bound = search.cost.scale * relaxation.program.least_cost() + search.cost.offset
            bound = max(bound, self.first_bound) if self.has_cost and isfinite(bound) else self.first_bound
            if self.root_bound is not None:
                gap = search.cost_bounds()[1] + 1 - self.root_bound
                self.stalls = 0 if bound > self.root_bound + CUT_PROGRESS * gap else self.stalls + 1
            self.uncut_bound = bound if self.root_bound is None else self.uncut_bound
            self.root_bound, self.root_values = bound, relaxation.program.values()
            if not all(map(isfinite, self.root_values)) or not self._separate(relaxation):
                self.stalls = tuning.CUT_STALLS
            gap = search.cost_bounds()[1] + 1 - self.uncut_bound
            if self.cutting and self.stalls >= tuning.CUT_STALLS and bound < self.uncut_bound + CUT_WORTH * gap:
                self.cutting.pool.forget_long()

    def _separate(self, relaxation: Relaxation) -> int:
        if not (tuning.CUTS_A_ROUND and relaxation.is_optimal()):
            return 0
        if self.cutting is None:
            from fzn_backend.solver.strategies.cutting import Cutting

            self.cutting = Cutting(self.search, relaxation, self.messenger)
            self.engine.add_effort(tuning.CUT_POOL_WORK * self.size)
        return self.cutting.separate(is_root=True)

    def _seek_solutions(self, relaxation: Relaxation, end: int) -> None:
        """Dive, and then search where the root's solution and the incumbent differ (RINS)."""
        search = self.search
        self.assumptions, self.brancher.dives = (), True
        search.catch_up()
        turn = Turn([self.brancher], follows_best=False, failures=DIVE_FAILURES)
        search.repair([], search.cost_bounds()[1], turn._replace(work=end - self.engine.work()))
        self.brancher.dives = False
        search.catch_up()
        while (best := search.incumbent) and self.engine.work() < end:
            kept: list[Literal] = []
            for variable, value in zip(relaxation.variables, self.root_values, strict=False):
                is_own = index_of(variable) < self.encoder.posted_variables and not self.engine.is_extension(variable)
                if (
                    is_own
                    and abs(value - (own := best.values[index_of(variable)])) < AGREEMENT
                    and search.random.random() > self.freed
                ):
                    kept += (variable, own), (opposite(variable), -own)
            self.engine.add_effort(
                tuning.NEIGHBOURHOOD_WORK + tuning.NEIGHBOURHOOD_VARIABLE_WORK * len(self.root_values)
            )
            turn = turn._replace(failures=GUIDED_FAILURES, work=end - self.engine.work())
            if search.repair(kept, best.cost - 1, turn).is_exhausted:
                self.freed = min(self.freed * FREED_GROWTH + FREED_STEP, MOST_FREED)
            else:
                self.freed /= FREED_SHRINKAGE
            search.catch_up()
