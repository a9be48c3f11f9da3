"""A permutation among a model's decisions, which local search keeps true by its moves.

It has a hidden order of its items. Its inputs say what that order is, in the ways that the model speaks of it.
"""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.posting.structures import Route
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node


class Ordering:
    """An input that names an item holds its label, and one that names a position holds its rank."""

    def __init__(self, labels: list[int], ranks: list[int] | None = None, route: Route | None = None) -> None:
        self.route = route
        self.labels = labels
        self.ranks = ranks or list(range(len(labels)))
        self.slots: list[Input] = []  # the item at each of the first positions
        self.places: list[Input] = []  # the position of each item
        self.successors: list[Input] = []  # the next item after each
        self.predecessors: list[Input] = []
        self.is_cyclic = route is not None
        self.has_loops = bool(route and route.has_loops)  # then the items after a further, last one are left out
        self.vehicles = 0  # if so many routes all start and end at its last item, which only lists can keep true

    def size(self) -> int:
        return len(self.labels) + (1 if self.has_loops else 0)

    def transpose(self) -> None:
        """Let the positions be the items. Only if there are inputs for both."""
        self.labels, self.ranks, self.slots, self.places = self.ranks, self.labels, self.places, self.slots

    def order_in(self, value: Callable[[Node], int]) -> list[int]:
        """The items by position, given the values of the inputs that the model has."""
        items = {label: item for item, label in enumerate(self.labels)}
        order = [items[value(slot)] for slot in self.slots]
        if self.is_cyclic:
            following = {item: items[value(node)] for item, node in enumerate(self.successors)}
            item = next((item for item, other in following.items() if item != other), -1)
            while item in following:
                order.append(item)
                item = following.pop(item)
            if self.has_loops:
                order.append(len(self.labels))
        return order + sorted(set(items.values()) - set(order))
