"""The local constraints on the same few decisions, as one reduced decision diagram.

A state then holds only a node of the diagram. That forgets whatever makes no difference to those constraints, and
fails as soon as they cannot be met.

Source: Bryant, "Graph-based algorithms for Boolean function manipulation", IEEE Transactions on Computers 35(8), 1986.
"""

from __future__ import annotations

from functools import lru_cache

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.algebra import sum_of
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Lookup
from fzn_backend.specialists.states.layered import LayeredAlgebra


@lru_cache(maxsize=256)
def _transitions(truths: tuple[bool, ...], sizes: tuple[int, ...]) -> list[list[int]]:
    """For each decision, a table of the next node, or -1, by the present node and the value."""
    targets, tables = [0 if truth else -1 for truth in truths], []
    for size in reversed(sizes):
        rows = [tuple(targets[first : first + size]) for first in range(0, len(targets), size)]
        live = [row for row in dict.fromkeys(rows) if max(row) >= 0]
        numbers = {row: number for number, row in enumerate(live)}
        tables.append([target for row in numbers for target in row] or [-1] * size)
        targets = [numbers.get(row, -1) for row in rows]
    return tables[::-1]


def add_diagram(algebra: LayeredAlgebra, decisions: list[Node], truths: list[bool]) -> None:
    """The decisions are in their order, and the truths are for all their values, with the last changing fastest."""
    spend(1 + len(truths) // 32)
    sizes = tuple(node.high - node.low + 1 for node in decisions)
    state = algebra.constant(0)
    for node, size, table in zip(decisions, sizes, _transitions(tuple(truths), sizes), strict=True):
        subscript = sum_of([(size, state), (1, Operand(1, node))], -node.low)
        state = algebra.clamped(Lookup(subscript, algebra.table(table)), 0, max(*table, 0))
        algebra.descriptions[state.node] = "the progress of a local constraint"
