"""What local search minimises: the cost, plus a price times the weighted violations.

The price rises while anything is violated and falls otherwise, so the walk keeps near the edge of the solutions.
A violation that lasts gets heavier than the others.

Source: Morris, "The breakout method for escaping from local minima", AAAI 1993. There the weights grow by
adding, and without a limit.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector, narrow, widen
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS

from fzn_backend.specialists.forward.model import ForwardModel

MOST_WEIGHT = 1000.0  # No violation is more than this many times as heavy as another.
SAVING_MEMORY = 0.99  # Each move that is kept leaves this part of the greatest saving so far.
PRICE_RISE = 0.005  # A weighing raises the price of violations by this part if there are too many.
PRICE_FALL = 0.005  # A weighing lowers the price of violations by this part if there are not too many.


class Balance:
    heavy: Vector[int]  # the nodes whose weight is above 1
    tolerance: float  # the price falls while at most this many nodes are violated
    weight_step: float
    start: int  # the value of the cost's node before the move in hand
    guidance: float  # what that move adds beside the cost, where the cost alone says little of progress
    has_been_feasible: bool
    saving: float  # the most that a recent move has taken off the cost
    standing: float  # roughly, the weighted violations before that move

    def __init__(self, model: ForwardModel) -> None:
        """A cost that is held to a goal counts only through the goal's violations."""
        scale, node, _ = model.cost
        self.graph, self.cost_cell = model.graph, NODE_CELLS * node.number
        self.cells = self.graph.cells
        self.slope = 0 if model.goal or node.low == node.high else scale
        self.price = 1.0

    def begin(self, strictness: float) -> None:
        """Start a move. What it adds to the violations counts `strictness` times."""
        self.start, self.strictness, self.guidance = self.cells.values[self.cost_cell], strictness, 0.0

    def cost_change(self) -> float:
        return self.slope * narrow(widen(self.cells.values[self.cost_cell]) - self.start)

    def excess(self) -> float:
        """How much worse the move in hand has made things."""
        strictness = self.strictness if self.graph.penalty > 0 else 1.0
        return self.cost_change() + self.guidance + self.price * self.graph.penalty * strictness

    def shows_heat(self) -> bool:
        """Whether it is the temperature that decides on the move in hand, and not the price of violations.

        Until there has been a solution, the walk anneals the violations too.
        """
        return not (self.slope and self.has_been_feasible) or (
            self.graph.penalty <= 0 and self.cost_change() + self.guidance > 0
        )

    def relief(self) -> float:
        """The most that a move could gain by mending violations."""
        return self.price * self.standing

    def bearable(self, threshold: float) -> float:
        """A move whose penalty passes this is hopeless, unless it saves more than the recent ones have."""
        return self.standing + (threshold + self.saving - self.guidance) / self.price

    def commit(self) -> None:
        self.saving = max(SAVING_MEMORY * self.saving, -self.cost_change())
        self.standing = self.standing + self.graph.penalty if self.graph.violations() else 0.0
        self.has_been_feasible = self.has_been_feasible or not self.graph.violations()
        self.graph.commit()

    def weigh(self, least_price: float) -> None:
        if self.slope:
            self.price *= 1 + PRICE_RISE if self.graph.violations() > self.tolerance else 1 - PRICE_FALL
            self.price = min(max(self.price, least_price, 1e-9), 1e30)
        weights, heaviest = self.graph.weights.data(), 0.0
        for number in self.graph.violated:
            if weights[number] == 1:
                self.heavy.push_back(number)
            weights[number] *= 1 + self.weight_step
            heaviest = max(heaviest, weights[number])
        if heaviest > MOST_WEIGHT:
            self.lighten(MOST_WEIGHT / heaviest / 1.25)
        self.standing = 0.0
        for number in self.graph.violated:
            self.standing += self.graph.penalty_at(number)
        self.graph.work += self.graph.violated.size()

    def lighten(self, factor: float) -> None:
        """Scale the weights down and the price up. No weight falls below 1, so the oldest history is forgotten."""
        weights, kept = self.graph.weights.data(), 0
        for number in self.heavy:
            weights[number] = max(factor * weights[number], 1.0)
            if weights[number] > 1:
                self.heavy[kept] = number
                kept += 1
        self.graph.work += self.heavy.size() >> 1
        self.heavy.resize(kept)
        self.price /= factor if self.slope else 1.0
