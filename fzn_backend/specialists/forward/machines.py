"""Start times from an order of tasks: each task of a machine must wait for the one before it in a hidden order."""

from __future__ import annotations

from fzn_backend.model.data import Constraint
from fzn_backend.specialists.forward.algebra import Algebra, sum_of, value_if_fixed
from fzn_backend.specialists.forward.functions import Element
from fzn_backend.specialists.forward.node import Operand, bounds_of
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.translation import Translation


def machine_of_disjunctive(translation: Translation, constraint: Constraint) -> Ordering | None:
    """If its tasks are all present and take time, and their starts are inputs or fixed."""
    starts, durations, present = map(translation.operands, constraint.arguments[:3])
    are_free = all(start.node in translation.free or value_if_fixed(start) is not None for start in starts)
    are_sure = all(bounds_of(operand)[0] > 0 for operand in durations + present)
    return (
        add_machine(translation.algebra, starts, durations, []) if len(starts) > 1 and are_free and are_sure else None
    )


def add_machine(algebra: Algebra, starts: list[Operand], durations: list[Operand], setups: list[list[int]]) -> Ordering:
    """If there are set-up times, each task has a row: its time after each of the tasks."""
    ends = [algebra.linear(sum_of(((1, start), (1, own)))) for start, own in zip(starts, durations, strict=True)]
    ends.append(algebra.constant(min(bounds_of(start)[0] for start in starts)))  # for the task that has no predecessor
    ordering = Ordering(list(range(len(starts))))
    ordering.starts = starts
    for task, start in enumerate(starts):
        predecessor = algebra.new_input(0, len(starts))
        predecessor.side = ordering
        ordering.predecessors.append(predecessor)
        waits = [algebra.add(Element(predecessor, 0, ends))]
        waits += [algebra.lookup(Operand(1, predecessor, 1), [*setups[task], 0])] if setups else []
        algebra.require(sum_of([(1, start), *((-1, wait) for wait in waits)]))
    return ordering
