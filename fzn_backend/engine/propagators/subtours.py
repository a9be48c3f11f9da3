"""The nodes that are not their own successor form one cycle. For domains too large to encode.

Successors count from zero, and must also be all different. A path may not close while a node
outside it must be visited, and a closed cycle leaves all other nodes out. Its arcs explain both.

Source: Francis and Stuckey, "Explaining circuit propagation", Constraints 19(1), 2014.
Only the paper's check and prevent rules are here, and not its reasoning on strongly connected components.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Pair, Vector, opposite

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.propagators.value_filter import ValueFilter


class Subtours(ValueFilter):
    """A negative payload is -1 less a node of the closed cycle."""

    firsts: int  # cells: for the last node of each path its first, and -1 for other nodes
    lasts: int  # cells: for the first node of each path its last, and -1 for other nodes
    lengths: int  # cells: for the first node of each path, its arcs
    arcs: int  # a cell: the arcs of all paths
    stamps: Vector[int]
    stamp: int

    def __init__(self, engine: Engine, terms: list[Pair], visits_all: bool) -> None:
        super().__init__(engine, terms, True)
        self.visits_all = visits_all
        count = self.terms.size()
        self.stamps.resize(count)
        self.arcs = self.trail.add_cell(0)
        self.firsts, self.lasts, self.lengths = self.arcs + 1, self.arcs + 1 + count, self.arcs + 1 + 2 * count
        for cell in range(3 * count):
            self.trail.add_cell(cell % count if cell < 2 * count else 0)

    def propagate(self) -> bool:
        self.cost = 4
        for node in self.queue.changed[self.identifier]:
            if not self.trail.is_fixed(self.terms[node][0]):
                continue
            if not (self.skip_values(node) and self.link(node, self.least_value(node))):
                return False
        return True

    def link(self, tail: int, head: int) -> bool:
        first, last = self.trail.cells[self.firsts + tail], self.trail.cells[self.lasts + head]
        if tail == head or first < 0 or last < 0:  # no arc, a known one, or one that all_different will refuse
            return True
        self.trail.store(self.firsts + tail, -1)
        self.trail.store(self.lasts + head, -1)
        if first == head:
            return self.leave_out_others(head)
        length = self.trail.cells[self.lengths + first] + 1 + self.trail.cells[self.lengths + head]
        self.trail.store(self.firsts + last, first)
        self.trail.store(self.lasts + first, last)
        self.trail.store(self.lengths + first, length)
        self.trail.store(self.arcs, self.trail.cells[self.arcs] + 1)
        return not self.is_ruled_out(last, first) or self.remove_value(last, first)

    def leave_out_others(self, member: int) -> bool:
        self.stamp += 1
        self.cost += self.terms.size()
        while self.stamps[member] != self.stamp:
            self.stamps[member] = self.stamp
            member = self.least_value(member)
        for node in range(self.terms.size()):
            variable, loop = self.terms[node][0], node - self.terms[node][1]
            if self.stamps[node] == self.stamp:
                continue
            if not (self.infer((variable, loop), -1 - member) and self.infer((opposite(variable), -loop), -1 - member)):
                return False
        return True

    def is_ruled_out(self, index: int, value: int) -> bool:
        if value == index or self.trail.cells[self.firsts + index] != value:
            return False
        most = self.terms.size() - 1 if self.visits_all else self.trail.cells[self.arcs]
        return self.trail.cells[self.lengths + value] < most

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        if payload >= 0:
            ValueFilter.explain(self, explanation, literal, payload)
        else:
            variable, offset = self.terms[-1 - payload]
            explanation.add_fixed(variable)
            self.explain_path(explanation, explanation.lower(variable) + offset, -1 - payload)

    def explain_path(self, explanation: Explanation, first: int, last: int) -> None:
        self.stamp += 1
        self.stamps[last] = self.stamp
        while first != last:
            self.stamps[first] = self.stamp
            explanation.add_fixed(self.terms[first][0])
            first = explanation.lower(self.terms[first][0]) + self.terms[first][1]

    def explain_value(self, explanation: Explanation, index: int, value: int) -> None:
        self.explain_path(explanation, value, index)
        if not self.visits_all:
            self.explain_outsider(explanation)

    def explain_outsider(self, explanation: Explanation) -> None:
        """Add that some node off the path just explained is not its own successor."""
        for node in range(self.terms.size()):
            variable, loop = self.terms[node][0], node - self.terms[node][1]
            away = (variable, loop + 1) if explanation.held((variable, loop + 1)) else (opposite(variable), 1 - loop)
            if self.stamps[node] != self.stamp and explanation.held(away):
                explanation.add(away)
                break
