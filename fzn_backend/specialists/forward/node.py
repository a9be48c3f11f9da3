"""What every node of the graph is: a function of its operands, held within bounds."""

from __future__ import annotations

from typing import NamedTuple

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, Addend, Listener, Read

from fzn_backend.model.integer_set import LIMIT
from fzn_backend.specialists.forward.cells import Cells


class Operand(NamedTuple):
    """The value of a node, times the scale, plus the offset."""

    scale: int
    node: Node
    offset: int = 0

    def bounds(self) -> tuple[int, int]:
        scale, node, offset = self
        first, second = scale * node.low + offset, scale * node.high + offset
        return (first, second) if scale >= 0 else (second, first)

    def value_if_fixed(self) -> int | None:
        return self.scale * self.node.low + self.offset if self.node.low == self.node.high else None

    def scaled(self, scale: int, offset: int = 0) -> Operand:
        return Operand(scale * self.scale, self.node, scale * self.offset + offset)

    def negation(self) -> Operand:
        return self.scaled(-1, 1)


class Node:
    """A result outside `low..high` is clamped, and the distance is the node's violation.

    So a constraint is a node whose bounds are narrower than its results, and no value ever leaves its domain.
    """

    is_monotone = False  # whether it never falls when an operand rises
    number: int  # in the order in which the nodes were made, until they are fused
    cell: int
    rank: int  # in the order of evaluation
    effort: int  # the work of computing it and of telling its listeners
    reads: Vector[Read]  # its operands, and then any selector
    readers: Vector[Listener]  # each is woken only while its cell holds its number
    sums: Vector[Addend]  # each counts its weight times this node's value
    value_sums: Vector[Addend]  # each counts its weight while this node has the value that stands in the next
    summed_values: Vector[int]
    tallies: Vector[Listener]  # each counts a value v in its cell plus v times its number
    links: Vector[Listener]  # each has a cell whose value, plus its number, is the cell that names the link to wake
    value_readers: Vector[Vector[int]]  # for each value from `low` on, the ranks to wake when it comes or goes
    held: list[Node]  # its selector; Python frees a long chain without recursion only if it runs through lists
    unit: float  # a small violation
    is_priced: bool  # whether the operands that are cheapest to move come first
    is_follower: bool  # whether it is an input that follows an operand

    def __init__(self, operands: list[Operand], least: int, most: int) -> None:
        """The results lie within `least..most`."""
        self.operands = operands
        self.least, self.most = max(min(least, LIMIT + 1), -LIMIT - 1), min(max(most, -LIMIT - 1), LIMIT + 1)
        self.low, self.high = max(min(least, LIMIT), -LIMIT), min(max(most, -LIMIT), LIMIT)
        self.unit, self.passes_distance = 1.0, self.is_monotone

    def selector(self) -> Node | None:
        """A further node that it reads, whose value decides which operands count."""
        return self.held[0] if self.held else None

    def sources(self) -> list[Node]:
        nodes, selector = [operand[1] for operand in self.operands], self.selector()
        return nodes if selector is None else [*nodes, selector]

    def can_fail(self) -> bool:
        return self.least < self.low or self.most > self.high

    def attach(self, cells: Cells) -> None:
        """It leaves any graph that it was a part of."""
        self.cells, self.cell = cells, NODE_CELLS * self.number
        self.reads.clear()
        self.readers.clear()
        self.sums.clear()
        self.value_sums.clear()
        self.summed_values.clear()
        self.tallies.clear()
        self.value_readers.clear()
        for scale, node, offset in self.operands:
            self.reads.push_back(Read(NODE_CELLS * node.number, scale, offset))
        self.effort = 2 + self.reads.size() // 4
        if selector := self.selector():
            self.reads.push_back(Read(NODE_CELLS * selector.number, 1, 0))
        self.cells.values[self.cell] = self.low

    def subscribe(self) -> None:
        for operand in self.operands:
            source: Node = operand[1]
            source.readers.push_back(Listener(self.rank, 0, 0))

    def take_listeners(self, other: Node) -> bool:
        """Of the node that it stands in for, or of itself. Returns whether there are any."""
        if other is not self:
            self.readers.copy_from(other.readers)
            self.tallies.copy_from(other.tallies)
            self.links.copy_from(other.links)
            self.value_readers.copy_from(other.value_readers)
        return not (self.readers.empty() and self.tallies.empty() and self.links.empty() and self.value_readers.empty())

    def reset(self) -> None:
        """Work out afresh whatever the changes of its operands keep up to date."""

    def read(self, place: int) -> int:
        return self.reads[place].scale * self.cells.values[self.reads[place].cell] + self.reads[place].offset

    def compute(self) -> int:
        """The result, or a number beyond all domains."""
        return self.low

    def culprit(self, direction: int, chance: int) -> int:
        """The place of a read that may keep it from moving in the direction of that sign. `chance` is random."""
        return chance % self.reads.size()

    def distance_for(self, place: int, distance: int) -> int:
        """How far that read's node should move, for this one to move by the distance. It is 0 if that is not known."""
        scale = self.reads[place].scale
        if not self.passes_distance or not distance:
            return 0
        size = 1 + (max(distance, -distance) - 1) // max(scale, -scale)
        return size if (distance > 0) == (scale > 0) else -size
