"""A dynamic programme: its layers, and what is known of its states before any is made."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from fzn_backend.base import tuning
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Sum
from fzn_backend.specialists.states.bit_fields import StateLayout
from fzn_backend.specialists.states.draft import Draft
from fzn_backend.specialists.states.frontiers import Frontiers
from fzn_backend.specialists.states.layer import Layer
from fzn_backend.specialists.states.layered import WIDEST, HopelessError
from fzn_backend.specialists.states.lookahead import add_deadlines, advance_payments
from fzn_backend.specialists.states.nodes import Union
from fzn_backend.specialists.states.pool import Pool

DESCRIBED_FIELDS = 8  # The log names at most this many parts of a state.


class Programme:
    """The constructor only estimates its size. `complete` builds the layers of the one that is chosen."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.algebra = draft, draft.algebra
        self.first_cost, self.steps = self._peak_steps() if draft.peaks else self._sum_steps()
        self.frontiers = frontiers = Frontiers(self.algebra, self.steps)
        self.bits = list(map(frontiers.bits, frontiers.stored))  # for each layer, the log of its number of states
        sets = {word.node for words in draft.used.sets for word in words} if draft.used else set()
        others = [[node for node in stored if node not in sets] for stored in frontiers.stored]
        if max(map(frontiers.bits, others) if sets else self.bits) > tuning.MOST_STATE_BITS:
            raise HopelessError("its states would be too many")
        self.layers: list[Layer] = []
        self.layout = StateLayout(frontiers)

    def _sum_steps(self) -> tuple[int, list[Operand]]:
        """The first cost, and the cost of each layer. The least cost of each layer is paid at the start."""
        algebra, cost = self.algebra, self.draft.cost
        if cost.magnitude() > WIDEST >> 1:
            raise HopelessError("its numbers are too large")
        groups = algebra.by_layer(cost)
        steps = [algebra.linear(Sum(groups.get(layer, {}))) for layer in range(algebra.layers[-1] + 1)]
        lows = [step.bounds()[0] for step in steps]
        return cost.constant + sum(lows), [step.scaled(1, -low) for step, low in zip(steps, lows, strict=True)]

    def _peak_steps(self) -> tuple[int, list[Operand]]:
        algebra, peaks = self.algebra, self.draft.peaks
        if max(abs(bound) for peak in peaks for bound in peak.bounds()) > WIDEST:
            raise HopelessError("its numbers are too large")
        least = max(peak.bounds()[0] for peak in peaks)
        groups = [[algebra.constant(least)] for _ in range(algebra.layers[-1] + 1)]
        for peak in peaks:
            groups[algebra.layer_of(peak.node)].append(peak)
        return least, [algebra.storable(algebra.maximum(group)) for group in groups]

    def complete(self) -> None:
        """Add the lookahead, which reads only its own layer and fails only states without a future, and lay it out."""
        algebra, frontiers, used = self.algebra, self.frontiers, self.draft.used
        if used and used.is_exhausted():
            resources = [
                [node for node in stored if frontiers.direction(node) > 0 and algebra.layer_of(node) == layer]
                for layer, stored in enumerate(frontiers.stored)
            ]
            add_deadlines(used, resources, algebra.in_layers(filter(Node.can_fail, frontiers.nodes)))
            if not self.draft.peaks:
                paid, self.steps = advance_payments(used, self.steps)
                self.first_cost += paid
        self.layers = self.layout.layers(self.steps, bool(self.draft.peaks))

    def new_pool(self) -> Pool:
        return Pool(len(self.layout.resources), len(self.layout.keys))

    def allow(self, is_allowed: Callable[[Node, int], bool]) -> None:
        """Let each decision that copies an input of the model try only the values that are allowed."""
        inputs, steps, values = self.draft.inputs, self.algebra.steps, self.algebra.values
        for layer in self.layers:
            layer.values = [
                [value for value in values[steps[node.number]] if node not in inputs or is_allowed(inputs[node], value)]
                for node in layer.inputs
            ]

    def description(self, name_of: Callable[[Node], str]) -> str:
        """What a state holds, in words, for the middle one of the widest layers."""
        widest = [layer for layer, bits in enumerate(self.bits) if bits >= max(self.bits) - 1]
        layer, origins = widest[len(widest) // 2], self.draft.origins
        parts: Counter[str] = Counter()
        places = self.layout.places[layer + 1]
        for node in sorted(places, key=lambda node: (not isinstance(node, Union), node.number)):
            name = (node in origins and name_of(origins[node])) or self.algebra.descriptions.get(node, "a hidden value")
            parts[name + ("", " (less is better)", " (more is better)")[places[node].direction]] += 1
        names = [
            f"{count} times {name}" if count > 1 and "set of" not in name else name for name, count in parts.items()
        ]
        if len(names) > DESCRIBED_FIELDS:
            names[DESCRIBED_FIELDS:] = ["..."]
        listed = ", ".join(names)
        return f"after step {layer + 1} of {len(self.bits)}, a state is {listed or 'just its cost'}"
