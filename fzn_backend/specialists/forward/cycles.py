"""Recognises a circuit that is written as a permutation, with a number that must grow along each of its arcs.

Source: Miller, Tucker and Zemlin, "Integer programming formulation of traveling salesman problems", JACM 7(4), 1960.
"""

from __future__ import annotations

from fzn_backend.specialists.forward.algebra import Relation
from fzn_backend.specialists.forward.functions import Element
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.forward.orderings import Ordering


def recognise_circuits(orderings: list[Ordering], relations: list[Relation]) -> None:
    """It turns them into circuits. A wrong guess only loses solutions, since a circuit is a permutation too."""
    squares = [
        own
        for own in orderings
        if len(own.slots) == len(own.labels) > 3 and (not own.places or own.ranks == own.labels)
    ]
    slots: dict[Node, tuple[Ordering, int]] = {
        slot: (own, item) for own in squares for item, slot in enumerate(own.slots)
    }
    near: dict[Node, set[Node]] = {}  # for each slot, the number of its own item: what all its relations mention
    far: dict[tuple[Ordering, int], set[Node]] = {}  # and the same for each label
    for total, _, guard in relations if slots else ():
        if sorted(total.weights.values()) != [-1, 1] or not total.constant:
            continue
        if guard and guard.node in slots:
            near[guard.node] = total.weights.keys() & near.get(guard.node, total.weights)
            key = slots[guard.node][0], guard.value
            far[key] = total.weights.keys() & far.get(key, total.weights)
        for term in total.weights:
            if isinstance(term, Element) and term.index in slots:
                near[term.index] = total.weights.keys() - {term}
                ordering, item = slots[term.index]
                if 0 <= (place := ordering.labels[item] - term.first) < len(term.operands):
                    far[ordering, ordering.labels[item]] = {term.operands[place].node}
    for own in squares:
        sides = [(near.get(slot), far.get((own, label))) for slot, label in zip(own.slots, own.labels, strict=True)]
        if sum(bool(tail) and tail == head for tail, head in sides) >= len(sides) - 2:  # the depot may have no number
            own.is_cyclic = True
            own.successors, own.predecessors, own.slots, own.places = own.slots, own.places, [], []
