"""How each state was reached, so that a path can be traced back from the last layer."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector, high_half, low_half, packed
from cython.cimports.fzn_backend.specialists.states.records import LINK

from fzn_backend.specialists.states.pool import Pool


class History:
    links: Vector[int]  # for each state of each layer: the entry of its parent, and which of its children it is
    numbers: Vector[int]
    newest: int  # the entry of the first state of the last layer

    def size(self) -> int:
        return self.links.size()

    def record(self, pool: Pool) -> None:
        self.newest = self.links.size()
        for state in range(pool.count):
            self.links.push_back(pool.words[state * pool.state_size + LINK])

    def forget_dead_ends(self) -> None:
        """Keep just the last layer and its ancestors."""
        size, kept = self.links.size(), 0
        self.numbers.assign(size, 0)
        for entry in range(size - 1, -1, -1):
            if entry >= self.newest or self.numbers[entry]:
                self.numbers[entry] = 1
                self.numbers[high_half(self.links[entry])] = 1
        for entry in range(size):
            if self.numbers[entry]:
                self.numbers[entry] = kept
                self.links[kept] = packed(self.numbers[high_half(self.links[entry])], low_half(self.links[entry]))
                kept += 1
        self.newest -= size - kept
        self.links.resize(kept)

    def ordinals(self, layers: int) -> list[int]:
        """For each layer, which child was taken on the way to the first state of the last layer."""
        found, entry = [], self.newest
        for _ in range(layers):
            found.append(low_half(self.links[entry]))
            entry = high_half(self.links[entry])
        return found[::-1]
