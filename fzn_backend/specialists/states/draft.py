"""A dynamic programme as nodes, before its states are laid out."""

from __future__ import annotations

from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Sum
from fzn_backend.specialists.states.layered import LayeredAlgebra
from fzn_backend.specialists.states.used_sets import UsedSet


class Draft:
    """Its cost is a sum, unless it is the maximum of some peaks."""

    def __init__(self) -> None:
        self.algebra = LayeredAlgebra()
        self.cost = Sum({})
        self.peaks: list[Operand] = []
        self.used: UsedSet | None = None  # if the first decision of each layer picks the next item of an order
        self.inputs: dict[Node, Node] = {}  # for each decision that copies an input of the model, that input
        self.origins: dict[Node, Node] = {}  # for some of its nodes, the node of the model that gives it its name
        self.postponed: set[Node] = set()  # the checks of the model that it leaves out until a path fails one
        self.wrapped: set[Node] = set()  # the postponed checks that would tie its last layers to its first

    def decode(self, values: list[int]) -> dict[Node, int]:
        """The values of the model's inputs, given those of its decisions."""
        raise NotImplementedError
