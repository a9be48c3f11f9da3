"""The kinds of neighbourhood: which variables of a solution to set free, and how many."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend import tuning
from fzn_backend.kernel.signs import index_of, opposite
from fzn_backend.posting.encoder import Literal
from fzn_backend.sharing.state import Solution
from fzn_backend.strategies.kept_orders import KeptOrders
from fzn_backend.worker.interface import Search


class Kind:
    """It grows when it is exhausted, and shrinks when it runs out of failures."""

    def __init__(
        self,
        pick: Callable[[int, Solution], list[int]],
        fraction: float,
        adapts: bool = True,
        keeps_order: bool = False,
    ) -> None:
        self.keeps_order = keeps_order  # of the tasks and positions that are not free, instead of their values
        self.pick = pick  # that many variables
        self.fraction = fraction
        self.adapts = adapts
        self.growth = tuning.FRACTION_LEAP
        self.gains = 1.0
        self.work = 1.0

    def record(self, gained: bool, exhausted: bool, work: int) -> None:
        self.work = tuning.KIND_MEMORY * self.work + work + 1
        self.gains = tuning.KIND_MEMORY * self.gains + (1 if gained else 0) + tuning.KIND_OPTIMISM
        if self.adapts and exhausted:
            grown = self.fraction * (tuning.FRACTION_GROWTH if gained else self.growth) + tuning.FRACTION_STEP
            self.fraction = min(grown, tuning.MOST_FRACTION)
        elif self.adapts:
            self.fraction /= tuning.FRACTION_SHRINKAGE
            self.growth = tuning.FRACTION_GROWTH


class Neighbourhoods:
    def __init__(self, search: Search, roots: list[int], kept_percent: int = 0) -> None:
        """With a percentage, this is the plain `relax_and_reconstruct`."""
        self.random = search.random
        self.encoder = search.encoder
        self.engine = search.encoder.engine
        self.structure = search.problem.structure
        self.variables = {root: search.encoder.variables[root] for root in roots if search.encoder.variables[root] > 0}
        self.roots = list(self.variables)
        self.sides = {root: (own, opposite(own), index_of(own)) for root, own in self.variables.items()}
        self.orders: KeptOrders | None = None
        if kept_percent:
            self.kinds = [Kind(self._at_random, 1 - kept_percent / 100, adapts=False)]
        else:
            picks = [self._at_random, self._in_graph, self._in_order, self._by_value]
            self.kinds = [Kind(pick, tuning.FIRST_FRACTION) for pick in picks]
            orders = KeptOrders(search.encoder)
            timed = orders.timed.intersection(self.variables.values())
            if tuning.ORDER_NEIGHBOURHOODS and len(timed) > tuning.TIMED_PART * len(self.roots):
                self.orders = orders
                self.kinds += [
                    Kind(pick, tuning.FIRST_FRACTION, keeps_order=True) for pick in (self._at_random, self._by_value)
                ]

    def draw(self, solution: Solution) -> tuple[Kind, list[Literal]]:
        """A kind, by its gains for its work, and the literals that keep the variables that it does not free."""
        weights = [(kind.gains / kind.work) ** tuning.KIND_POWER for kind in self.kinds]
        (kind,) = self.random.choices(self.kinds, weights)
        free = set(kind.pick(max(round(kind.fraction * len(self.roots)), 2), solution))
        kept = [sides for root, sides in self.sides.items() if root not in free]
        literals: list[Literal] = []
        self.leave()
        if kind.keeps_order and self.orders:
            self.encoder.applied["neighbourhoods that keep orders"] += 1
            literals = self.orders.keep(solution.values, {self.variables[root] for root in free})
            kept = [sides for sides in kept if sides[0] not in self.orders.timed]
        self.random.shuffle(kept)
        for variable, minus, index in kept:
            value = solution.values[index]
            literals += (variable, value), (minus, -value)
        self.engine.add_effort(tuning.NEIGHBOURHOOD_WORK + tuning.NEIGHBOURHOOD_VARIABLE_WORK * len(self.roots))
        return kind, literals

    def leave(self) -> None:
        """Only at the root."""
        if self.orders and self.engine.propagate():
            self.orders.drop()

    def _at_random(self, count: int, _: Solution) -> list[int]:
        return self.random.sample(self.roots, count)

    def _in_graph(self, count: int, _: Solution) -> list[int]:
        found: list[int] = []
        centres = self.random.choices(self.roots, k=self.random.randint(1, tuning.MOST_CENTRES))
        for centre in centres:
            seed = self.random.getrandbits(40)
            found += self.structure.graph.surroundings(centre, self.roots, count // len(centres) + 1, seed)
        return found + self.random.sample(self.roots, max(count - len(found), 0))

    def _in_order(self, count: int, _: Solution) -> list[int]:
        return self._windows(self.roots, count)

    def _by_value(self, count: int, solution: Solution) -> list[int]:
        """Neighbours in value: the tasks of one period, say, or the items of a few bins."""
        shuffled = self.random.sample(self.roots, len(self.roots))
        return self._windows(sorted(shuffled, key=lambda root: solution.values[self.sides[root][2]]), count)

    def _windows(self, roots: list[int], count: int) -> list[int]:
        pieces = self.random.choice((1, 1, 2, 3))
        length = count // pieces + 1
        starts = [self.random.randrange(-length // 2, len(roots) - length // 2) for _ in range(pieces)]
        return [roots[place % len(roots)] for start in starts for place in range(start, start + length)]
