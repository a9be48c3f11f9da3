"""The parts of a model that a neighbourhood may set free: some decisions that belong together, and all that follows."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from random import Random

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.grids import axes_of, find_grids
from fzn_backend.specialists.local_search.groups import find_groups


class Regions:
    """Each of its `choosers` picks about so many of the decisions, by their numbers."""

    def __init__(self, model: ForwardModel, random: Random) -> None:
        self.model, self.random = model, random
        self.groups = list(find_groups(model))
        self.grids = find_grids(model, self.groups)
        self.groups_of: list[list[tuple[int, ...]]] = [[] for _ in model.decisions]
        for group in self.groups:
            for member in group:
                self.groups_of[member].append(group)
        self.readers: list[list[Node]] = [[] for _ in model.algebra.nodes]
        for node in model.algebra.nodes:
            spend()
            for source in node.sources():
                self.readers[source.number].append(node)
        self.roots: dict[Node, list[int]] = {}
        for root, operand in model.translation.roots.items():
            self.roots.setdefault(operand.node, []).append(root)
        axes = axes_of(self.grids)
        self.choosers: list[Callable[[int], list[int]]] = [self.by_groups]
        self.choosers += [
            partial(self.by_slices, axis, is_window) for axis in range(axes) for is_window in (False, True)
        ]

    def by_groups(self, count: int) -> list[int]:
        """Outwards from one decision, by way of the smaller groups."""
        chosen: dict[int, None] = {}
        members: list[int] = []
        for _ in range(4 * count):
            if len(chosen) >= count:
                break
            groups = self.groups_of[self.random.choice(members)] if members else []
            group = min(self.random.choices(groups, k=2), key=len) if groups else range(len(self.groups_of))
            fresh = [
                member for member in self.random.sample(group, min(len(group), count // 4 + 1)) if member not in chosen
            ]
            fresh = fresh if groups else fresh[:1]
            chosen.update(dict.fromkeys(fresh))
            members += fresh
        return members

    def by_slices(self, axis: int, is_window: bool, count: int) -> list[int]:
        """Some coordinates along an axis, which are neighbours or not, in all the grids that have as many."""
        size = self.random.choice([grid for grid in self.grids if len(grid.shape) > axis]).shape[axis : axis + 1]
        grids = [grid for grid in self.grids if grid.shape[axis : axis + 1] == size]
        total = sum(len(grid.members) for grid in grids)
        width = min(max(round(size[0] * count / max(total, 1)), 2), size[0])
        first = min(max(self.random.randint(1 - width, size[0] - 1), 0), size[0] - width)
        places = range(first, first + width) if is_window else self.random.sample(range(size[0]), width)
        return [member for grid in grids for place in places for member in grid.slice_at(axis, place) if member >= 0]

    def roots_of(self, members: list[int]) -> list[int]:
        """Those of the decisions, and then those of whatever depends on them."""
        nodes: list[Node] = [self.model.decisions[member] for member in members]
        seen = set(nodes)
        for node in nodes:
            for reader in self.readers[node.number]:
                if reader not in seen:
                    seen.add(reader)
                    nodes.append(reader)
        return [root for node in nodes for root in self.roots.get(node, ())]
