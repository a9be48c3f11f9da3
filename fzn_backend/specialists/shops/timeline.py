"""The room that is left on all resources, as a linked list of segments of time.

Several resources share a word. Each has a guard bit above its room, which a subtraction clears if that is too small.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector

from fzn_backend.specialists.shops.shop import Shop


class Timeline:
    """Segment 0 is the first, and segment 1 begins at the end of time."""

    guards: Vector[int]  # of each word
    needs: Vector[int]  # the words of each mode
    rooms: Vector[int]  # the words of each segment
    times: Vector[int]  # at which each segment begins
    nexts: Vector[int]
    size: int
    work: int

    def __init__(self, shop: Shop) -> None:
        fields, guards, full, shift = [], [0], [0], 0
        for capacity in shop.capacities:
            guard = 2 ** capacity.bit_length()
            if shift + guard.bit_length() > 62:
                guards, full, shift = [*guards, 0], [*full, 0], 0
            fields.append((len(guards) - 1, shift))
            guards[-1] += guard << shift
            full[-1] += (guard + capacity) << shift
            shift += guard.bit_length()
        segments = 2 * len(shop.operations) + 2
        self.width, self.guards, self.rooms = len(guards), guards, full * segments
        self.times, self.nexts = [-LARGEST] + [LARGEST] * (segments - 1), [1] * segments
        for mode in [mode for operation in shop.operations for mode in operation.modes]:
            self.needs.resize(self.needs.size() + self.width)
            for resource, demand in mode.demands.items():
                self.needs[self.needs.size() - self.width + fields[resource][0]] += demand << fields[resource][1]

    def clear(self) -> None:
        """Nothing ever runs in the first segment."""
        self.size, self.nexts[0] = 2, 1

    def has_room(self, segment: int, mode: int) -> bool:
        lacking = 0
        for word in range(self.width):
            left = self.rooms[segment * self.width + word] - self.needs[mode * self.width + word]
            lacking |= self.guards[word] & ~left
        return lacking == 0

    def find_room(self, segment: int, start: int, duration: int, mode: int) -> Pair:
        """The first start from this one on, and its segment. The given segment must begin by the given start."""
        steps = 0
        while self.times[self.nexts[segment]] <= start:
            segment = self.nexts[segment]
            steps += 1
        probe = segment
        while self.times[probe] < start + duration:
            if not self.has_room(probe, mode):
                segment = self.nexts[probe]
                start = self.times[segment]
            probe = self.nexts[probe]
            steps += self.width
        self.work += steps
        return start, segment

    def occupy(self, segment: int, start: int, duration: int, mode: int) -> int:
        """Where `find_room` has found it. Returns the segment that begins at its end."""
        segment = self.split(segment, start)
        while self.times[segment] < start + duration:
            if self.times[self.nexts[segment]] > start + duration:
                self.split(segment, start + duration)
            for word in range(self.width):
                self.rooms[segment * self.width + word] -= self.needs[mode * self.width + word]
            segment = self.nexts[segment]
            self.work += self.width
        return segment

    def split(self, segment: int, time: int) -> int:
        if self.times[segment] == time:
            return segment
        added = self.size
        self.size += 1
        self.times[added], self.nexts[added] = time, self.nexts[segment]
        self.nexts[segment] = added
        for word in range(self.width):
            self.rooms[added * self.width + word] = self.rooms[segment * self.width + word]
        return added
