"""The kinds of neighbourhood: which variables of a solution to set free, and how many."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import index_of
from fzn_backend.engine.search.neighbourhood import Neighbourhood
from fzn_backend.lp.simplex.program import Program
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
LONG_ROW = 10  # A row with at least this many switches joins parts of the model.
AGREEMENT = 0.1  # RINS may keep a variable if its value in the relaxation is within this of the incumbent's.


class Kind:
    """A way to choose the free variables. It frees more when a repair exhausts them, and fewer when it cannot."""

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


def draw_kind(kinds: list[Kind], random: Random) -> Kind:
    """By their gains for their work."""
    return random.choices(kinds, [kind.gains.rate() ** KIND_POWER for kind in kinds])[0]


class Neighbourhoods:
    """Over these variables of the kernel. A subclass gives it its kinds."""

    def __init__(self, search: Search, variables: list[int]) -> None:
        self.random, self.encoder, self.engine = search.random, search.encoder, search.encoder.engine
        self.variables = variables
        self.neighbourhood = Neighbourhood(variables, self.random.getrandbits(40))
        self.centre: list[int] = []  # the values of the solution
        self.kinds: list[Kind] = []

    def draw(self, solution: Solution) -> tuple[Kind, list[Literal]]:
        """A kind, and the literals that keep the variables that it does not free."""
        if solution.values is not self.centre:
            self.centre = solution.values
            self.neighbourhood.centre_on(self.centre)
        kind = draw_kind(self.kinds, self.random)
        self.neighbourhood.begin()
        kind.free(max(round(kind.fraction * len(self.variables)), 2))
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.NEIGHBOURHOOD_VARIABLE_WORK * len(self.variables))
        return kind, self.kept(kind)

    def kept(self, kind: Kind) -> list[Literal]:
        return self.neighbourhood.kept()

    def leave(self) -> None:
        """Only at the root."""


class InducedNeighbourhoods(Neighbourhoods):
    """RINS: it frees the integers in which the solution differs from that of a relaxation, and some others.

    Source: Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions", 2005.
    """

    def __init__(self, search: Search, program: Program) -> None:
        self.columns = {
            variable: column
            for column, (variable, is_real) in enumerate(zip(program.variables, program.is_real, strict=False))
            if index_of(variable) < search.encoder.posted_variables
            and not (is_real or search.encoder.engine.is_extension(variable))
        }
        switches = self._switches(search) if search.problem.is_nearly_linear else {}
        if keeps_switches := len(switches) > 1:  # the relaxation gives the quantities
            self.columns = switches
        super().__init__(search, list(self.columns))
        self.program, self.model_rows = program, len(program.ranges)
        self.rows: list[list[int]] = []  # the places in each long one
        self.guide: list[float] = []  # the relaxation's solution, by column
        self.kinds = [Kind(self._free_differing)]
        if keeps_switches:
            self.kinds += map(Kind, [self.neighbourhood.free_in_order, self._free_in_rows])

    def _switches(self, search: Search) -> dict[int, int]:
        return {item: column for item, column in self.columns.items() if search.encoder.engine.count_values(item) == 2}

    def _free_in_rows(self, count: int) -> None:
        """Those of a few long rows that follow each other, such as the capacities of some periods."""
        if not self.rows:
            places = {column: place for place, column in enumerate(self.columns.values())}
            rows = (
                [places[column] for _, column in row if column in places]
                for row in self.program.rows[1 : self.model_rows]
            )
            self.rows = [row for row in rows if len(row) >= LONG_ROW] or [[]]
        first, freed = self.random.randrange(len(self.rows)), set[int]()
        for row in self.rows[first : first + count] + self.rows[:first][-count:][::-1]:
            if len(freed) < count:
                freed.update(row)
        self.neighbourhood.free(list(freed))

    def _free_differing(self, count: int) -> None:
        gaps = [abs(self.guide[column] - self.centre[index_of(variable)]) for variable, column in self.columns.items()]
        self.neighbourhood.free([place for place, gap in enumerate(gaps) if not gap < AGREEMENT])
        self.neighbourhood.free_at_random(count)


class DecisionNeighbourhoods(Neighbourhoods):
    def __init__(self, search: Search, roots: list[int], kept_percent: int = 0) -> None:
        """With a percentage, this is the plain `relax_and_reconstruct`."""
        self.roots = [root for root in dict.fromkeys(roots) if search.encoder.variables[root] > 0]
        super().__init__(search, [search.encoder.variables[root] for root in self.roots])
        self.skeleton = search.problem.skeleton
        self.places = {root: place for place, root in enumerate(self.roots)}
        self.orders: KeptOrders | None = None
        self.timed: list[int] = []  # the places of the decisions whose order can be kept
        at_random, by_value = self.neighbourhood.free_at_random, self.neighbourhood.free_by_value
        if kept_percent:
            self.kinds = [Kind(at_random, 1 - kept_percent / 100, adapts=False)]
            return
        self.kinds = list(map(Kind, [at_random, self._free_in_graph, self.neighbourhood.free_in_order, by_value]))
        orders = KeptOrders(search.encoder)
        timed = [place for place, variable in enumerate(self.variables) if index_of(variable) in orders.timed]
        if tuning.ORDER_NEIGHBOURHOODS and len(timed) > TIMED_PART * len(self.roots):
            self.orders, self.timed = orders, timed
            self.kinds += [Kind(at_random, keeps_order=True), Kind(by_value, keeps_order=True)]

    def kept(self, kind: Kind) -> list[Literal]:
        literals: list[Literal] = []
        self.leave()
        if kind.keeps_order and self.orders:
            self.encoder.applied["neighbourhoods that keep orders"] += 1
            literals = self.orders.keep(self.centre, self.neighbourhood.free_indices())
            self.neighbourhood.free(self.timed)
        return literals + self.neighbourhood.kept()

    def leave(self) -> None:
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
