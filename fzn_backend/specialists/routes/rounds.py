"""The rounds of local search for a model whose routes are lists."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.model.data import Term
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.cooling import ANNEALING, ROUND_GROWTH
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.moves import Moves
from fzn_backend.specialists.local_search.rounds import Rounds
from fzn_backend.specialists.routes.orientation import choose_layout
from fzn_backend.specialists.routes.route_moves import RouteMoves
from fzn_backend.specialists.routes.survey import Survey
from fzn_backend.specialists.routes.sweep import Sweep

COMPLETING_WORK = 10_000  # Ejections get this much work for each pair of items to find a place for all.
# A rebuild often ends near where it began, so its rounds are hotter than those of small moves, and always double.
ROUTING = ANNEALING._replace(first_rate=0.3, last_rate=0.005, fruitless_growth=ROUND_GROWTH, quench=1)


class RouteRounds(Rounds):
    def _orders(self, dice: Dice) -> list[Moves]:
        model = self.model
        sweep = Sweep(model)
        sweep.arrange(choose_layout(model, sweep))
        summaries = Survey(model, sweep).summarise()
        sweep.clear()
        self.routes = RouteMoves(model, self.balance, dice, sweep, summaries)
        self.order_cells += self.routes.state_cells()
        self.completing = COMPLETING_WORK * summaries.items**2  # the work that is left for that
        families = [self.routes, *super()._orders(dice)]
        self.styles = [ROUTING]
        return families

    def run(self, work: int) -> bool:
        return self._complete(work) and super().run(work)

    def replan(self, value_of: Callable[[Term], int]) -> None:
        super().replan(value_of)
        values = self.model.input_values(value_of)
        self.routes.replan(lambda node: values.get(node, node.low))
        self._complete(COMPLETING_WORK * self.routes.size)

    def _complete(self, work: int) -> bool:
        """Returns whether the first plan has all its items."""
        if self.completing > 0:
            self.completing -= work
            if not self.routes.complete(work, self.completing <= 0):
                return False
            self.completing = 0
            self.walk.accept()
        return True

    def _load(self, value: Callable[[Node], int]) -> None:
        super()._load(value)
        self.routes.load(value)
        self.completing = 0
