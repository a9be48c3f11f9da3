"""Measures the tables of a recurrence, by letting the graph's own nodes compute them for each item or pair of items."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, Read

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.cones import ancestry
from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.recurrence import LocalTable, Recurrence


class LocalTables:
    """Tables that read the same positions are interleaved, so that a step finds its entries side by side."""

    entries: Vector[int]
    layouts: dict[int, tuple[int, int, int]]  # of each table: its start, and its strides for the last item and this one
    saved: Vector[int]
    cone: Vector[int]  # the ranks of the nodes to compute
    addends: Vector[Read]  # with the number of its column for an offset

    # Inlined in the .pxd.
    compute_rank: Callable[[int], None]

    def __init__(self, graph: Graph, recurrence: Recurrence) -> None:
        self.graph, self.ordering, self.layouts = graph, recurrence.ordering, {}
        groups: dict[frozenset[int], dict[int, LocalTable]] = {}
        for number, table in recurrence.tables.values():
            groups.setdefault(table.reads, {})[number] = table
        self.saved.copy_from(self.graph.cells.values)
        for reads, tables in groups.items():
            self.measure(sorted(reads), tables)
        self.graph.cells.values.copy_from(self.saved)

    def measure(self, positions: list[int], tables: dict[int, LocalTable]) -> None:
        strides = {at: len(tables) * self.ordering.size() ** power for power, at in enumerate(reversed(positions))}
        self.addends.clear()
        for column, (number, (addends, position, _)) in enumerate(tables.items()):
            self.layouts[number] = self.entries.size() + column, strides.get(position - 1, 0), strides.get(position, 0)
            for weight, node in addends:
                self.addends.push_back(Read(NODE_CELLS * node.number, weight, column))
        cone = ancestry([node for table in tables.values() for _, node in table.addends], _is_fixed)
        self.cone = sorted([self.graph.ranks[node.number] for node in cone])
        slots = [self.ordering.slots[at] for at in positions]
        for count, labels in enumerate(product(self.ordering.labels, repeat=len(slots))):
            if count % 256 == 0:
                spend(32 + len(cone))
            for slot, label in zip(slots, labels, strict=True):
                self.graph.cells.values[NODE_CELLS * slot.number] = label
            self.add_row(len(tables))

    def add_row(self, width: int) -> None:
        for rank in self.cone:
            self.compute_rank(rank)
        start = self.entries.size()
        self.entries.resize(start + width)
        for addend in self.addends:
            self.entries[start + addend.offset] += addend.scale * self.graph.cells.values[addend.cell]

    def compute(self, node: Node) -> None:
        node.reset()
        self.graph.cells.values[node.cell] = max(min(node.compute(), node.high), node.low)


def _is_fixed(node: Node) -> bool:
    return node.low == node.high
