"""Makes a network of a diagram. Parallel arcs become one, and so do layers in series where that saves arcs."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    Pair,
    Vector,
    high_half,
    low_half,
    packed,
    sort_pairs,
    with_bit,
)
from cython.cimports.fzn_backend.specialists.blocks.records import BOTH, EITHER

from fzn_backend.specialists.blocks.diagram import Diagram
from fzn_backend.specialists.blocks.network import Network
from fzn_backend.specialists.blocks.numbering import Numbering


class Band:
    """The arcs between two layers, as in a diagram, but with labels."""

    starts: Vector[int]
    arcs: Vector[int]

    def clear(self) -> None:
        self.starts.assign(1, 0)
        self.arcs.clear()


class Contraction:
    fan: Vector[Pair]  # the heads and the labels of the node in hand
    first_label: int  # of those that the numbering knows

    def __init__(self, diagram: Diagram) -> None:
        """The diagram has been reduced. The options are numbered layer by layer."""
        self.diagram, self.numbering = diagram, Numbering()
        self.network = Network(sum(self.diagram.sizes))
        self.network.depth = self.diagram.sizes.size()
        self.held, self.next, self.joined = Band(), Band(), Band()
        self.run()

    def run(self) -> None:
        first_option = 0
        for layer in range(self.diagram.sizes.size()):
            self.read(layer, first_option)
            first_option += self.diagram.sizes[layer]
            if layer and self.join():
                self.held, self.joined = self.joined, self.held
            else:
                if layer:
                    self.emit()
                self.held, self.next = self.next, self.held
        self.emit()

    def begin(self, band: Band) -> None:
        band.clear()
        self.numbering.clear()
        self.first_label = self.network.options + self.network.parts.size()

    def label(self, first: int, second: int, way: int) -> int:
        label = self.first_label + self.numbering.number(packed(with_bit(first, way), second))
        if label == self.network.options + self.network.parts.size():
            self.network.parts.push_back((with_bit(first, way), second))
        return label

    def close_node(self, band: Band) -> None:
        sort_pairs(self.fan)
        for arc in self.fan:
            if band.arcs.size() > band.starts.back() and high_half(band.arcs.back()) == arc[0]:
                either = self.label(low_half(band.arcs.back()), arc[1], EITHER)
                band.arcs[band.arcs.size() - 1] = packed(arc[0], either)
            else:
                band.arcs.push_back(packed(arc[0], arc[1]))
        band.starts.push_back(band.arcs.size())
        self.fan.clear()

    def read(self, layer: int, first_option: int) -> None:
        self.begin(self.next)
        for node in range(self.diagram.starts[layer].size() - 1):
            for place in range(self.diagram.starts[layer][node], self.diagram.starts[layer][node + 1]):
                arc = self.diagram.arcs[layer][place]
                self.fan.push_back((high_half(arc), first_option + low_half(arc)))
            self.close_node(self.next)

    def join(self) -> bool:
        """False if the held band and the next are smaller apart."""
        most, labels = self.held.arcs.size() + self.next.arcs.size(), self.network.parts.size()
        self.begin(self.joined)
        for node in range(self.held.starts.size() - 1):
            for place in range(self.held.starts[node], self.held.starts[node + 1]):
                middle, label = high_half(self.held.arcs[place]), low_half(self.held.arcs[place])
                for later in range(self.next.starts[middle], self.next.starts[middle + 1]):
                    arc = self.next.arcs[later]
                    self.fan.push_back((high_half(arc), self.label(label, low_half(arc), BOTH)))
            self.close_node(self.joined)
            if self.joined.arcs.size() + self.network.parts.size() - labels > most:
                self.network.parts.resize(labels)
                return False
        return True

    def emit(self) -> None:
        first_arc, first_head = self.network.arcs.size(), self.network.starts.size() + self.held.starts.size() - 2
        for arc in self.held.arcs:
            self.network.arcs.push_back(packed(first_head + high_half(arc), low_half(arc)))
        for node in range(1, self.held.starts.size()):
            self.network.starts.push_back(first_arc + self.held.starts[node])
