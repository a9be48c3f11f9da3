"""For each node, in which directions a change of it could break a constraint or raise the cost."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_backend.model.presolve.polarity import BOTH, FALL, MIRRORED, RISE
from fzn_backend.specialists.forward.algebra import Relation
from fzn_backend.specialists.forward.functions import Product
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node, Operand


def find_locks(nodes: list[Node], cost: Operand, uses: Iterable[tuple[Relation, list[Node]]]) -> list[int]:
    """By the numbers of the nodes. Each relation comes with the terms that it is not to lock."""
    locks = [0] * len(nodes)
    for (total, is_equation, guard), spared in uses:
        for node, weight in total.weights.items():
            if node not in spared:
                locks[node.number] |= BOTH if is_equation else FALL if weight > 0 else RISE
        if guard:
            is_boolean = guard.node.low + 1 == guard.node.high
            locks[guard.node.number] |= (RISE if guard.value == guard.node.high else FALL) if is_boolean else BOTH
    locks[cost.node.number] |= RISE if cost.scale > 0 else FALL
    for node in reversed(nodes):
        if isinstance(node, Input):  # whatever it follows is locked by the relations
            continue
        lock = locks[node.number]
        if node is not cost.node:
            lock |= (FALL if node.least < node.low else 0) | (RISE if node.most > node.high else 0)
        if lock:
            pass_lock(node, lock, locks)
    return locks


def pass_lock(node: Node, lock: int, locks: list[int]) -> None:
    """Lock the changes of its sources that could change it in a locked direction."""
    is_monotone = node.is_monotone or (
        isinstance(node, Product) and all(factor.bounds()[0] >= 0 for factor in node.operands)
    )
    for scale, source, _ in node.operands:
        locks[source.number] |= (lock if scale > 0 else MIRRORED[lock]) if is_monotone else BOTH
    if selector := node.selector():
        locks[selector.number] = BOTH
