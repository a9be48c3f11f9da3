"""What a state must hold after each layer, and how many states there may be.

Source: Chu, Garcia de la Banda and Stuckey, "Exploiting subproblem dominance in constraint programming", 2012.
"""

from __future__ import annotations

from math import log2

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.presolve.polarity import FALL, RISE
from fzn_backend.specialists.forward.cones import ancestry, members_of, supports_of
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.locks import pass_lock
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.states.layered import HopelessError, LayeredAlgebra

MOST_STATE_FIELDS = 1000  # At most this many nodes link one layer to the later ones.
DERIVATION_DEPTH = 6  # A value is left out of a state if it follows from the rest within this many steps.
RESOURCE_WEIGHT = 0.6  # In the estimate of a state's size, a bit of a resource counts this much.


class Frontiers:
    """A node is on the frontier if a later layer reads it. It is stored unless it follows from the others there."""

    def __init__(self, algebra: LayeredAlgebra, steps: list[Operand]) -> None:
        """The steps are the costs of the layers."""
        self.algebra = algebra
        self.nodes = ancestry([*(node for node in algebra.nodes if node.can_fail()), *(step.node for step in steps)])
        self.locks = [0] * len(algebra.nodes)  # that its readers and the cost put on each node
        for scale, node, _ in steps:
            self.locks[node.number] |= RISE if scale > 0 else FALL
        last: dict[Node, int] = {}
        for node in reversed(self.nodes):
            sides = (FALL if node.least < node.low else 0) | (RISE if node.most > node.high else 0)
            pass_lock(node, self.locks[node.number] | sides, self.locks)
            layer = algebra.layer_of(node)
            for source in node.sources():
                last[source] = max(last.get(source, 0), layer)
        arrivals = algebra.in_layers(
            node for node in self.nodes if node.low < node.high and last.get(node, 0) > algebra.layer_of(node)
        )
        self.stored: list[list[Node]] = []
        frontier: list[Node] = []
        for layer, fresh in enumerate(arrivals):
            spend(1 + len(frontier))
            frontier = [node for node in frontier if last[node] > layer] + fresh
            if len(frontier) > MOST_STATE_FIELDS:
                raise HopelessError("its states would be too large")
            is_available = dict.fromkeys(frontier, True)
            self.stored.append([node for node in frontier if not _follows(node, is_available, DERIVATION_DEPTH)])
        self.supports = supports_of(algebra.decisions, self.nodes)

    def direction(self, node: Node) -> int:
        """1 if it is a resource of which less is always better, -1 if more is, and otherwise 0."""
        is_wide = (node.high - node.low).bit_length() >= tuning.LEAST_RESOURCE_BITS
        return {RISE: 1, FALL: -1}.get(self.locks[node.number], 0) if is_wide else 0

    def bits(self, nodes: list[Node]) -> float:
        """The logarithm of the number of joint values of these nodes. The decisions behind them limit that too."""
        spend(1 + 2 * len(nodes))
        local = [node for node in nodes if self.supports[node].bit_count() <= tuning.LOCAL_INPUTS]
        others = [node for node in nodes if self.supports[node].bit_count() > tuning.LOCAL_INPUTS]
        total = min(sum(map(self._domain_bits, local)), self._decided_bits(local)) + sum(map(self._domain_bits, others))
        support = self._support(nodes)
        return min(total, self._decided_bits(nodes)) if support.bit_count() <= 2 * total else total

    def _domain_bits(self, node: Node) -> float:
        return log2(node.high - node.low + 1) * (RESOURCE_WEIGHT if self.direction(node) else 1)

    def _support(self, nodes: list[Node]) -> int:
        support = 0
        for node in nodes:
            support |= self.supports[node]
        return support

    def _decided_bits(self, nodes: list[Node]) -> float:
        return sum(log2(len(self.algebra.values[step]) or 1) for step in members_of(self._support(nodes)))


def _follows(node: Node, is_available: dict[Node, bool], depth: int) -> bool:
    """Whether a node can be worked out from available ones. It adds its findings to `is_available`."""
    if isinstance(node, Input) or not depth:
        return False
    spend(1 + len(node.operands) // 4)
    for source in node.sources():
        if source not in is_available:
            is_available[source] = source.low == source.high or _follows(source, is_available, depth - 1)
        if not is_available[source]:
            return False
    return True
