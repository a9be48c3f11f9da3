"""The nodes that are not their own successor form one cycle. Successors must also be all different.

A path may not close while some node outside it must be visited; its arcs explain that. A node
that cannot reach, or be reached from, one that must be visited stays out, because every arc
across the cut is false. A closed cycle is such a cut.

Source: Francis and Stuckey, "Explaining circuit propagation", Constraints 19(1), 2014.
Here a search forwards and one backwards from a root stand in for the paper's scc algorithm, so its rules that prune or
fix arcs between subtrees are left out.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LATE, Literal, Pair, Vector, negated, variable_of

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.subgraph import LiteralGraph, Subgraph


class Circuit(Subgraph):
    """A node is chosen if it is visited, which is when it is not its own successor."""

    chosen: Vector[int]  # scratch: for each node, the place of its true arc, or -1
    entered: Vector[int]  # scratch: for each node, whether a true arc enters it
    path: Vector[int]  # scratch: the edges of one path
    rotation: int  # varies the root, so that different cuts are found

    def __init__(self, engine: Engine, arcs: list[tuple[int, int, Literal]], loops: list[Literal]) -> None:
        visits, edges, ends = [negated(loop) for loop in loops], [arc[2] for arc in arcs], [arc[:2] for arc in arcs]
        super().__init__(engine, LiteralGraph(visits, edges, ends, True), LATE)
        self.count, self.cost = len(loops), 8 + len(arcs)
        for literal in self.edges:
            self.watch_both(variable_of(literal))
        for literal in self.nodes:
            self.watch(variable_of(literal))

    def propagate(self) -> bool:
        before = self.trail.entries.size()
        if not self.keep_paths_open():
            return False
        self.stamp += 1
        self.rotation += 1
        root = self.find_required(self.rotation)
        if root < 0 or self.trail.entries.size() > before:
            return True
        return self.drop_unreached(root, self.outgoing) and self.drop_unreached(root, self.incoming)

    def keep_paths_open(self) -> bool:
        self.chosen.assign(self.count, -1)
        self.entered.assign(self.count, 0)
        for node in range(self.count):
            for place in range(self.outgoing[node].size()):
                head, edge = self.outgoing[node][place]
                if self.trail.holds(self.edges[edge]):
                    self.chosen[node], self.entered[head] = place, 1
                    break
        for node in range(self.count):
            if self.chosen[node] >= 0 and not self.entered[node] and not self.keep_open(node):
                return False
        return True

    def keep_open(self, head: int) -> bool:
        self.stamp += 1
        self.path.clear()
        tail = head
        while self.chosen[tail] >= 0 and self.stamps[tail] != self.stamp:
            self.stamps[tail] = self.stamp
            tail, edge = self.outgoing[tail][self.chosen[tail]]
            self.path.push_back(edge)
        self.stamps[tail] = self.stamp
        for arc in self.outgoing[tail]:
            if arc[0] != head or self.trail.is_false(self.edges[arc[1]]):
                continue
            outside = self.find_required(head)
            if outside >= 0:
                self.trail.because(self.nodes[outside])
                for edge in self.path:
                    self.trail.because(self.edges[edge])
                return self.trail.conclude(negated(self.edges[arc[1]]))
        return True

    def find_required(self, start: int) -> int:
        """A node that must be visited and that the search has not reached, or -1."""
        for step in range(self.count):
            node = (start + step) % self.count
            if self.stamps[node] != self.stamp and self.trail.holds(self.nodes[node]):
                return node
        return -1

    def drop_unreached(self, root: int, arcs: Vector[Vector[Pair]]) -> bool:
        self.start_search(root)
        done = 0
        while done < self.members.size() < self.count:
            for arc in arcs[self.members[done]]:
                if self.stamps[arc[0]] != self.stamp and not self.trail.is_false(self.edges[arc[1]]):
                    self.stamps[arc[0]] = self.stamp
                    self.members.push_back(arc[0])
            done += 1
        for node in range(self.count):
            if self.stamps[node] == self.stamp or self.trail.is_false(self.nodes[node]):
                continue
            self.trail.because(self.nodes[root])
            for member in self.members:
                for arc in arcs[member]:
                    if self.stamps[arc[0]] != self.stamp:
                        self.trail.because(negated(self.edges[arc[1]]))
            if not self.trail.conclude(negated(self.nodes[node])):
                return False
        return True
