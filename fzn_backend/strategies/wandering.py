"""LNS that keeps a solution of its own, and also moves to equal and worse ones, to leave plateaus and local optima.

A worker's kernel knows only solutions that beat the incumbent, so this search has a second kernel. Its neighbourhoods
are small, and many in a row lie in one region, outside which the solution is fixed only once.

Source: Ropke and Pisinger, "An adaptive large neighborhood search heuristic for the pickup and delivery problem with
time windows", Transportation Science 40(4), 2006, where simulated annealing accepts the moves of LNS.
Here the temperature follows the rate of moves uphill by feedback, so it needs no knowledge of the model's units.
"""

from __future__ import annotations

from collections.abc import Sequence

from fzn_backend import tuning
from fzn_backend.branching.brancher import Brancher, Deviation
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.encoder import Literal
from fzn_backend.search.turn import Outcome, Turn
from fzn_backend.sharing.state import Solution
from fzn_backend.strategies.neighbourhoods import Kind, Neighbourhoods
from fzn_backend.worker.interface import Search
from fzn_backend.worker.strategy import Strategy
from fzn_backend.worker.worker import Worker


class Wanderer:
    """The walk itself, in the kernel of a helper."""

    def __init__(self, helper: Worker) -> None:
        self.helper, self.loop, self.engine = helper, helper.loop, helper.engine
        self.neighbourhoods = Neighbourhoods(helper, helper.problem.order.decisions)
        for kind in self.neighbourhoods.kinds:
            kind.shrinkage = tuning.WANDERING_SHRINKAGE
        self.deviation = Deviation(self.engine)
        self.region: list[int] = []
        self.values: list[int] = []  # of its present solution; only those of the decisions are kept up to date
        self.cost = 0
        self.temperature = tuning.WANDERING_TEMPERATURE

    def start_from(self, solution: Solution) -> None:
        self.helper.aim_at(solution)
        self.values, self.cost = list(solution.values), solution.cost

    def roam_region(self, end: int) -> None:
        """Until its neighbourhoods have taken several times the work of fixing the rest."""
        neighbourhoods, start = self.neighbourhoods, self.engine.work()
        kind, roots = neighbourhoods.draw_kind(), neighbourhoods.roots
        size = tuning.REGION_FACTOR * neighbourhoods.size_of(kind)
        inside = set(kind.pick(roots, size, self.values) if size < len(roots) else roots)
        self.region = [root for root in roots if root in inside]
        self._charge(roots)
        if self.loop.enter_region(neighbourhoods.fixings((root for root in roots if root not in inside), self.values)):
            end = min(end, self.engine.work() + tuning.REGION_STAY * (self.engine.work() - start))
            self._step(kind)
            while self.engine.work() < end:
                self._step(kind)
        self.loop.return_to_root()

    def _charge(self, roots: list[int]) -> None:
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.NEIGHBOURHOOD_VARIABLE_WORK * len(roots))

    def _step(self, kind: Kind) -> None:
        """Seek better solutions in one neighbourhood, and failing that any other that the temperature allows."""
        neighbourhoods, region, start, before = self.neighbourhoods, self.region, self.engine.work(), self.cost
        free = dict.fromkeys(kind.pick(region, min(neighbourhoods.size_of(kind), len(region)), self.values))
        kept = neighbourhoods.fixings((root for root in region if root not in free), self.values)
        self._charge(region)
        outcome = Outcome.SOLVED
        while outcome is Outcome.SOLVED:  # each asks for as much again as has been gained
            outcome = self._move(kept, self.cost - max(before - self.cost, 1))
        if self.cost == before:
            self._deviate(kept, neighbourhoods.fixings(free, self.values))
        kind.record(self.cost < before, outcome is not Outcome.PAUSED, self.engine.work() - start)

    def _deviate(self, kept: list[Literal], present: list[Literal]) -> None:
        random, before = self.helper.random, self.cost
        random.shuffle(present)
        self.deviation.literals = [(variable, bound + 1) for variable, bound in present]
        self._move(kept, before + int(self.temperature * random.expovariate(1)), [self.deviation])
        surplus = (self.cost > before) - tuning.UPHILL_RATE
        self.temperature = min(self.temperature * (1 - tuning.WANDERING_FEEDBACK * surplus), LIMIT)

    def _move(self, kept: list[Literal], most: int, branchers: Sequence[Brancher] = ()) -> Outcome:
        """To the first solution that it finds within this cost."""
        helper, sides = self.helper, self.neighbourhoods.sides
        assumptions = [helper.encoder.at_most(helper.cost, most), *kept]
        turn = Turn(branchers, assumptions=assumptions, is_neighbourhood=True, failures=tuning.WANDERING_FAILURES)
        if (outcome := self.loop.run(turn)) is not Outcome.SOLVED:
            return outcome
        if (cost := helper.cost_bounds()[0]) > most:  # that assumption was false, and so was skipped
            return Outcome.REFUTED
        self.cost = cost
        self.loop.aim_at_region()
        for root in self.region:
            variable, _, index = sides[root]
            self.values[index] = self.engine.bounds(variable)[0]
        if helper.shared.best and cost < helper.shared.best.cost:
            helper.submit(helper.solution())
        return outcome


class Wandering(Strategy):
    """It joins in once the incumbent has stood for long enough to afford the second kernel."""

    keeps_extensions = is_sliced = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.worker = worker
        self.wanderer: Wanderer | None = None
        self.known: Solution | None = None  # the last incumbent that it has seen
        self.credit = 0  # the work done when it last found a solution
        size = self.encoder.posted_variables + len(self.problem.simplified.constraints)
        self.posting_work = tuning.HELPER_WORK * size

    @classmethod
    def for_worker(cls, worker: Worker, share: float) -> Strategy:
        return cls(worker, share)

    @staticmethod
    def applies(search: Search) -> bool:
        problem = search.problem
        decisions = sum(search.encoder.variables[root] > 0 for root in problem.order.decisions)
        return problem.optimises and problem.model.reals is None and decisions > 1

    def is_ready(self) -> bool:
        search = self.search
        if search.incumbent is None or search.inquiry or search.is_shop:
            return False
        if self.wanderer:
            return True
        is_stuck = self.engine.work() - search.incumbent_since >= self.posting_work
        return is_stuck and self.has_waited(tuning.WANDERING_PATIENCE + tuning.HELPER_DELAY * self.posting_work)

    def reserved_part(self) -> float:
        return tuning.MOST_WANDERING_PART * self.credit / (self.engine.work() + 1)

    def take_turn(self, work: int) -> None:
        worker = self.worker
        if self.wanderer is None:
            self.wanderer = Wanderer(worker.new_helper())
            self.charge_building(self.posting_work)
        helper, incumbent = self.wanderer.helper, worker.incumbent
        if incumbent and incumbent is not self.known and incumbent.finder != helper.role.number:
            self.wanderer.start_from(incumbent)
        self.known = incumbent
        start, improvements = helper.engine.work(), helper.improvements
        while helper.engine.work() < start + work:
            self.wanderer.roam_region(start + work)
        self.engine.add_effort(helper.engine.work() - start)
        if helper.improvements > improvements:
            worker.improvements += helper.improvements - improvements
            self.credit = self.engine.work()
        worker.catch_up()
