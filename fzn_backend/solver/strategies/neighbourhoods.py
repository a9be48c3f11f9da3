"""The kinds of neighbourhood: which variables of a solution to set free, and how many."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import index_of
from fzn_backend.engine.search.neighbourhood import Neighbourhood
from fzn_backend.posting.encoder import Literal
from fzn_backend.solver.strategies.gains import Gains
from fzn_backend.solver.strategies.kept_orders import KeptOrders
from fzn_backend.solver.worker.interface import Search

FIRST_FRACTION = 0.15  # At first, a neighbourhood frees this part of the variables.
FRACTION_GROWTH = 1.06  # An exhausted neighbourhood multiplies the part that its kind frees by this.
FRACTION_LEAP = 1.4  # Until a kind has first run out of failures, it multiplies that part by this instead.
FRACTION_STEP = 0.001  # An exhausted neighbourhood also adds this to the part that its kind frees.
FRACTION_SHRINKAGE = 1.1  # A neighbourhood that runs out of failures divides the part that its kind frees by this.
MOST_FRACTION = 0.95  # A neighbourhood frees at most this part of the variables.
KIND_MEMORY = 0.98  # Each try keeps this part of the record of a kind's gains and work.
KIND_OPTIMISM = 0.005  # Each try counts as this much of a gain, so that no kind is given up.
KIND_POWER = 0.5  # A kind is drawn in proportion to its gains for its work, to this power.
MOST_CENTRES = 3  # A neighbourhood in the constraint graph grows from at most this many variables.
TIMED_PART = 0.25  # Neighbourhoods keep orders only if more than this part of the decisions are times or positions.


class Kind:
    """It grows when it is exhausted, and shrinks when it runs out of failures."""

    def __init__(
        self,
        free: Callable[[int], None],
        fraction: float = FIRST_FRACTION,
        adapts: bool = True,
        keeps_order: bool = False,
    ) -> None:
        self.keeps_order = keeps_order  # of the tasks and positions that are not free, instead of their values
        self.free = free  # that many variables
        self.fraction = fraction
        self.adapts = adapts
        self.growth = FRACTION_LEAP
        self.gains = Gains(1.0)

    def record(self, gained: bool, exhausted: bool, work: int) -> None:
        self.gains.record(gained + KIND_OPTIMISM, work, KIND_MEMORY)
        if self.adapts and exhausted:
            grown = self.fraction * (FRACTION_GROWTH if gained else self.growth) + FRACTION_STEP
            self.fraction = min(grown, MOST_FRACTION)
        elif self.adapts:
            self.fraction /= FRACTION_SHRINKAGE
            self.growth = FRACTION_GROWTH


class Neighbourhoods:
    def __init__(self, search: Search, roots: list[int], kept_percent: int = 0) -> None:
        """With a percentage, this is the plain `relax_and_reconstruct`."""
        self.random = search.random
        self.encoder = search.encoder
        self.engine = search.encoder.engine
        self.skeleton = search.problem.skeleton
        self.roots = [root for root in dict.fromkeys(roots) if search.encoder.variables[root] > 0]
        self.places = {root: place for place, root in enumerate(self.roots)}
        variables = [search.encoder.variables[root] for root in self.roots]
        self.neighbourhood = own = Neighbourhood(variables, self.random.getrandbits(40))
        self.centre: Solution | None = None
        self.orders: KeptOrders | None = None
        self.timed: list[int] = []  # the places of the decisions whose order can be kept
        if kept_percent:
            self.kinds = [Kind(own.free_at_random, 1 - kept_percent / 100, adapts=False)]
            return
        frees = [own.free_at_random, self._free_in_graph, own.free_in_order, own.free_by_value]
        self.kinds = [Kind(free) for free in frees]
        orders = KeptOrders(search.encoder)
        timed = [place for place, variable in enumerate(variables) if index_of(variable) in orders.timed]
        if tuning.ORDER_NEIGHBOURHOODS and len(timed) > TIMED_PART * len(self.roots):
            self.orders, self.timed = orders, timed
            self.kinds += [Kind(free, keeps_order=True) for free in (own.free_at_random, own.free_by_value)]

    def draw(self, solution: Solution) -> tuple[Kind, list[Literal]]:
        """A kind, by its gains for its work, and the literals that keep the variables that it does not free."""
        neighbourhood = self.neighbourhood
        if solution is not self.centre:
            self.centre = solution
            neighbourhood.centre_on(solution.values)
        weights = [kind.gains.rate() ** KIND_POWER for kind in self.kinds]
        (kind,) = self.random.choices(self.kinds, weights)
        neighbourhood.begin()
        kind.free(max(round(kind.fraction * len(self.roots)), 2))
        literals: list[Literal] = []
        self.leave()
        if kind.keeps_order and self.orders:
            self.encoder.applied["neighbourhoods that keep orders"] += 1
            literals = self.orders.keep(solution.values, neighbourhood.free_indices())
            neighbourhood.free(self.timed)
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.NEIGHBOURHOOD_VARIABLE_WORK * len(self.roots))
        return kind, literals + neighbourhood.kept()

    def leave(self) -> None:
        """Only at the root."""
        if self.orders and self.engine.propagate():
            self.orders.drop()

    def _free_in_graph(self, count: int) -> None:
        centres = self.random.choices(self.roots, k=self.random.randint(1, MOST_CENTRES))
        found: list[int] = []
        for centre in centres:
            seed = self.random.getrandbits(40)
            found += self.skeleton.graph.surroundings(centre, self.roots, count // len(centres) + 1, seed)
        self.neighbourhood.free([self.places[root] for root in found])
        self.neighbourhood.free_at_random(count - len(found))
