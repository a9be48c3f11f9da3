"""One pass of beam search over the layers of a dynamic programme.

Source: Zhang, "Complete anytime beam search", AAAI 1998; and Kuroiwa and Beck, "Solving domain-independent dynamic
programming problems with anytime heuristic search", ICAPS 2023.
"""

from __future__ import annotations

from math import log2

from fzn_backend.base import tuning
from fzn_backend.base.host import usable_memory
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.specialists.states.history import History
from fzn_backend.specialists.states.programme import Programme

STATE_MEMORY_PART = 0.25  # The states take at most this part of the machine's memory.
STATE_SLICE = 2_000_000  # The search over states looks out for a request to stop after this much work.
LAYER_WORK = 400  # This much work is charged for starting a layer.
ENTRY_BYTES = 20  # An entry of the history takes this much, with spare capacity and room to forget dead ends.


def _memory() -> int:
    return min(tuning.STATE_MEGABYTES << 20, int(STATE_MEMORY_PART * usable_memory()))


def greatest_width(programme: Programme) -> int:
    """Three quarters of the memory go to two pools, each with twice that many states, their ranks and a hash table."""
    state_bytes = 8 * programme.new_pool().state_size + 32 + 24
    return max(_memory() * 3 // 4 // (4 * state_bytes), 1)


class Beam:
    """Unless it drops a state, it finds a cheapest path among those that cost no more than its limit."""

    def __init__(self, programme: Programme, width: int) -> None:
        self.programme, self.width = programme, width
        self.parents, self.children, self.history = programme.new_pool(), programme.new_pool(), History()
        self.layer = self.state = 0  # the layer and the state to expand next
        self.least_dropped: int | None = None  # the least cost of a state that it has dropped
        self.loss = 0.0  # the sum over the layers of the bits by which each was too wide
        self.count = 0  # of the states that it has kept
        self.work = 0
        self.is_overrun = False  # whether a state has had too many children
        self.parents.start(programme.first_cost)
        self.history.record(self.parents)
        self.children.open(width, 1)

    def is_over(self) -> bool:
        return self.layer == len(self.programme.layers) or not self.parents.count

    def run(self, work: int, most: int) -> None:
        """Expand states for about this much work. A path that costs more than `most` is of no use, now or later."""
        end = self.work + work
        while self.work < end and not self.is_over():
            spend()
            layer, children = self.programme.layers[self.layer], self.children
            children.most, children.work = max(min(most, LIMIT), -LIMIT), 0
            length = min(end - self.work, STATE_SLICE)
            self.state = layer.expand(self.parents, self.state, self.history.newest, children, length)
            self.is_overrun |= layer.is_overrun
            if self.state == self.parents.count:
                self._close_layer()
            self.work += children.work

    def _close_layer(self) -> None:
        children, history = self.children, self.history
        children.close()
        if children.dropped:
            earlier = LIMIT if self.least_dropped is None else self.least_dropped
            self.least_dropped = min(children.least_dropped, earlier)
            self.loss += log2(1 + children.dropped / self.width)
        history.record(children)
        room = _memory() // 4 // ENTRY_BYTES
        if history.size() + self.width > room:
            self.work += history.size()
            history.forget_dead_ends()
            self.width = max(min(self.width, (room - history.size()) // 4), 1)
        self.count += children.count
        self.work += LAYER_WORK
        self.parents, self.children = children, self.parents
        self.layer, self.state = self.layer + 1, 0
        self.children.open(self.width, children.count)

    def cost(self) -> int | None:
        """The cost of the path that it has found, once it is over."""
        return self.parents.cost_of(0) if self.parents.count else None

    def path(self) -> list[int]:
        """The values of the decisions on that path."""
        programme, values = self.programme, []
        parents, children = programme.new_pool(), programme.new_pool()
        parents.start(programme.first_cost)
        for layer, ordinal in zip(programme.layers, self.history.ordinals(len(programme.layers)), strict=True):
            values += layer.replay(parents, ordinal, children)
            parents, children = children, parents
        return values
