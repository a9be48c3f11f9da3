"""Finds sets of tasks of which no two can overlap, and posts a disjunctive on each.

Two tasks exclude each other if together they need more than some cumulative has, or if the model says that one
or the other comes first. Cliques of the first kind also get task orders, which a cumulative has no literals for.

Source: Baptiste and Le Pape, "Constraint propagation and decomposition techniques for highly disjunctive and highly
cumulative project scheduling problems", Constraints 5, 2000.
Here the cliques are grown greedily, for each kind of exclusion on its own. A fixed precedence between two tasks does
not count as an exclusion.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, plus_side, side_of
from fzn_backend.engine.propagators.disjunctive import Disjunctive
from fzn_backend.engine.propagators.precedences import Precedences
from fzn_backend.model.presolve.cliques import covering_cliques
from fzn_backend.posting.constraints.scheduling import describe, fits_propagators, post_no_overlap
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, Task, View, constant, negation

SCANNED_DIFFERENCES = 50_000  # Disjunctives are sought only among at most this many differences.


def recover_disjunctives(encoder: Encoder) -> None:
    """Only at the root, after propagation."""
    for tasks in _longest(encoder, _from_resources(encoder), tuning.RESOURCE_CLIQUES):
        encoder.applied["disjunctives from cumulatives"] += 1
        post_no_overlap(encoder, [(task, TRUE) for task in tasks])
    for tasks in _longest(encoder, _from_differences(encoder), tuning.DIFFERENCE_CLIQUES):
        if fits_propagators(encoder, tasks) and not encoder.engine.trail.refuted:
            encoder.applied["disjunctives from differences"] += 1
            encoder.machines.append(tasks)
            precedences = Precedences(encoder.engine, *describe(encoder, tasks), [TRUE] * len(tasks), False)
            encoder.engine.install(precedences)
            encoder.engine.install(Disjunctive(encoder.engine, precedences))


def _longest(encoder: Encoder, cliques: Iterable[list[Task]], most: int) -> list[list[Task]]:
    """Those with the most work, unless most of their tasks are in one with more."""
    kept: list[list[Task]] = []
    for tasks in sorted(
        cliques if most else (), key=lambda own: -sum(encoder.bounds(task.duration)[0] for task in own)
    ):
        starts = {task.start for task in tasks}
        if len(kept) < most and all(
            4 * sum(task.start in starts for task in other) <= 3 * len(tasks) for other in kept
        ):
            kept.append(tasks)
    return kept


def _from_resources(encoder: Encoder) -> Iterable[list[Task]]:
    numbers: dict[Task, int] = {}
    neighbours: dict[int, set[int]] = {}
    for members, capacity, _ in [resource for resource in encoder.resources if not resource.is_unary]:
        room = encoder.bounds(capacity)[1]
        needs = [(task, encoder.bounds(demand)[0]) for task, demand in members if encoder.bounds(task.duration)[0] > 0]
        needs = [pair for pair in needs if pair[1] > 0] if len(needs) <= tuning.EDGE_FINDING_TASKS else []
        spend(1 + len(needs) ** 2 // 8)
        for (first, own), (second, other) in combinations(needs, 2):
            if own + other > room and first != second:
                pair = numbers.setdefault(first, len(numbers)), numbers.setdefault(second, len(numbers))
                for one, another in (pair, pair[::-1]):
                    neighbours.setdefault(one, set()).add(another)
    tasks = list(numbers)
    for clique in covering_cliques(neighbours, tuning.LEAST_TASKS, lambda own: encoder.bounds(tasks[own].duration)[0]):
        yield [tasks[number] for number in clique]


def _from_differences(encoder: Encoder) -> Iterable[list[Task]]:
    """From pairs of differences, one of which holds under a literal and the other under its negation."""
    differences = encoder.inequalities.differences
    gaps: dict[tuple[int, int, Literal], int] = {}
    for terms, limit, condition in differences.listed() if differences.count <= SCANNED_DIFFERENCES else ():
        first, second = (terms[0][1], opposite(terms[1][1]))[:: -1 if side_of(terms[0][1]) else 1]
        if limit < 0 and condition != TRUE and side_of(first) == side_of(second):
            gaps[
                (opposite(first), opposite(second), condition) if side_of(first) else (first, second, condition)
            ] = -limit
    lengths: dict[tuple[int, int], int] = {}
    neighbours: dict[int, set[int]] = {}
    # A resource does for its own tasks what a further disjunctive would.
    scheduled = {plus_side(task.start.variable) for resource in encoder.resources for task, _ in resource.members}
    for (first, second, condition), gap in gaps.items():
        if first in scheduled and second in scheduled:
            continue
        back = gaps.get((second, first, negation(condition)), 0)
        if back and gap + back > lengths.get((first, second), 0) + lengths.get((second, first), 0):
            lengths[first, second], lengths[second, first] = gap, back
            neighbours.setdefault(first, set()).add(second)
            neighbours.setdefault(second, set()).add(first)
    for clique in covering_cliques(neighbours, tuning.LEAST_TASKS):
        least = [min(lengths[own, other] for other in clique if other != own) for own in clique]
        if max(least) > 1 and len(clique) <= tuning.EDGE_FINDING_TASKS:
            yield [Task(View(1, own), constant(length)) for own, length in zip(clique, least, strict=True)]
