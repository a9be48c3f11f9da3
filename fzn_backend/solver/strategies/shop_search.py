"""The search for schedules as one of the strategies. The kernel checks each of them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import plus_side, variable_of
from fzn_backend.posting.encoder import Literal, fixing, holds_in, value_in
from fzn_backend.posting.objective import cost_terms
from fzn_backend.posting.plan_branchers import hinted_literals, hinted_values
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.specialists.shops.evolution import Evolution
    from fzn_backend.specialists.shops.judging import Judging
    from fzn_backend.specialists.shops.reading import ShopReading

LEAST_HOPE = 0.25  # It keeps this much promise for as long as it matches the incumbent.
JUDGE_PATIENCE = 12  # It builds a judge once search has lasted for this many times the work of building the graph.
TRIAL_GRAPHS = 2  # With a new judge it is on trial for this many times the work of building the graph.
ARCS_FOR_A_TASK = 20  # To read this many arcs of a circuit is charged as one task.
NO_COST = 2**62  # of the best schedule, while there is none


class ShopSearch(Specialist):
    reading: ShopReading
    evolution: Evolution

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        structures = self.encoder.structures
        tasks = sum(len(resource.tasks) for resource in structures.resources)
        timed = [
            route for route in structures.routes if route.has_loops or any(item.trend for item in route.quantities)
        ]
        if timed and not self._has_tolls(min(route.size() for route in timed)):
            tasks += sum(route.size() + route.size() ** 2 // ARCS_FOR_A_TASK for route in timed)
        if not tasks:
            raise UnsuitedError("there are no tasks")
        self.building_work = tuning.SHOP_READING_WORK * tasks
        self.known: Solution | None = None  # the last incumbent that it has seen
        self.judging: Judging | None = None
        self.needs_judge = False  # whether it has been refused, or has not read all of the cost
        self.hope = tuning.SHOP_PROMISE if self.problem.optimises else 0.0
        self.trial_end = 0  # the work up to which it keeps its promise, once it has a judge
        self.improved_at = 0  # the work done when it last had a schedule that was better than the incumbent
        self.advanced_at = 0  # and when it last bettered its best one, other than by adopting the incumbent

    def _has_tolls(self, places: int) -> bool:
        """Whether the cost adds up lookups among so many places, as that of a tour does."""
        lookups = (element.arguments for element in self.encoder.named("array_int_element"))
        roots = (self.problem.simplified.root_of(result) for _, entries, result in lookups if len(entries) >= places)
        return not self.problem.skeleton.costs.keys().isdisjoint(roots)

    def is_ready(self) -> bool:
        """Local search has a graph too, and a judge seldom helps a short proof, so it waits longer than that."""
        if self.needs_judge and self.engine.work() < JUDGE_PATIENCE * self.problem.graph_work:
            return False
        return super().is_ready()

    def promise(self) -> float:
        return 1.0 if self.problem.options.start_from and self.known is None else self.hope

    def build(self) -> None:
        from fzn_backend.specialists.shops.evolution import Evolution
        from fzn_backend.specialists.shops.reading import read_shop

        search = self.search
        terms = cost_terms(self.encoder, self.problem.skeleton, search.cost) if self.problem.optimises else ([], 0)
        reading = read_shop(self.encoder, search.cost, *terms)
        if reading is None:
            raise UnsuitedError("the model is no shop and no project")
        self.reading, self.evolution = reading, Evolution(reading.shop, search.random.getrandbits(60))
        self.needs_judge = not reading.has_whole_cost
        if self.problem.options.start_from:
            self._replan()

    def _replan(self) -> None:
        """The hinted starts give only an order, so the modes are those that the other hints lead to."""
        timed = {plus_side(start.variable) for start in self.reading.starts}
        hints = hinted_literals(self.problem, self.encoder)
        if 2 * len(timed.intersection(plus_side(variable) for variable, _ in hints)) > len(timed):
            others = [hint for hint in hints if plus_side(variable_of(hint)) not in timed]
            self.evolution.replan(*self._schedule_in(hinted_values(self.problem, self.encoder, others)))

    def take_turn(self, work: int) -> None:
        search, evolution = self.search, self.evolution
        search.catch_up()
        if self.needs_judge:
            self._consult()
        end, incumbent = self.engine.work() + work, search.incumbent
        if incumbent and incumbent is not self.known and incumbent.cost < self._cost():
            evolution.adopt(*self._schedule_in(incumbent.values))
        while (left := end - self.engine.work()) > 0 and not self.needs_judge:
            before = evolution.best.cost
            self.engine.add_effort(evolution.run(min(left, self.stretch)))
            is_better = not self.problem.optimises or self._cost() <= search.cost_bounds()[1]
            if evolution.best.cost < before and not (incumbent and self._cost() == incumbent.cost):
                self.advanced_at = self.engine.work()
            if evolution.best.cost < before and is_better:
                self.improved_at = self.engine.work()
                self.needs_judge = not self.propose(self._best_schedule())
                self.refused = self.refused if self.needs_judge else 0
        self.known = search.incumbent
        self.hope = max(self._hope(), tuning.SHOP_PROMISE if self.engine.work() < self.trial_end else 0)

    def _hope(self) -> float:
        """While it keeps near the incumbent, the model is a shop. A wide gap leaves little hope of a proof."""
        if self.known is None or self.needs_judge:
            return 0.0
        (low, high), now, age = self.search.cost_bounds(), self.engine.work(), self.age()
        # The bound of a sum of many terms stays low until the proof is done, so its gap says less.
        terms = max(len(self.reading.shop.milestones), 1)
        span = tuning.FRESH_SPAN + age * tuning.SHOP_GAP_SPAN * min((high - low) / max(abs(high), 1), 1) / terms
        lag = max(self._cost() - self.known.cost, 0) / (high + 1 - low)
        leading = 0 if lag else max(span * self.improved_at / now, LEAST_HOPE / terms)
        return min(max(leading, age * (1 - lag) * min(span * self.advanced_at / now, 1)), 1)

    def _cost(self) -> int:
        return self.evolution.best.cost + self.reading.offset if self.evolution.best.cost < NO_COST else 2 * NO_COST

    def _schedule_in(self, values: list[int]) -> tuple[list[int], list[int]]:
        """The starts and the modes. If its own mode has been ruled out since, an operation gets the first."""
        held = [
            [all(holds_in(values, literal) for literal in case.literals) for case in cases]
            for cases in self.reading.accounts.cases
        ]
        starts = [value_in(values, start) for start in self.reading.starts]
        return starts, [modes.index(max(modes)) for modes in held]

    def _consult(self) -> None:
        """Only the refusals that the graph cannot explain, and that come in a row, count towards its end."""
        from fzn_backend.specialists.forward.sums import UnknownFormError
        from fzn_backend.specialists.shops.judging import Judging

        if self.judging is None:
            self.engine.add_effort(self.problem.graph_work)
            try:
                self.judging = Judging(self.encoder, self.reading)
            except UnknownFormError:
                raise UnsuitedError("the graph cannot hold what it has not read") from None
        judging, work = self.judging, self.judging.work
        if judging.prices_cost and not judging.knows_cost:
            raise UnsuitedError("the cost does not follow from a schedule")
        if self.refused and judging.explain(self.evolution.best):
            self.refused = 0
        self.evolution.reconsider(judging.shop, judging.judge())
        self.engine.add_effort(judging.work - work)
        self.needs_judge, self.known = False, None
        self.trial_end = self.trial_end or self.engine.work() + TRIAL_GRAPHS * self.problem.graph_work

    def _best_schedule(self) -> list[Literal]:
        cost, literals = self.search.cost, []
        if self.problem.optimises:
            literals.append(self.encoder.at_most(cost, max(self._cost(), self.search.cost_bounds()[0])))
        for (_, variable, offset), time in zip(self.reading.starts, list(self.evolution.best.starts), strict=True):
            literals += fixing([(variable, time - offset)])
        for cases, mode in zip(self.reading.accounts.cases, self.evolution.best_modes(), strict=True):
            literals += cases[mode].literals
        return literals
