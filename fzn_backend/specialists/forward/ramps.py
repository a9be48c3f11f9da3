"""The node that fusion makes of a sum and whatever simple function is applied to it.

Its total is kept up to date by its sources. While that total is at most zero, the node sleeps.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, high_half, low_half, narrow, widen
from cython.cimports.fzn_backend.specialists.forward.records import (
    AWAKE,
    NODE_CELLS,
    TOTAL,
    Addend,
    Read,
    Shape,
    result_by,
)

from fzn_backend.specialists.forward.cells import Cells
from fzn_backend.specialists.forward.formulas import ABSOLUTE, HINGE, IS_ZERO, STEP, Formula
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.terms import Terms

PASSED_AMOUNTS = 64  # In the search for a culprit, at most this many amounts are passed over.


class Ramp(Node):
    """It stands in for a node, and has its number. Its total is the terms times `turn`, plus a constant."""

    count: int  # of the reads that are multiples; each of the others has its value for an offset

    def __init__(self, node: Node, terms: Terms, formula: Formula, is_read: bool) -> None:
        self.operands, self.held, self.terms = [], terms.sources(), terms
        self.number, self.low, self.high, self.least, self.most = (
            node.number,
            node.low,
            node.high,
            node.least,
            node.most,
        )
        self.unit, self.passes_distance, self.is_priced = node.unit, node.passes_distance, node.is_priced
        least, most = terms.span()
        if formula.kind == STEP:  # It sleeps on the side that it must keep to, or else on the wider one.
            if self.low == 1 or (self.high == 1 and most + 1 > -least):
                self.bend(-1, 0, Shape(False, -1, 1, 1))
            else:
                self.bend(1, 1, Shape(False, 1, 1, 0))
        elif formula.kind == IS_ZERO:
            if least >= 0 or most <= 0:
                self.bend(1 if least >= 0 else -1, 0, Shape(False, -1, 1, 1))
            else:
                self.bend(1, AWAKE, Shape(True, -1, 1, 1))
        elif formula.kind == HINGE:
            self.bend(1, 0, Shape(False, 1, LARGEST, formula.offset))
        elif formula.kind == ABSOLUTE:
            self.bend(1, AWAKE, Shape(True, 1, LARGEST, 0))
        elif not is_read and most <= self.high:
            self.bend(-1, max(self.low, least), Shape(False, -1, LARGEST, max(self.low, least)))
        elif not is_read and least >= self.low:
            self.bend(1, -self.high, Shape(False, 1, LARGEST, self.high))
        else:
            self.bend(1, 1 - least, Shape(False, 1, LARGEST, least - 1))

    def bend(self, turn: int, shift: int, shape: Shape) -> None:
        self.turn, self.constant, self.shape = turn, turn * self.terms.constant + shift, shape

    def sources(self) -> list[Node]:
        return self.held

    def attach(self, cells: Cells) -> None:
        self.cells, self.cell = cells, NODE_CELLS * self.number
        self.cells.values[self.cell] = self.low

    def subscribe(self) -> None:
        source: Node
        for source, slope in self.terms.slopes.items():
            if slope:
                self.reads.push_back(Read(source.cell, self.turn * slope, 0))
                source.sums.push_back(Addend(self.cell + TOTAL, self.rank, self.reads.back().scale))
        self.count = self.reads.size()
        for amount in self.terms.amounts:
            source = self.terms.bases[high_half(amount[0])]
            if amount[1]:
                self.reads.push_back(Read(source.cell, self.turn * amount[1], source.low + low_half(amount[0])))
                source.value_sums.push_back(Addend(self.cell + TOTAL, self.rank, self.reads.back().scale))
                source.summed_values.push_back(self.reads.back().offset)
        self.effort = 1 + min(self.reads.size() - self.count, PASSED_AMOUNTS) // 16  # of finding a culprit

    def reset(self) -> None:
        total, values = self.constant, self.cells.values.data()
        for place in range(self.reads.size()):
            read = self.reads[place]
            total += read.scale * (values[read.cell] if place < self.count else values[read.cell] == read.offset)
        values[self.cell + TOTAL] = total

    def compute(self) -> int:
        return result_by(self.shape, self.cells.values[self.cell + TOTAL])

    def pull(self, direction: int) -> int:
        """How far its total should move, for the result to move so far."""
        is_mirrored = self.shape.is_folded and self.cells.values[self.cell + TOTAL] < AWAKE
        return -self.shape.sign * direction if is_mirrored else self.shape.sign * direction

    def culprit(self, direction: int, chance: int) -> int:
        """An amount is passed over if it already is as it should be."""
        size, pull = self.reads.size(), self.pull(direction)
        place = (chance >> 2) % (1 + (size - 1 >> 2 * (chance & 3)) if self.is_priced else size)
        for _ in range(min(size, PASSED_AMOUNTS)):
            if place < self.count or not pull:
                break
            is_counted = self.cells.values[self.reads[place].cell] == self.reads[place].offset
            if is_counted != ((self.reads[place].scale > 0) == (pull > 0)):
                break
            place = place + 1 if place + 1 < size else 0
        return place

    def distance_for(self, place: int, distance: int) -> int:
        read, pull = self.reads[place], max(min(self.pull(distance), LARGEST), -LARGEST)
        if place >= self.count:
            return narrow(widen(read.offset) - self.cells.values[read.cell])
        return Node.distance_for(self, place, pull)
