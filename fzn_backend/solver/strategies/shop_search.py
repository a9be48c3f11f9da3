"""The searches for shops and projects as one of the strategies. The kernel checks each of their schedules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.posting.encoder import Literal, holds_in, value_in
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.specialists.shops.evolution import Evolution
    from fzn_backend.specialists.shops.reading import ShopReading

LEAST_HOPE = 0.25  # It keeps this much promise for as long as it matches the incumbent.


class ShopSearch(Specialist):
    reading: ShopReading
    evolution: Evolution

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        tasks = sum(len(resource.tasks) for resource in self.encoder.structures.resources)
        if not (tasks and self.problem.optimises):
            raise UnsuitedError("there are no tasks, or no objective")
        self.building_work = tuning.SHOP_READING_WORK * tasks
        self.known: Solution | None = None  # the last incumbent that it has seen
        self.hope = tuning.SHOP_PROMISE
        self.improved_at = 0  # the work done when it last shortened its own best schedule

    def promise(self) -> float:
        return self.hope

    def build(self) -> None:
        from fzn_backend.specialists.shops.evolution import Evolution
        from fzn_backend.specialists.shops.reading import read_shop

        reading = read_shop(self.encoder, self.search.cost.variable)
        if reading is None:
            raise UnsuitedError("the cost is not the makespan of a shop or a project")
        self.reading, self.evolution = reading, Evolution(reading.shop, self.search.random.getrandbits(60))

    def take_turn(self, work: int) -> None:
        search, evolution = self.search, self.evolution
        search.catch_up()
        end, incumbent = self.engine.work() + work, search.incumbent
        if incumbent and incumbent is not self.known and incumbent.cost < self._cost():
            evolution.adopt(*_schedule_in(incumbent.values, self.reading))
        while (left := end - self.engine.work()) > 0:
            before = evolution.best.makespan
            self.engine.add_effort(evolution.run(min(left, self.stretch)))
            if evolution.best.makespan < before:
                self.improved_at = self.engine.work()
                if self._cost() <= search.cost_bounds()[1]:
                    self.propose(self._best_schedule())
        self.known = search.incumbent
        # While it matches the incumbent, the model is a shop. The wider the gap, the less hope there is of a proof.
        low, high = search.cost_bounds()
        is_level = self.known is not None and self._cost() == self.known.cost
        span = tuning.FRESH_SPAN + tuning.SHOP_GAP_SPAN * min((high - low) / max(abs(high), 1), 1)
        self.hope = min(max(span * self.improved_at / self.engine.work(), LEAST_HOPE), 1) if is_level else 0.0

    def _cost(self) -> int:
        return self.search.cost.scale * self.evolution.best.makespan + self.search.cost.offset

    def _best_schedule(self) -> list[Literal]:
        literals = [self.encoder.at_most(self.search.cost, max(self._cost(), self.search.cost_bounds()[0]))]
        for (_, variable, offset), time in zip(self.reading.starts, list(self.evolution.best.starts), strict=True):
            literals += (variable, time - offset), (opposite(variable), offset - time)
        for modes, mode in zip(self.reading.choices, self.evolution.best_modes(), strict=True):
            literals += modes[mode]
        return literals


def _schedule_in(values: list[int], reading: ShopReading) -> tuple[list[int], list[int]]:
    """Its starts and its modes. If its own mode has been ruled out since, an operation gets the first."""
    held = [[all(holds_in(values, literal) for literal in mode) for mode in modes] for modes in reading.choices]
    return [value_in(values, start) for start in reading.starts], [modes.index(max(modes)) for modes in held]
