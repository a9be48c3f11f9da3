"""What local search minimises: the cost, plus a price times the weighted violations.

The price rises while anything is violated and falls otherwise, so the walk keeps near the edge of the solutions.
A violation that lasts gets heavier than the others, and its weight fades afterwards.

Source: Morris, "The breakout method for escaping from local minima", AAAI 1993, whose weights never fade.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.forward.records import NODE_CELLS
from cython.cimports.fzn_backend.kernel.native import Vector, narrow, widen

from fzn_backend import tuning
from fzn_backend.forward.model import ForwardModel

WEIGHT_MEMORY = tuning.WEIGHT_MEMORY
PRICE_RISE = tuning.PRICE_RISE
PRICE_FALL = tuning.PRICE_FALL


class Balance:
    heavy: Vector[int]  # the nodes whose weight is above 1
    tolerance: float  # the price falls while at most this many nodes are violated
    weight_step: float
    start: int  # the value of the cost's node before the move in hand
    standing: float  # about the weighted violations before it

    def __init__(self, model: ForwardModel) -> None:
        """A cost that is held to a goal counts only through the goal's violations."""
        scale, node, _ = model.cost
        self.graph, self.cost_cell = model.graph, NODE_CELLS * node.number
        self.cells = self.graph.cells
        self.slope = 0 if model.goal or node.low == node.high else scale
        self.price = 1.0

    def begin(self, strictness: float) -> None:
        """Before each move. What it adds to the violations counts that many times."""
        self.start, self.strictness = self.cells.values[self.cost_cell], strictness

    def excess(self) -> float:
        """How much worse the move in hand has made things."""
        change = narrow(widen(self.cells.values[self.cost_cell]) - self.start)
        return self.slope * change + self.price * self.graph.penalty * (
            self.strictness if self.graph.penalty > 0 else 1.0
        )

    def relief(self) -> float:
        """The most that a move could gain by mending violations."""
        return self.price * self.standing

    def commit(self) -> None:
        self.standing = self.standing + self.graph.penalty if self.graph.violations() else 0.0
        self.graph.commit()

    def weigh(self) -> None:
        if self.slope:
            self.price *= 1 + PRICE_RISE if self.graph.violations() > self.tolerance else 1 - PRICE_FALL
            self.price = min(max(self.price, 1e-3), 1e30)
        weights, kept = self.graph.weights.data(), 0
        for number in self.heavy:
            weights[number] = 1 + (weights[number] - 1) * WEIGHT_MEMORY
            if weights[number] > 1.001:
                self.heavy[kept] = number
                kept += 1
            else:
                weights[number] = 1
        self.heavy.resize(kept)
        self.standing = 0.0
        for number in self.graph.violated:
            if weights[number] == 1:
                self.heavy.push_back(number)
            weights[number] = min(weights[number] * (1 + self.weight_step), 1e9)
            self.standing += self.graph.penalty_at(number)
        self.graph.work += self.graph.violated.size() + (self.heavy.size() >> 2)
