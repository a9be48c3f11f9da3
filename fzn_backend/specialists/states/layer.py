"""One layer of a dynamic programme. It unpacks a state, tries each decision, and packs the states that result."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector, packed
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, TOTAL, Read
from cython.cimports.fzn_backend.specialists.states.records import COST, FIRST_RESOURCE, LINK, Field, Stage

from fzn_backend.specialists.forward.cells import Cells
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.states.pool import Pool

MOST_EXPANSION_WORK = 1_000_000  # The search is given up if the children of one state take more work than this.


def cells_for(nodes: list[Node]) -> Cells:
    """The cells for all the nodes of an algebra, with the nodes attached to them."""
    cells = Cells()
    cells.allocate(NODE_CELLS * len(nodes))
    for node in nodes:
        node.attach(cells)
    return cells


class Layer:
    """A decision fails as soon as a node leaves its bounds."""

    stages: Vector[Stage]
    values: Vector[Vector[int]]  # to try at each stage
    loads: Vector[Field]
    stores: Vector[Field]
    carried: Vector[int]  # for each word of fields, the bits that a child takes from its parent
    parent: Vector[int]  # the words of the state in hand
    entry: int  # the entry of that state in the history
    ordinal: int  # how many children it has had so far
    wanted: int  # the only child to make, or -1
    deadline: int  # the work at which the rest of its children are given up
    is_overrun: bool  # whether that has happened

    # Inlined in the .pxd.
    borrow: Callable[[Node], None]
    holds_at: Callable[[int, Vector[int]], bool]

    def __init__(self, cells: Cells, step: Operand, is_maximum: bool) -> None:
        """A child's cost is the sum of its parent's and the step, or else their maximum."""
        self.cells, self.is_maximum, self.wanted = cells, is_maximum, -1
        self.step = Read(NODE_CELLS * step.node.number, step.scale, step.offset)
        self.inputs: list[Node] = []
        self.nodes: list[Node] = []

    def add_stage(self, decision: Node | None, nodes: list[Node]) -> None:
        """The first stage has no decision, and works out what follows from the state alone."""
        for node in nodes:
            self.borrow(node)
        self.nodes += nodes
        if decision:
            self.inputs.append(decision)
        self.stages.push_back(Stage(NODE_CELLS * decision.number if decision else TOTAL, len(self.nodes)))

    def add_field(self, node: Node, word: int, shift: int, sign: int, is_loaded: bool) -> None:
        """Have a node loaded from a state, or stored in it. The word counts from the first resource."""
        mask, offset = (1 << (node.high - node.low).bit_length()) - 1, node.low if sign > 0 else node.high
        field = Field(NODE_CELLS * node.number, FIRST_RESOURCE + word, shift, mask, sign, offset)
        if is_loaded:
            self.loads.push_back(field)
        else:
            self.stores.push_back(field)

    def expand(self, parents: Pool, first: int, entry: int, children: Pool, work: int) -> int:
        """Expand states from `first` on, for about this much work, and return the next. `entry` is state 0's."""
        end, state = children.work + work, first
        with cython.nogil:
            while state < parents.count and children.work < end:
                self.entry = entry + state
                self.expand_state(parents, state, children)
                state += 1
        return state

    def expand_state(self, parents: Pool, state: int, children: Pool) -> None:
        self.parent.resize(parents.state_size)
        for word in range(parents.state_size):
            self.parent[word] = parents.words[state * parents.state_size + word]
        values = self.cells.values.data()
        for field in self.loads:
            values[field.cell] = field.offset + field.sign * (self.parent[field.word] >> field.shift & field.mask)
        children.work += 1 + (self.loads.size() >> 2)
        self.ordinal, self.deadline = 0, children.work + MOST_EXPANSION_WORK if self.wanted < 0 else LARGEST
        if self.parent[COST] <= children.most and self.run(0, children):
            self.branch(1, children)

    def holds(self, node: Node, values: Vector[int]) -> bool:
        value = node.compute()
        if value < node.low or value > node.high:
            return False
        values[node.cell] = value
        return True

    def run(self, stage: int, children: Pool) -> bool:
        first = place = self.stages[stage - 1].end if stage else 0
        end, values = self.stages[stage].end, self.cells.values.data()
        while place < end and self.holds_at(place, values):
            place += 1
        children.work += 1 + (place - first >> 1)
        return place == end

    def branch(self, stage: int, children: Pool) -> bool:
        """Try each value of the decisions from this stage on. Returns whether to go on with the earlier stages."""
        if stage == self.stages.size():
            if self.wanted < 0 or self.wanted == self.ordinal:
                self.emit(children)
            self.ordinal += 1
            return self.ordinal != self.wanted + 1
        if children.work > self.deadline:
            children.drop(self.parent[COST])
            self.is_overrun = True
            return False
        for value in self.values[stage - 1]:
            self.cells.values[self.stages[stage].cell] = value
            if self.run(stage, children) and not self.branch(stage + 1, children):
                return False
        return True

    def emit(self, children: Pool) -> None:
        values = self.cells.values.data()
        step = self.step.scale * values[self.step.cell] + self.step.offset
        cost = max(self.parent[COST], step) if self.is_maximum else self.parent[COST] + step
        if children.admits(cost):
            first = children.append()
            words = children.words.data()
            words[first + COST], words[first + LINK] = cost, packed(self.entry, self.ordinal)
            for word in range(FIRST_RESOURCE, children.state_size):
                words[first + word] = self.parent[word] & self.carried[word - FIRST_RESOURCE]
            for field in self.stores:
                words[first + field.word] |= field.sign * (values[field.cell] - field.offset) << field.shift
            children.work += self.stores.size() >> 2
            children.settle()

    def replay(self, parents: Pool, ordinal: int, children: Pool) -> list[int]:
        """Make just that child of the only parent, and return the values of the inputs that lead to it."""
        children.open(1, 1)
        children.most, self.wanted = LARGEST, ordinal
        self.expand_state(parents, 0, children)
        self.wanted = -1
        return [self.cells.values[NODE_CELLS * node.number] for node in self.inputs]
