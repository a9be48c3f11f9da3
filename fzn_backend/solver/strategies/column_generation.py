"""Column generation over the blocks of a model, as one of the strategies.

Once the root is solved, three searches take turns: dives that aim at some part of the gap, dives that keep most blocks
of the best solution, and a tree that proves a higher bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import Budget
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.solver.strategies.priced_nodes import PricedNodes

READING_PART = 0.2  # To read a model and seek its blocks takes this part of the work of its graph.
ARC_READING_WORK = 3000  # To read an arc of a circuit takes this much work.
LEAST_STEPS, STEP_FACTOR = 50_000, 5  # The seeking may take so many steps, and so many times those expected,
RETRY_FACTOR = 4  # and one in this many of the work so far. It tries again when that work is this many times as large.
MOST_PLACES = 400  # of a circuit
SEEKING_PROMISE = 0.9  # It has this much promise until its first dive is over.
NARROW_GAP = 0.25  # That is less once the others have brought the gap below this part of the cost.
DEAR_READING = 60_000_000  # A reading that takes more work than this has less promise, and waits for a solution.
OPENING_BUILDINGS = 25  # Its root and its first dive may take this many times the work of building.
LEADING_PART = 0.4  # Until then it has all the work, if its root has closed this part of the gap.
FRESH_SPAN = 3.0  # Later, its promise lasts until the work done is this many times what it was at its last gain.


class ColumnGeneration(Specialist):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        problem, structures = self.problem, self.encoder.structures
        if problem.options.learning not in ("auto", "extended"):
            raise UnsuitedError("learning is basic")
        if not problem.optimises or problem.unbounded:
            raise UnsuitedError("there is no objective, or the model is unbounded")
        routes = [route for route in structures.routes if route.is_proved and not route.has_loops]
        self.route = next((route for route in routes if any(item.trend for item in route.quantities)), None)
        if structures.resources or (structures.routes and not (self.route and self.route.size() <= MOST_PLACES)):
            raise UnsuitedError("it has no blocks for tasks, or for such a circuit")
        reading = ARC_READING_WORK * self.route.size() ** 2 if self.route else READING_PART * problem.graph_work
        self.building_work = int(reading)
        self.allowed = OPENING_BUILDINGS * self.building_work + tuning.BLOCK_PATIENCE  # for its root and its first dive
        self.gained_at = self.spent = 0
        self.first_bound = self.root_bound = 0  # before the root, and from it so far
        self.has_dived = self.has_equals = False
        self.rounds: Iterator[None] | None = None  # once the blocks are found
        self.patience = tuning.BLOCK_PATIENCE

    def is_ready(self) -> bool:
        may_read = self.building_work <= DEAR_READING or self.search.incumbent is not None
        return may_read and self.engine.work() >= self.patience and super().is_ready()

    def leads(self) -> bool:
        """A root that is this good makes a first dive better than all that the others would find meanwhile."""
        return not self.has_dived and self.spent < self.allowed and self._closed() >= LEADING_PART

    def promise(self) -> float:
        """The cost of equal blocks may be the last one that is used, so their gap and their root say nothing."""
        if not self.spent:
            return SEEKING_PROMISE * min(DEAR_READING / (self.building_work + 1), 1)
        least = SEEKING_PROMISE * self.has_equals
        if self.has_dived:
            return max(self._closed() ** 2, least) * min(FRESH_SPAN * self.gained_at / self.engine.work(), 1)
        low, high = self.search.cost_bounds()
        width = min((high - low) / max(abs(high), 1) / NARROW_GAP, 1)
        return max(SEEKING_PROMISE * width, self._closed(), least) * min(self.allowed / self.spent, 1)

    def _closed(self) -> float:
        """The part of the gap that its root has closed."""
        high = self.search.incumbent.cost if self.search.incumbent else self.root_bound
        return min((self.root_bound - self.first_bound) / max(high - self.first_bound, 1), 1)

    def build(self) -> None:
        """Most models have no blocks, so it gets few steps. If those run out, it tries again much later."""
        from fzn_backend.solver.strategies.priced_nodes import PricedNodes
        from fzn_backend.specialists.blocks.decomposition import NoBlocksError, decompose
        from fzn_backend.specialists.blocks.fleets import decompose_route

        encoder, skeleton, start = self.encoder, self.problem.skeleton, self.engine.work()
        steps = LEAST_STEPS + (STEP_FACTOR * self.building_work + start // RETRY_FACTOR) // tuning.SET_UP_STEP_WORK
        try:
            # The steps of a circuit follow its arcs, which are few, and the kernel charges for its probes.
            with Budget(inf if self.route else steps, encoder.checkpoint) as budget:
                blocks = decompose_route(encoder, skeleton, self.route) if self.route else decompose(encoder, skeleton)
                self.search.role.say(f"blocks: {blocks.description}")
                self.rounds = self._rounds(PricedNodes(self.search, blocks))
        except NoBlocksError as reason:
            raise UnsuitedError(str(reason)) from None
        finally:
            self.engine.add_effort(
                0 if self.route else max(tuning.SET_UP_STEP_WORK * budget.spent - self.building_work, 0)
            )
        self.patience = 0 if self.rounds else RETRY_FACTOR * self.engine.work()

    def take_turn(self, work: int) -> None:
        search = self.search
        search.catch_up()
        if self.rounds is None and self.is_ready():
            self.build()
        start, before = self.engine.work(), search.cost_bounds()
        try:
            while self.rounds and self.engine.work() < start + work:
                next(self.rounds)
        finally:
            self.engine.backtrack(0)
        search.catch_up()
        self.spent += self.engine.work() - start if self.rounds else 0
        self.gained_at = self.gained_at if search.cost_bounds() == before else self.engine.work()

    def _rounds(self, nodes: PricedNodes) -> Iterator[None]:
        from fzn_backend.solver.strategies.priced_searches import PricedSearches

        self.has_equals = nodes.has_equals
        self.first_bound = self.root_bound = self.search.cost_bounds()[0]
        for _ in nodes.solve_root():
            self.root_bound = max(nodes.master.least, self.first_bound)
            yield
        self.search.role.say("blocks: their root is solved")
        if not any(family.decisions for family in nodes.families):
            raise UnsuitedError("the kernel has all that its root shows")
        searches = PricedSearches(nodes)
        yield from searches.first_dive()
        self.has_dived, self.gained_at = True, self.engine.work()
        yield from searches.rounds()
