"""A shop as arrays, in both directions of time, and a schedule for it.

Node 2n is the n-th operation, and node 2n + 1 is its mirror image, which starts at minus its end. So the predecessors
of an image are the images of the successors. The modes of all operations are numbered in one run, and so are the needs.
"""

from __future__ import annotations

from itertools import accumulate

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector

from fzn_backend.specialists.shops.shop import NEVER, Shop


class Network:
    arcs: Vector[Pair]  # (predecessor, lag), node after node
    first_arcs: Vector[int]  # of each node, and then their number
    ties: Vector[Vector[Pair]]  # for each node, (another, how long after that one's end it starts at most)
    first_modes: Vector[int]  # of each operation
    finals: Vector[int]  # the operations that have a tail or a deadline
    # Of each mode.
    durations: Vector[int]
    releases: Vector[int]
    deadlines: Vector[int]
    tails: Vector[Vector[Pair]]  # (milestone, tail)
    holes: Vector[Vector[Pair]]  # and then those of its image
    first_needs: Vector[int]
    # Of each need.
    resources: Vector[int]
    offsets: Vector[int]
    lengths: Vector[int]
    rows: Vector[int]  # where its set-ups begin, or -1
    kinds: Vector[int]
    setups: Vector[int]

    def __init__(self, shop: Shop) -> None:
        operations, modes = shop.operations, list(shop.modes())
        arcs = _by_node([dict(operation.lags) for operation in operations])
        self.count, self.length = len(operations), shop.length()
        self.arcs = [arc for row in arcs for arc in row]
        self.first_arcs = [0, *accumulate(map(len, arcs))]
        self.ties = _by_node([dict(operation.waits) for operation in operations])
        self.first_modes = [0, *accumulate([len(operation.modes) for operation in operations])]
        self.finals = [
            number
            for number, operation in enumerate(operations)
            if [mode for mode in operation.modes if mode.tails or mode.deadline < NEVER]
        ]
        self.durations = [mode.duration for mode in modes]
        self.releases = [mode.release for mode in modes]
        self.deadlines = [mode.deadline for mode in modes]
        self.tails = [list(mode.tails.items()) for mode in modes]
        self.first_needs = [0, *accumulate([len(mode.needs) for mode in modes])]
        firsts = {}
        for machine, rows in shop.setups.items():
            firsts[machine] = self.setups.size()
            for row in rows:
                for time in row:
                    self.setups.push_back(time)
        for resource, length, _, offset, kind in [need for mode in modes for need in mode.needs]:
            self.resources.push_back(resource)
            self.offsets.push_back(offset)
            self.lengths.push_back(length)
            self.kinds.push_back(kind)
            self.rows.push_back(-1)
            if resource in firsts:
                self.rows[self.rows.size() - 1] = firsts[resource] + kind * len(shop.setups[resource])
        self.set_holes(shop)

    def set_holes(self, shop: Shop) -> None:
        holes = []
        for mode in shop.modes():
            closed = shop.closed_starts(mode)
            holes += [closed, [(-last - mode.duration, -first - mode.duration) for first, last in reversed(closed)]]
        self.holes, self.has_holes = holes, any(holes)

    def mode_count(self, operation: int) -> int:
        return self.first_modes[operation + 1] - self.first_modes[operation]

    def setup(self, first: int, second: int) -> int:
        """Between two needs of one machine."""
        return self.setups[self.rows[first] + self.kinds[second]] if self.rows[first] >= 0 else 0

    def next_open(self, mode: int, side: int, start: int) -> int:
        """The first start from this one on that lies in no hole."""
        holes, place, count = self.holes[2 * mode + side].data(), 0, self.holes[2 * mode + side].size()
        while count > 1:
            half = count >> 1
            place += half if holes[place + half][0] <= start else 0
            count -= half
        return holes[place][1] + 1 if count and holes[place][0] <= start <= holes[place][1] else start


def _by_node(distances: list[dict[int, int]]) -> list[list[Pair]]:
    """Distances from the end of each operation to the starts of others, listed at those starts."""
    lists: list[list[Pair]] = [[] for _ in range(2 * len(distances))]
    for number, row in enumerate(distances):
        for later, distance in row.items():
            lists[2 * later].append((2 * number, distance))
            lists[2 * number + 1].append((2 * later + 1, distance))
    return lists


class Schedule:
    starts: Vector[int]  # of each operation
    modes: Vector[int]
    holds: Vector[int]  # the time before which it is not to start, for the sake of what the shop does not say
    violation: float  # zero if it breaks nothing
    guide: float  # an addition to the cost, which tells apart schedules that cost the same

    def __init__(self, count: int) -> None:
        self.starts.resize(count)
        self.modes.resize(count)
        self.holds.assign(count, -LARGEST)
        self.cost = LARGEST

    def copy(self, other: Schedule) -> None:
        self.starts.copy_from(other.starts)
        self.modes.copy_from(other.modes)
        self.holds.copy_from(other.holds)
        self.copy_price(other)

    def copy_price(self, other: Schedule) -> None:
        self.cost, self.violation, self.guide = other.cost, other.violation, other.guide
