"""The best solution that local search knows, as a state of the graph that it can go back to."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, Read

from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.model import ForwardModel


class Best:
    inputs: Vector[int]
    order_cells: Vector[int]
    values: Vector[int]  # of the inputs, and then of the cells of the orders
    reached: int  # the least cost of the solutions that the walk has been at, since that was last cleared

    def __init__(self, model: ForwardModel, order_cells: list[int]) -> None:
        self.graph = model.graph
        self.cells = self.graph.cells
        self.inputs = [node.number for node in self.graph.ordered if isinstance(node, Input)]
        self.order_cells = order_cells
        self.model_cost = Read(NODE_CELLS * model.cost.node.number, model.cost.scale, model.cost.offset)
        self.goal = model.goal.node.number if model.goal else 0
        self.least, self.most = model.cost.bounds()
        self.cost = self.reached = LARGEST + 1

    def exists(self) -> bool:
        return self.cost <= LARGEST

    def present_cost(self) -> int:
        return self.model_cost.scale * self.cells.values[self.model_cost.cell] + self.model_cost.offset

    def record(self, cost: int) -> None:
        """Take the present state of the graph as the best."""
        self.cost = cost
        self.values.clear()
        for number in self.inputs:
            self.values.push_back(self.cells.values[NODE_CELLS * number])
        for cell in self.order_cells:
            self.values.push_back(self.cells.values[cell])
        self.graph.work += self.values.size() >> 2

    def assume(self) -> None:
        """Go back to the best state, by a move that is still to be committed or reverted."""
        for place in range(self.inputs.size()):
            self.graph.restore(self.inputs[place], self.values[place])
        for place in range(self.order_cells.size()):
            self.cells.put(self.order_cells[place], self.values[self.inputs.size() + place])
        self.graph.propagate()

    def aim(self) -> None:
        """If the cost is held to a goal, set that just below the best cost."""
        if self.goal:
            self.graph.assign(self.goal, max(min(self.cost - 1, self.most), self.least))
