"""The searches for shops and projects as one of the strategies. The kernel checks each of their schedules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.solver.strategies.kept_orders import holds_in, value_in
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy

if TYPE_CHECKING:
    from fzn_backend.specialists.shops.evolution import Evolution
    from fzn_backend.specialists.shops.reading import Reading

MOST_SHOP_PART = 0.8  # The search for shops gets this part of all work while its last solution is recent.
LEAST_SHOP_PART = 0.2  # The search for shops keeps this part of all work while the model counts as a shop.
SHOP_CREDIT_SPAN = 1.5  # A solution of that search is recent until the work done is this many times as large.
SHOP_GAP_SPAN = 40.0  # That factor is larger by this times the relative gap between the cost and its bound.
MOST_SHOP_REFUSALS = 5  # That search stops for good when the kernel has refused this many of its schedules.
ACCEPTED, REFUSED = "schedules of the shop search", "refused schedules of the shop search"


class ShopSearch(Strategy):
    """It has most of the work while its schedules get better. It ends if the model has more to it than a shop."""

    keeps_extensions = is_eager = is_sliced = True

    def __init__(self, search: Search, share: float) -> None:
        super().__init__(search, share)
        self.parts: tuple[Reading, Evolution] | None = None
        self.is_usable = True
        self.is_accepted = False  # whether its last schedule was
        self.known: Solution | None = None  # the last incumbent that it has seen
        self.last_gain = 0  # the work done when it last found a solution
        self.handing_work = 0  # that the last schedule took the kernel
        tasks = sum(len(resource.tasks) for resource in self.encoder.structures.resources)
        self.reading_work = tuning.SHOP_READING_WORK * tasks

    @staticmethod
    def applies(search: Search) -> bool:
        return search.problem.optimises and bool(search.encoder.structures.resources)

    def is_ready(self) -> bool:
        return self.is_usable and not self.has_question() and self.engine.work() >= self.reading_work

    def reserved_part(self) -> float:
        if self.parts is None:
            return MOST_SHOP_PART
        age = (self.engine.work() + 1) / max(self.last_gain, 1)
        if not self.search.is_shop:
            return MOST_SHOP_PART * min(SHOP_CREDIT_SPAN / age, 1.0) ** 2
        low, high = self.search.cost_bounds()
        gap = min((high - low) / max(abs(high), 1), 1)  # a wide one leaves little hope of a proof
        freshness = (SHOP_CREDIT_SPAN + SHOP_GAP_SPAN * gap) / age
        return max(MOST_SHOP_PART * min(freshness, 1.0), LEAST_SHOP_PART)

    def take_turn(self, work: int) -> None:
        search = self.search
        search.catch_up()
        parts = self.parts or self._build()
        if parts is None:
            return
        reading, evolution = parts
        end, incumbent = self.engine.work() + work, search.incumbent
        if incumbent and incumbent is not self.known and incumbent.cost < self._cost(evolution):
            evolution.adopt(*_schedule_in(incumbent.values, reading))
        while self.is_usable and (left := end - self.engine.work()) > 0:
            before, stretch = evolution.best.makespan, tuning.LEAST_TURN + tuning.HANDING_RATIO * self.handing_work
            self.engine.add_effort(evolution.run(min(left, stretch)))
            if evolution.best.makespan < before and self._cost(evolution) <= search.cost_bounds()[1]:
                self._hand_over(reading, evolution)
        self.known = known = search.incumbent
        # If it cannot match a solution from elsewhere, then the model allows more than the shop does.
        search.is_shop = self.is_accepted and known is not None and self._cost(evolution) <= known.cost

    def _cost(self, evolution: Evolution) -> int:
        return self.search.cost.scale * evolution.best.makespan + self.search.cost.offset

    def _build(self) -> tuple[Reading, Evolution] | None:
        from fzn_backend.specialists.shops.evolution import Evolution
        from fzn_backend.specialists.shops.reading import read_shop

        reading = read_shop(self.encoder, self.search.cost.variable)
        self.charge_building(self.reading_work)
        self.last_gain, self.is_usable = self.engine.work(), reading is not None
        self.parts = reading and (reading, Evolution(reading.shop, self.search.random.getrandbits(60)))
        return self.parts

    def _hand_over(self, reading: Reading, evolution: Evolution) -> None:
        search, start = self.search, self.engine.work()
        kept = [self.encoder.at_most(search.cost, max(self._cost(evolution), search.cost_bounds()[0]))]
        for (_, variable, offset), time in zip(reading.starts, list(evolution.best.starts), strict=True):
            kept += (variable, time - offset), (opposite(variable), offset - time)
        for modes, mode in zip(reading.choices, evolution.best_modes(), strict=True):
            kept += modes[mode]
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.LITERAL_WORK * len(kept))
        is_accepted = search.advance(Turn(assumptions=kept, failures=tuning.COMPLETING_FAILURES)) is Outcome.SOLVED
        search.catch_up()
        self.handing_work = self.engine.work() - start
        self.encoder.applied[ACCEPTED if is_accepted else REFUSED] += 1
        self.last_gain = self.engine.work() if is_accepted else self.last_gain // 2
        self.is_usable = self.encoder.applied[REFUSED] < MOST_SHOP_REFUSALS
        self.is_accepted = is_accepted


def _schedule_in(values: list[int], reading: Reading) -> tuple[list[int], list[int]]:
    """Its starts and its modes. If its own mode has been ruled out since, an operation gets the first."""
    held = [[all(holds_in(values, own) for own in mode) for mode in modes] for modes in reading.choices]
    return [value_in(values, start) for start in reading.starts], [modes.index(max(modes)) for modes in held]
