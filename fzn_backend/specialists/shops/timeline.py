"""The room that is left on all resources, as a linked list of segments of time.

Several resources share a word. Each has a guard bit above its room, which a subtraction clears if that is too small.
The needs of a mode that begin and end together are one *part*.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector

from fzn_backend.specialists.shops.shop import Shop


class Timeline:
    """Segment 0 is the first, and the last begins at the end of time."""

    guards: Vector[int]  # of each word
    first_parts: Vector[int]  # of each mode
    offsets: Vector[int]  # of each part, and then of its image
    lengths: Vector[int]  # of each part
    needs: Vector[int]  # the words of each part
    rooms: Vector[int]  # the words of each segment
    times: Vector[int]  # at which each segment begins
    nexts: Vector[int]
    first_times: Vector[Vector[int]]  # for each side, the segments that the absences make
    first_rooms: Vector[Vector[int]]
    is_whole: bool  # whether each mode has one part, which lasts as long as it does
    side: int
    size: int
    work: int

    def __init__(self, shop: Shop) -> None:
        fields, guards, shift = [], [0], 0
        for capacity in shop.capacities:
            guard = 2 ** capacity.bit_length()
            if shift + guard.bit_length() > 62:
                guards, shift = [*guards, 0], 0
            fields.append((len(guards) - 1, shift))
            guards[-1] += guard << shift
            shift += guard.bit_length()
        self.width, self.guards, self.is_whole = len(guards), guards, True
        for mode in shop.modes():
            self.first_parts.push_back(self.lengths.size())
            parts: dict[Pair, list[int]] = {} if mode.needs else {(0, mode.duration): [0] * len(guards)}
            for need in mode.needs:
                words = parts.setdefault((need.offset, need.duration), [0] * len(guards))
                words[fields[need.resource][0]] += need.demand << fields[need.resource][1]
            self.is_whole &= list(parts) == [(0, mode.duration)]
            for (offset, length), words in sorted(parts.items()):
                self.offsets.push_back(offset)
                self.offsets.push_back(mode.duration - offset - length)
                self.lengths.push_back(length)
                for word in words:
                    self.needs.push_back(word)
        self.first_parts.push_back(self.lengths.size())
        dates, rooms = _calendar(shop, fields, guards)
        self.first_times = [[-LARGEST, *dates, LARGEST], [-LARGEST, *[-date for date in reversed(dates)], LARGEST]]
        self.first_rooms = [[word for words in side for word in words] for side in (rooms, rooms[::-1])]
        self.times.resize(len(dates) + 2)
        self.nexts.resize(self.times.size())
        self.rooms.resize(self.times.size() * self.width)

    def clear(self, side: int) -> None:
        self.side, self.size = side, self.first_times[side].size()
        for segment in range(self.size):
            self.times[segment], self.nexts[segment] = self.first_times[side][segment], segment + 1
        for word in range(self.first_rooms[side].size()):
            self.rooms[word] = self.first_rooms[side][word]
        self.work += self.size

    def seek(self, segment: int, time: int) -> int:
        """The segment that holds the time. The given one must begin by then."""
        steps = 0
        while self.times[self.nexts[segment]] <= time:
            segment = self.nexts[segment]
            steps += 1
        self.work += steps
        return segment

    def has_room(self, segment: int, part: int) -> bool:
        lacking = 0
        for word in range(self.width):
            left = self.rooms[segment * self.width + word] - self.needs[part * self.width + word]
            lacking |= self.guards[word] & ~left
        return lacking == 0

    def find_room(self, segment: int, start: int, until: int, part: int) -> Pair:
        """The first start from this one on, and its segment. The part is stretched to last until the given time."""
        probe = segment = self.seek(segment, start)
        length, steps = self.lengths[part], 0
        while self.times[probe] < max(start + length, until):
            if not self.has_room(probe, part):
                segment = self.nexts[probe]
                start = self.times[segment]
            probe = self.nexts[probe]
            steps += self.width
        self.work += steps
        return start, segment

    def occupy(self, segment: int, start: int, end: int, part: int, sign: int) -> int:
        """Take the room from the segment of the start on, or with the sign -1 give it back. Returns the end's."""
        segment = self.split(segment, start)
        while self.times[segment] < end:
            if self.times[self.nexts[segment]] > end:
                self.split(segment, end)
            for word in range(self.width):
                self.rooms[segment * self.width + word] -= sign * self.needs[part * self.width + word]
            segment = self.nexts[segment]
            self.work += self.width
        return segment

    def split(self, segment: int, time: int) -> int:
        if self.times[segment] == time:
            return segment
        added = self.size
        self.size += 1
        if added == self.times.size():
            self.times.resize(2 * added)
            self.nexts.resize(2 * added)
            self.rooms.resize(2 * added * self.width)
        self.times[added], self.nexts[added] = time, self.nexts[segment]
        self.nexts[segment] = added
        for word in range(self.width):
            self.rooms[added * self.width + word] = self.rooms[segment * self.width + word]
        return added


def _calendar(shop: Shop, fields: list[Pair], guards: list[int]) -> tuple[list[int], list[list[int]]]:
    """The dates on which absences begin or end, and the words before, between and after them."""
    changes: dict[int, list[Pair]] = {}
    for away in shop.absences:
        changes.setdefault(away.offset, []).append((away.resource, -away.demand))
        changes.setdefault(away.offset + away.duration, []).append((away.resource, away.demand))
    dates, left = [], list(shop.capacities)
    rooms: list[list[int]] = []
    for date in [-LARGEST, *sorted(changes)]:
        for resource, step in changes.get(date, ()):
            left[resource] += step
        words = list(guards)
        for (word, shift), room in zip(fields, left, strict=True):
            words[word] += max(room, 0) << shift
        if words not in rooms[-1:]:
            dates.append(date)
            rooms.append(words)
    return dates[1:], rooms
