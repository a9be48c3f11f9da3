"""The decisions as the model has laid them out: in rows and columns, such as the nurses and the days of a roster."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.arrays import stride_of
from fzn_backend.specialists.forward.model import ForwardModel

MOST_AXES = 3  # Moves and neighbourhoods follow at most this many axes of a grid.
LINED_PART = 0.25  # A stride is that of an axis if the groups that have it hold this part of an array's decisions.


class Grid(NamedTuple):
    shape: tuple[int, ...]
    members: list[int]  # by place: the number of the decision there, or -1

    def slice_at(self, axis: int, place: int) -> list[int]:
        """The members that have this coordinate."""
        stride = prod(self.shape[axis + 1 :])
        firsts = range(place * stride, len(self.members), self.shape[axis] * stride)
        return [member for first in firsts for member in self.members[first : first + stride]]

    def lines(self, axis: int) -> list[list[int]]:
        size, stride = self.shape[axis], prod(self.shape[axis + 1 :])
        firsts = [block + step for block in range(0, len(self.members), size * stride) for step in range(stride)]
        return [self.members[first : first + size * stride : stride] for first in firsts]


def find_grids(model: ForwardModel, groups: Iterable[tuple[int, ...]]) -> list[Grid]:
    """Each decision is in one. Those that are in no array of the output make a single line."""
    arrays: dict[tuple[int, int], dict[int, int]] = {}  # the position of each member
    rest = []
    for member, node in enumerate(model.decisions):
        if place := model.places.get(node):
            arrays.setdefault(place[:2], {})[member] = place.position
        else:
            rest.append(member)
    homes = {member: key for key, positions in arrays.items() for member in positions}
    reached: dict[tuple[int, int], dict[int, set[int]]] = {key: {} for key in arrays}  # by the groups of each stride
    for group in groups:
        spend(1 + len(group) // 4)
        if len(group) > 2 and len(keys := {homes.get(member) for member in group}) == 1 and (key := keys.pop()):
            reached[key].setdefault(stride_of([arrays[key][member] for member in group]), set()).update(group)
    grids = [Grid((len(rest),), rest)] if rest else []
    strides: dict[int, list[int]] = {}  # by size, as arrays of one size mostly have one shape
    for key, positions in arrays.items():
        lined = [stride for stride, members in reached[key].items() if len(members) >= LINED_PART * len(positions)]
        strides.setdefault(key[1], []).extend(lined)
    for key, positions in arrays.items():
        grids.append(Grid(_shape(key[1], strides[key[1]]), [-1] * key[1]))
        for member, position in positions.items():
            grids[-1].members[position] = member
    return grids


def axes_of(grids: list[Grid]) -> int:
    return min(max([len(grid.shape) for grid in grids]), MOST_AXES)


def twins_in(grids: list[Grid]) -> list[tuple[int, ...]]:
    """The members that stand at one place in several grids of the same shape."""
    alike: dict[tuple[int, ...], list[list[int]]] = {}
    for grid in grids:
        alike.setdefault(grid.shape, []).append(grid.members)
    places = [members for arrays in alike.values() for members in zip(*arrays, strict=True)]
    return [members for members in places if len(members) > 1 and min(members) >= 0]


def _shape(size: int, strides: list[int]) -> tuple[int, ...]:
    shape = []
    for stride in sorted(strides, reverse=True):
        if 1 < stride < size and size % stride == 0:
            shape.append(size // stride)
            size = stride
    return (*shape, size)
