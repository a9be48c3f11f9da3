"""Numbers distinct keys in the order in which they first come. It is emptied often, so that must be cheap."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector, random_natural


class Numbering:
    keys: Vector[int]
    slots: Vector[int]  # the number of a key, or -1; at most half of them are taken

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.keys.clear()
        self.slots.assign(32, -1)

    def slot_of(self, key: int) -> int:
        mask = self.slots.size() - 1
        slot = random_natural(key) & mask
        while self.slots[slot] >= 0 and self.keys[self.slots[slot]] != key:
            slot = (slot + 1) & mask
        return slot

    def number(self, key: int) -> int:
        slot = self.slot_of(key)
        if self.slots[slot] >= 0:
            return self.slots[slot]
        self.slots[slot] = self.keys.size()
        self.keys.push_back(key)
        if 2 * self.keys.size() > self.slots.size():
            self.slots.assign(4 * self.slots.size(), -1)
            for number in range(self.keys.size()):
                self.slots[self.slot_of(self.keys[number])] = number
        return self.keys.size() - 1
