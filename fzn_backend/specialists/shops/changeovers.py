"""What the serial scheme has placed on the machines that have set-ups. It leaves a set-up between any two needs."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector

from fzn_backend.specialists.shops.network import Network


class Changeovers:
    placed: Vector[Vector[Pair]]  # for each resource, (need, start)
    side: int
    work: int

    def __init__(self, network: Network, resources: int) -> None:
        self.network = network
        self.placed.resize(resources)

    def reset(self, side: int) -> None:
        self.side = side
        for machine in range(self.placed.size()):
            self.placed[machine].clear()

    def offset_of(self, mode: int, need: int) -> int:
        offset = self.network.offsets[need]
        return self.network.durations[mode] - offset - self.network.lengths[need] if self.side else offset

    def distance(self, first: int, second: int) -> int:
        """From the start of one need to that of a later one."""
        setup = self.network.setup(second, first) if self.side else self.network.setup(first, second)
        return self.network.lengths[first] + setup

    def delayed(self, mode: int, start: int) -> int:
        """The start itself if it clashes with nothing. Otherwise a later one, with no free start in between."""
        for need in range(self.network.first_needs[mode], self.network.first_needs[mode + 1]):
            offset = self.offset_of(mode, need)
            for entry in self.placed[self.network.resources[need]]:
                other, time = entry[0], entry[1] - offset
                if time - self.distance(need, other) < start < time + self.distance(other, need):
                    start = time + self.distance(other, need)
            self.work += self.placed[self.network.resources[need]].size()
        return start

    def add(self, mode: int, start: int) -> None:
        for need in range(self.network.first_needs[mode], self.network.first_needs[mode + 1]):
            if self.network.rows[need] >= 0:
                self.placed[self.network.resources[need]].push_back((need, start + self.offset_of(mode, need)))

    def remove(self, mode: int) -> None:
        for need in range(self.network.first_needs[mode], self.network.first_needs[mode + 1]):
            machine = self.network.resources[need]
            for place in range(self.placed[machine].size()):
                if self.placed[machine][place][0] == need:
                    self.placed[machine][place] = self.placed[machine].back()
                    self.placed[machine].pop_back()
                    break
