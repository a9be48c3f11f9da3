"""Gives each stored node its bits in a state, and each layer its nodes in the order of evaluation."""

from __future__ import annotations

from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.cones import ancestry
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.states.frontiers import Frontiers
from fzn_backend.specialists.states.layer import Layer, cells_for

MOST_RESOURCES = 4  # A state has at most this many resources. Any others must be equal for one state to beat another.
WORD = (1 << 63) - 1


class Place(NamedTuple):
    direction: int  # 1 or -1 for a resource, and 0 for a part of the key
    word: int  # counted among the resources, or among the words of the key
    shift: int
    mask: int  # already shifted


class StateLayout:
    """A node keeps its place for as long as it is stored, so a layer touches only what it reads or makes."""

    def __init__(self, frontiers: Frontiers) -> None:
        self.frontiers, self.algebra = frontiers, frontiers.algebra
        self.resources: list[int] = []  # the bits of each word that are taken
        self.keys: list[int] = []
        self.places: list[dict[Node, Place]] = [{}]  # before each layer, and after the last
        for stored in frontiers.stored:
            spend(1 + len(stored))
            kept = {node: self.places[-1][node] for node in stored if node in self.places[-1]}
            self.resources, self.keys = [0] * len(self.resources), [0] * len(self.keys)
            for direction, word, _, mask in kept.values():
                (self.resources if direction else self.keys)[word] |= mask
            fresh = sorted((node for node in stored if node not in kept), key=lambda node: node.low - node.high)
            self.places.append(kept | {node: self._place(node) for node in fresh})

    def _place(self, node: Node) -> Place:
        direction = self.frontiers.direction(node)
        if direction and (0 in self.resources or len(self.resources) < MOST_RESOURCES):
            if 0 not in self.resources:
                self.resources.append(0)
            word = self.resources.index(0)
            self.resources[word] = WORD
            return Place(direction, word, 0, WORD)
        bits = (node.high - node.low).bit_length()
        for word, taken in enumerate([*self.keys, 0]):
            for shift in range(WORD.bit_length() - bits + 1):
                if not taken & (mask := (1 << bits) - 1 << shift):
                    self.keys[word : word + 1] = [taken | mask]
                    return Place(0, word, shift, mask)
        raise AssertionError

    def layers(self, steps: list[Operand], is_maximum: bool) -> list[Layer]:
        algebra = self.algebra
        cells = cells_for(algebra.nodes)
        layers = [Layer(cells, step, is_maximum) for step in steps]
        checks = algebra.in_layers(filter(Node.can_fail, algebra.nodes))
        decisions = algebra.in_layers(algebra.decisions)
        for number, layer in enumerate(layers):
            spend(1 + len(self.places[number]))
            before, after = self.places[number : number + 2]
            fresh = [node for node in after if node not in before]
            nodes = self._in_order([*checks[number], steps[number].node, *fresh], number)
            self._add_fields(layer, before, after, {source for node in nodes for source in node.sources()})
            stages: dict[Node | None, list[Node]] = {decision: [] for decision in [None, *decisions[number]]}
            for node in nodes:
                stages.get(algebra.last_decision(node), stages[None]).append(node)
            for decision, stage in stages.items():
                layer.add_stage(decision, stage)
        return layers

    def _in_order(self, results: list[Node], layer: int) -> list[Node]:
        """Each result comes straight after what it needs, so that a check fails early."""
        algebra, known = self.algebra, {self.algebra.zero, *self.places[layer]}

        def is_known(node: Node) -> bool:
            is_constant = node.low == node.high and not (node.can_fail() and algebra.layer_of(node) == layer)
            return node in known or is_constant or node is algebra.last_decision(node)

        nodes: list[Node] = []
        for result in results:
            cone = ancestry([result], is_known)
            known.update(cone)
            nodes += cone
        return nodes

    def _add_fields(self, layer: Layer, before: dict[Node, Place], after: dict[Node, Place], read: set[Node]) -> None:
        carried = [0] * (len(self.resources) + len(self.keys))
        for node, (direction, word, shift, mask) in (before | after).items():
            index = word if direction else len(self.resources) + word
            if node not in before or node in read:
                layer.add_field(node, index, shift, direction or 1, node in before)
            if node in before and node in after:
                carried[index] |= mask
        layer.carried = carried
