"""The routes of a model as lists of places, and the nodes that look along their arcs."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fzn_backend.model.data import Term
from fzn_backend.specialists.forward.algebra import Algebra
from fzn_backend.specialists.forward.links import Array, Link
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering


class End(NamedTuple):
    """An input that names the other end of the arc out of a place, or else of the arc into it."""

    place: int
    is_successor: bool
    circuit: Ordering


class Lists:
    """There is one circuit for all the vehicles, or a subcircuit for each through the same places."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.circuits: list[Ordering] = []
        self.ends: dict[Node, End] = {}
        self.arrays: dict[tuple[object, ...], Array] = {}
        self.links: dict[tuple[Array, int], Operand] = {}

    def add(self, circuit: Ordering) -> None:
        self.circuits.append(circuit)
        self._note(circuit)

    def _note(self, circuit: Ordering) -> None:
        for is_successor, side in ((True, circuit.successors), (False, circuit.predecessors)):
            self.ends |= {node: End(place, is_successor, circuit) for place, node in enumerate(side)}

    def span_of(self, index: Operand, entries: list[Term]) -> slice | None:
        """The entries that the index can select, if it names a place and always selects one."""
        low, high = index.bounds()
        is_link = index.node in self.ends and index.scale == 1 and 1 <= low <= high <= len(entries)
        return slice(low - 1, high) if is_link else None

    def link(self, index: Node, key: object, entries: Callable[[], list[Operand]]) -> Operand:
        """The key is the same for the same entries."""
        place, is_successor, circuit = self.ends[index]
        if (array := self.arrays.get((key, is_successor, circuit))) is None:
            if not circuit.predecessors:
                circuit.predecessors = [self.algebra.new_input(index.low, index.high) for _ in circuit.labels]
                self._note(circuit)
            array = Array(entries(), [*(circuit.predecessors if is_successor else circuit.successors)])
            self.arrays[key, is_successor, circuit] = array
            self.algebra.add(array)
        if (array, place) not in self.links:
            self.links[array, place] = self.algebra.add(Link(array, index, place))
        return self.links[array, place]
