"""Watch lists, bucketed by bound, over literals packed into eight bytes.

A variable starts with one list, which is all that a Boolean needs. When scans have stepped
over too many watches of other bounds, its watches are spread over buckets of equal width.
A bound that fits in 31 bits is its own code; larger codes index a table, which forgetting renews.
"""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import (
    MOST_BUCKETS,
    WIDE_CODES,
    Literal,
    Map,
    Packed,
    Spread,
    Vector,
    Watch,
    sort_watches,
)


class Watches:
    spreads: Vector[Spread]
    buckets: Vector[Vector[Watch]]  # the first stays empty, for variables that nothing watches
    moving: Vector[Watch]
    wide_bounds: Vector[int]
    wide_codes: Map
    former_bounds: Vector[int]  # the table before it was last renewed

    # Inlined in the .pxd.
    foresee: Callable[[int], None]  # start to load the variable's watches into the cache
    encode: Callable[[int], int]
    decode: Callable[[int], int]
    unpack: Callable[[Packed], Literal]
    bucket_of: Callable[[int, int], int]
    add: Callable[[Packed, int, Packed], None]

    def __init__(self) -> None:
        self.buckets.resize(1)

    def add_variable(self) -> None:
        for _ in range(2):
            self.spreads.push_back(Spread(0, 0, 0, 256, 0))

    def encode_wide(self, bound: int) -> int:
        if self.wide_codes[bound] == 0:
            self.wide_codes[bound] = WIDE_CODES + self.wide_bounds.size()
            self.wide_bounds.push_back(bound)
        return self.wide_codes[bound]

    def renew_codes(self) -> None:
        """Empty the table. Every code that is still in use must then be replaced by its `renewed` one."""
        self.former_bounds.copy_from(self.wide_bounds)
        self.wide_bounds.clear()
        self.wide_codes.clear()

    def renewed(self, code: int) -> int:
        return code if code < WIDE_CODES else self.encode_wide(self.former_bounds[code - WIDE_CODES])

    def open_list(self, variable: int) -> None:
        self.spreads[variable].first = self.buckets.size()
        self.buckets.emplace_back()

    def note_scan(self, variable: int, first: int, last: int) -> None:
        """Spread the watches out once scans have stepped over too many of other bounds, in their outer buckets."""
        patience = self.spreads[variable].patience - max(self.buckets[first].size() + self.buckets[last].size() - 8, 0)
        if patience < 0:
            self.spread_out(variable)
        else:
            self.spreads[variable].patience = patience

    def spread_out(self, variable: int) -> None:
        spread = self.spreads[variable]
        self.moving.clear()
        for bucket in range(spread.first, spread.first + spread.last + 1):
            for watch in self.buckets[bucket]:
                self.moving.push_back(watch)
            self.buckets[bucket].clear()
        self.drop_dominated()
        low = high = 0 if self.moving.empty() else self.decode(self.moving[0].code)
        for watch in self.moving:
            low, high = min(low, self.decode(watch.code)), max(high, self.decode(watch.code))
        count = spread.last + 1
        while count < min(self.moving.size() // 2, MOST_BUCKETS) and count + low <= high:
            count *= 2
        if count > spread.last + 1:
            spread.first = self.buckets.size()
            self.buckets.resize(spread.first + count)
        shift = 0
        while (high >> shift) >= (low >> shift) + max(count, 2) or max(low >> shift, -(low >> shift)) >= WIDE_CODES:
            shift += 1
        patience = min(1024 + 64 * self.moving.size(), WIDE_CODES)
        self.spreads[variable] = Spread(spread.first, count - 1, shift, patience, low >> shift)
        for watch in self.moving:
            self.add(Packed(variable, watch.code), watch.reference, watch.blocker)

    def drop_dominated(self) -> None:
        """Of two binary nogoods on the same variables, one with both bounds higher says nothing new."""
        sort_watches(self.moving)
        kept = 0
        for watch in self.moving:
            if kept and watch.reference < 0 and max(watch.code, watch.blocker.code) < WIDE_CODES:
                last = self.moving[kept - 1]
                if (
                    last.reference == watch.reference
                    and last.blocker.variable == watch.blocker.variable
                    and last.blocker.code <= watch.blocker.code
                ):
                    continue
            self.moving[kept] = watch
            kept += 1
        self.moving.resize(kept)
