"""Start times from an order of tasks: each task of a machine must wait for the one before it in a hidden order."""

from __future__ import annotations

from itertools import permutations

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.posting.structures import Resource
from fzn_backend.specialists.forward.algebra import Algebra, Guard, sum_of
from fzn_backend.specialists.forward.functions import Element
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.sums import Sum, Threshold
from fzn_backend.specialists.forward.translation import Translation

LEAST_MACHINE_TASKS = 3  # Disjunctions between this many tasks make a machine, whose order local search decides.
Pair = tuple[Node, Node]  # two starts, of which the first is ahead


def add_machine(translation: Translation, machine: Resource) -> Ordering | None:
    """Only if its tasks are all sure to take it for some time, and their starts are inputs or fixed."""
    algebra, tasks = translation.algebra, machine.tasks
    if not machine.is_machine or len(tasks) < 2 or any(task.mode is not None for task in tasks):
        return None
    if machine.constraint and len(tasks) < len(machine.constraint.arguments[0]):
        return None  # the constraint also speaks of some tasks that the record leaves out
    starts, durations, demands, choices = (translation.operands([*part]) for part in [*zip(*tasks, strict=True)][:4])
    room = translation.operand(machine.capacity).bounds()[0]
    are_free = all(start.node in translation.free or start.value_if_fixed() is not None for start in starts)
    are_sure = all(operand.bounds()[0] > 0 for operand in durations + demands + choices)
    if not (are_free and are_sure and all(demand.bounds()[1] <= room for demand in demands)):
        return None
    ends = [algebra.linear(sum_of(((1, start), (1, time)))) for start, time in zip(starts, durations, strict=True)]
    ends.append(algebra.constant(min(start.bounds()[0] for start in starts)))  # for the task that has no predecessor
    ordering = Ordering(list(range(len(starts))))
    ordering.starts = starts
    for task, start in enumerate(starts):
        predecessor = algebra.new_input(0, len(starts))
        predecessor.side = ordering
        ordering.predecessors.append(predecessor)
        waits = [algebra.add(Element(predecessor, 0, ends))]
        if machine.setups:
            waits.append(algebra.lookup(Operand(1, predecessor, 1), [*machine.setups[task], 0]))
        algebra.require(sum_of([(1, start), *((-1, wait) for wait in waits)]))
    return ordering


def replace_disjunctions(translation: Translation, resources: list[Resource], free: set[Input]) -> list[Ordering]:
    """By the machines that they state. It takes from `free` the Booleans that it makes follow the start times."""
    orderings = []
    lags: dict[Pair, int] = {}
    for machine in resources:
        if machine.constraint is None and len(machine.tasks) >= LEAST_MACHINE_TASKS:
            spend(len(machine.tasks) ** 2)
            times = {translation.operand(task.start).node: translation.operand(task.duration) for task in machine.tasks}
            pairs = {(tail, head): times[tail].offset for tail, head in permutations(times, 2)}
            # Two orders of the same tasks would seldom agree.
            if lags.keys().isdisjoint(pairs) and (ordering := add_machine(translation, machine)):
                orderings.append(ordering)
                lags |= pairs
    if lags:
        _drop_relations(translation.algebra, lags, free)
    return orderings


def _drop_relations(algebra: Algebra, lags: dict[Pair, int], free: set[Input]) -> None:
    """Those that choose the order of two tasks are to push nothing. They are checked unless the machines imply them."""
    orders: dict[Guard, Pair] = {}  # the guards that hold just when two tasks come in that order

    def pair_in(total: Sum) -> Pair | None:
        tails, heads = ([node for node in total.weights if total.weights[node] == sign] for sign in (-1, 1))
        return (tails[0], heads[0]) if tails and heads and (tails[0], heads[0]) in lags else None

    def note(guard: Guard, pair: Pair, gap: int) -> None:
        if -lags[pair[::-1]] < gap <= lags[pair]:
            orders[guard], orders[Guard(guard.node, 1 - guard.value)] = pair, pair[::-1]

    for node in algebra.nodes:
        if isinstance(node, Threshold) and len(node.operands) == 2 and (pair := pair_in(node.as_sum())):
            note(Guard(node, 1), pair, -node.constant)
    kept = []
    for relation in algebra.relations:
        total, is_equation, guard = relation
        switches = [node for node in total.weights if (node.low, node.high) == (0, 1)]
        pair, gap, is_whole = pair_in(total), -total.constant, len(total.weights) == 2
        if pair and not guard and len(switches) == 1 and len(total.weights) == 3:  # a big M
            weight = total.weights[switches[0]]
            guard, gap = Guard(switches[0], int(weight < 0)), gap - min(weight, 0)
            is_whole = total.span()[0] + abs(weight) >= 0
        elif not is_whole:
            pair = None
        if is_equation or not (pair and guard):
            kept.append(relation)
            continue
        if isinstance(switch := guard.node, Input) and switch in free and (switch.low, switch.high) == (0, 1):
            truth = algebra.truth(Sum({pair[1]: 1, pair[0]: -1}, -gap))
            switch.follow(truth if guard.value else truth.negation())
            free.remove(switch)
            note(guard, pair, gap)
        if not (is_whole and orders.get(guard) == pair and gap <= lags[pair]):
            algebra.enforce(relation)

    def is_either_order(total: Sum) -> bool:
        ways = [orders.get(Guard(node, int(weight > 0))) for node, weight in total.weights.items()]
        return len(ways) == 2 and ways[0] is not None and ways[0][::-1] == ways[1] and total.span()[0] == -1

    algebra.relations[:] = [
        relation for relation in kept if relation.is_equation or not is_either_order(relation.total)
    ]
