"""The network of the routes from a depot to a depot, along which some level grows within the bounds of each place.

A route may come to a place twice, unless it has stayed among places that have that one as a near neighbour.

Source: Baldacci, Mingozzi and Roberti, "New route relaxation and pricing strategies for the vehicle routing problem",
Operations Research 59, 2011.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, packed

from fzn_backend.specialists.blocks.network import Network


class NgRoutes:
    """A state is a level, a place, and the bits of the neighbours that are barred. Place 0 is the depot."""

    moves: Vector[Vector[Pair]]  # by place, the head and the option of each arc
    rises: Vector[int]  # by option; it is positive between customers, and from the depot it is the first level
    spans: Vector[Pair]  # by place, its levels; at the depot, the last
    neighbours: Vector[Vector[int]]
    bits: Vector[int]  # by place and neighbour, the bit of that one, or 0
    nodes: Vector[int]  # by state, its node, or -1 if no route comes to it
    heads: Vector[Pair]  # the states and the options of the arcs out of one state; -1 is the depot
    work: int

    def __init__(
        self, moves: list[list[Pair]], rises: list[int], spans: list[Pair], neighbours: list[list[int]]
    ) -> None:
        """An arc to the depot rises by how far its tail must stay below the last level."""
        self.moves, self.rises, self.spans, self.neighbours = moves, rises, spans, neighbours
        self.places, self.memory = len(spans), max(map(len, neighbours))
        self.bits.resize(self.places * self.places)
        for place in range(self.places):
            for rank in range(self.neighbours[place].size()):
                self.bits[place * self.places + self.neighbours[place][rank]] = 1 << rank

    def follow(self, state: int) -> None:
        """State 0 is the start."""
        level, place = (state >> self.memory) // self.places, (state >> self.memory) % self.places
        self.heads.clear()
        self.work += self.moves[place].size()
        for move in self.moves[place]:
            head, reached = move[0], level + self.rises[move[1]]
            if reached > self.spans[head][1] or state & self.bits[place * self.places + head]:
                continue
            barred = self.bits[head * self.places + place]
            for rank in range(self.neighbours[place].size()):
                if state >> rank & 1:
                    barred |= self.bits[head * self.places + self.neighbours[place][rank]]
            later = (max(reached, self.spans[head][0]) * self.places + head) << self.memory | barred
            self.heads.push_back((later if head else -1, move[1]))

    def network(self, most: int) -> Network | None:
        """None if it would have more than so many arcs."""
        arcs, count = 0, 0
        self.nodes.assign((self.spans[0][1] + 1) * self.places << self.memory, -1)
        self.nodes[0] = 0
        for state in range(self.nodes.size()):
            if self.nodes[state] >= 0:
                self.nodes[state], count = count, count + 1
                self.follow(state)
                arcs += self.heads.size()
                if arcs > most:
                    return None
                for head in self.heads:
                    if head[0] >= 0:
                        self.nodes[head[0]] = 0
        network = Network(self.rises.size())
        network.depth = self.spans[0][1] + 2
        for state in range(self.nodes.size()):
            if self.nodes[state] >= 0:
                self.follow(state)
                for head in self.heads:
                    network.arcs.push_back(packed(self.nodes[head[0]] if head[0] >= 0 else count, head[1]))
                network.starts.push_back(network.arcs.size())
        return network
