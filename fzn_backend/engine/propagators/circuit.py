"""The nodes that are not their own successor form one cycle. Successors must also be all different.

A path may not close while some node outside it must be visited; its arcs explain that. A node
that cannot reach, or be reached from, one that must be visited stays out, because every arc
across the cut is false. A closed cycle is such a cut.

Source: Francis and Stuckey, "Explaining circuit propagation", Constraints 19(1), 2014.
Here a search forwards and one backwards from a root stand in for the paper's scc algorithm, so its rules that prune or
fix arcs between subtrees are left out.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LATE,
    UNTAGGED,
    Literal,
    Pair,
    Vector,
    negated,
    opposite,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class Circuit(Propagator):
    literals: Vector[Literal]
    loops: Vector[Literal]  # for each node, that it is left out
    arcs: Vector[Vector[Pair]]  # (neighbour, index of the literal): at 2n leaving n, at 2n + 1 entering it
    chosen: Vector[int]  # scratch: for each node, the place of its true arc, or -1
    entered: Vector[int]
    members: Vector[int]
    stamps: Vector[int]
    stamp: int
    rotation: int  # varies the root, so that different cuts are found

    def __init__(self, engine: Engine, arcs: list[tuple[int, int, Literal]], loops: list[Literal]) -> None:
        super().__init__(engine.queue, LATE, 8 + len(arcs))
        self.loops = loops
        self.count = self.loops.size()
        self.arcs.resize(2 * self.count)
        self.stamps.resize(self.count)
        for tail, head, literal in arcs:
            self.arcs[2 * tail].push_back((head, self.literals.size()))
            self.arcs[2 * head + 1].push_back((tail, self.literals.size()))
            self.literals.push_back(literal)
            self.watch_both(variable_of(self.literals.back()), UNTAGGED)
        for loop in self.loops:
            self.watch(opposite(variable_of(loop)), UNTAGGED)

    def propagate(self) -> bool:
        before = self.trail.entries.size()
        if not self.keep_paths_open():
            return False
        self.stamp += 1
        self.rotation += 1
        root = self.find_required(self.rotation)
        if root < 0 or self.trail.entries.size() > before:
            return True
        return self.drop_unreached(root, 0) and self.drop_unreached(root, 1)

    def keep_paths_open(self) -> bool:
        self.chosen.assign(self.count, -1)
        self.entered.assign(self.count, 0)
        for node in range(self.count):
            for place in range(self.arcs[2 * node].size()):
                head, literal = self.arcs[2 * node][place]
                if self.trail.holds(self.literals[literal]):
                    self.chosen[node], self.entered[head] = place, 1
                    break
        for node in range(self.count):
            if self.chosen[node] >= 0 and not self.entered[node] and not self.keep_open(node):
                return False
        return True

    def keep_open(self, head: int) -> bool:
        self.stamp += 1
        self.members.clear()
        tail = head
        while self.chosen[tail] >= 0 and self.stamps[tail] != self.stamp:
            self.stamps[tail] = self.stamp
            tail, literal = self.arcs[2 * tail][self.chosen[tail]]
            self.members.push_back(literal)
        self.stamps[tail] = self.stamp
        for arc in self.arcs[2 * tail]:
            if arc[0] != head or self.trail.is_false(self.literals[arc[1]]):
                continue
            outside = self.find_required(head)
            if outside >= 0:
                self.trail.because(negated(self.loops[outside]))
                for literal in self.members:
                    self.trail.because(self.literals[literal])
                return self.trail.conclude(negated(self.literals[arc[1]]))
        return True

    def find_required(self, start: int) -> int:
        """An unstamped node that must be visited, or -1."""
        for step in range(self.count):
            node = (start + step) % self.count
            if self.stamps[node] != self.stamp and self.trail.is_false(self.loops[node]):
                return node
        return -1

    def drop_unreached(self, root: int, side: int) -> bool:
        self.stamp += 1
        self.stamps[root] = self.stamp
        self.members.assign(1, root)
        done = 0
        while done < self.members.size() < self.count:
            for arc in self.arcs[2 * self.members[done] + side]:
                if self.stamps[arc[0]] != self.stamp and not self.trail.is_false(self.literals[arc[1]]):
                    self.stamps[arc[0]] = self.stamp
                    self.members.push_back(arc[0])
            done += 1
        for node in range(self.count):
            if self.stamps[node] == self.stamp or self.trail.holds(self.loops[node]):
                continue
            self.trail.because(negated(self.loops[root]))
            for member in self.members:
                for arc in self.arcs[2 * member + side]:
                    if self.stamps[arc[0]] != self.stamp:
                        self.trail.because(negated(self.literals[arc[1]]))
            if not self.trail.conclude(self.loops[node]):
                return False
        return True
