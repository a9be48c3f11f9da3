"""disjunctive, cumulative and diffn. Tasks with numbers too large for the propagators are posted pairwise."""

from __future__ import annotations

from itertools import combinations, permutations
from typing import NamedTuple

from fzn_backend.model.data import Term
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.arithmetic import post_product
from fzn_backend.posting.booleans import conjunction
from fzn_backend.posting.encoder import FALSE, TRUE, Encoder, Literal, View, constant, negation, transformed
from fzn_backend.posting.linears import (
    gather,
    plain_variable,
    post_at_most,
    post_equal,
    reified_inequality,
    shifted_variable,
)
from fzn_backend.propagators.cumulative import Cumulative
from fzn_backend.propagators.disjunctive import Disjunctive
from fzn_backend.propagators.energy import Energy
from fzn_backend.propagators.precedences import Precedences

MOST_PAIRS = 20_000  # that `auto` gives literals
MOST_FOR_EDGE_FINDING = 400  # tasks; its time is quadratic
LONGEST_WORK = 2**58


class Task(NamedTuple):
    start: View
    duration: View


def _fits_propagators(encoder: Encoder, tasks: list[Task]) -> bool:
    spans = [(*encoder.bounds(task.start), *encoder.bounds(task.duration)) for task in tasks]
    ends_fit = all(shortest == longest or latest + longest <= LIMIT for _, latest, shortest, longest in spans)
    return ends_fit and sum(longest for *_, longest in spans) < LONGEST_WORK


def _describe(encoder: Encoder, tasks: list[Task]) -> tuple[list[tuple[int, int]], list[int]]:
    """The starts of the tasks and of their mirror images, and the durations, as Tasks takes them."""
    starts = []
    for task in tasks:
        variable, offset = shifted_variable(encoder, task.start)
        shortest, longest = encoder.bounds(task.duration)
        starts.append((variable, offset))
        if shortest == longest:
            starts.append((variable ^ 1, -offset - shortest))
            continue
        if ("end", task) not in encoder.made:
            earliest, latest = encoder.bounds(task.start)
            end = encoder.made["end", task] = encoder.new_integer(earliest + shortest, latest + longest)
            post_equal(encoder, [1, 1, -1], [task.start, task.duration, end], 0)
        starts.append((encoder.made["end", task][1] ^ 1, 0))
    return starts, [plain_variable(encoder, task.duration) for task in tasks]


def _ends_by_start(encoder: Encoder, first: Task, second: Task) -> Literal:
    return reified_inequality(encoder, *gather(encoder, [1, 1, -1], [first.start, first.duration, second.start], 0))


def _tasks(encoder: Encoder, starts: list[Term], durations: list[Term]) -> list[Task]:
    return [Task(*pair) for pair in zip(encoder.views(starts), encoder.views(durations), strict=True)]


def _require_natural(encoder: Encoder, views: list[View]) -> None:
    for view in views:
        encoder.clause([encoder.at_least(view, 0)])


def post_disjunctive(
    encoder: Encoder, starts: list[Term], durations: list[Term], present: list[Term], strict: bool
) -> None:
    tasks = _tasks(encoder, starts, durations)
    _require_natural(encoder, [task.duration for task in tasks])
    actives = [
        conjunction(encoder, [encoder.literal(there), TRUE if strict else encoder.at_least(task.duration, 1)])
        for task, there in zip(tasks, present, strict=True)
    ]
    _post_no_overlap(encoder, [pair for pair in zip(tasks, actives, strict=True) if pair[1] != FALSE])


def _post_no_overlap(encoder: Encoder, members: list[tuple[Task, Literal]]) -> None:
    tasks, actives = [task for task, _ in members], [active for _, active in members]
    if len(tasks) < 2 or encoder.engine.trail.refuted:
        return
    fits, pairs = _fits_propagators(encoder, tasks), len(tasks) * (len(tasks) - 1) // 2
    extended = encoder.extends(pairs, MOST_PAIRS)
    # Over vast domains, search needs literals for the orders even if the language is basic.
    if not fits or (not extended and pairs <= MOST_PAIRS and any(encoder.is_vast(task.start) for task in tasks)):
        for (first, first_active), (second, second_active) in combinations(members, 2):
            orders = _ends_by_start(encoder, first, second), _ends_by_start(encoder, second, first)
            encoder.clause([negation(first_active), negation(second_active), *orders])
    if not fits:
        return
    precedences = Precedences(encoder.engine, *_describe(encoder, tasks), actives, extended)
    encoder.engine.install(precedences)
    if 2 < len(tasks) <= MOST_FOR_EDGE_FINDING:
        encoder.engine.install(Disjunctive(encoder.engine, precedences))


def post_cumulative(
    encoder: Encoder,
    starts: list[Term],
    durations: list[Term],
    demands: list[Term],
    present: list[Term],
    capacity: Term,
) -> None:
    tasks, wanted, limit = _tasks(encoder, starts, durations), encoder.views(demands), encoder.view(capacity)
    _require_natural(encoder, [task.duration for task in tasks] + wanted + [limit] * bool(tasks))
    used = [_only_if(encoder, encoder.literal(there), demand) for demand, there in zip(wanted, present, strict=True)]
    _post_resource(encoder, list(zip(tasks, used, strict=True)), limit)


def _only_if(encoder: Encoder, condition: Literal, amount: View) -> View:
    """The amount, which is not negative, or zero."""
    low, high = encoder.bounds(amount)
    if condition == TRUE or high <= 0:
        return amount
    if low == high:
        return transformed(encoder.indicator(condition), high)
    result = encoder.new_integer(0, high)
    post_product(encoder, encoder.indicator(condition), amount, result)
    return result


def _post_resource(encoder: Encoder, members: list[tuple[Task, View]], capacity: View) -> None:
    members = [pair for pair in members if encoder.bounds(pair[0].duration)[1] > 0 and encoder.bounds(pair[1])[1] > 0]
    tasks, demands = [task for task, _ in members], [demand for _, demand in members]
    total_demand = sum(encoder.bounds(demand)[1] for demand in demands)
    if encoder.engine.trail.refuted or total_demand <= encoder.bounds(capacity)[0]:
        return
    for task, demand in members:
        post_at_most(encoder, [1, -1], [demand, capacity], 0, encoder.at_least(task.duration, 1))
    if total_demand >= LONGEST_WORK or not _fits_propagators(encoder, tasks):
        for task in tasks:
            loads = [_only_if(encoder, _covers_start(encoder, other, task), demand) for other, demand in members]
            post_at_most(encoder, [1] * len(loads) + [-1], [*loads, capacity], 0)
        return
    described = *_describe(encoder, tasks), [plain_variable(encoder, demand) for demand in demands]
    encoder.engine.install(Cumulative(encoder.engine, *described, plain_variable(encoder, capacity)))
    numbers = [abs(bound) for task in tasks for view in task for bound in encoder.bounds(view)]
    if 2 < len(tasks) <= MOST_FOR_EDGE_FINDING and max(*numbers, total_demand, encoder.bounds(capacity)[1]) < 2**29:
        encoder.engine.install(Energy(encoder.engine, *described, plain_variable(encoder, capacity)))


def _covers_start(encoder: Encoder, task: Task, other: Task) -> Literal:
    started = _ends_by_start(encoder, Task(task.start, constant(0)), other)
    return conjunction(encoder, [started, negation(_ends_by_start(encoder, task, other))])


def post_diffn(
    encoder: Encoder, xs: list[Term], ys: list[Term], widths: list[Term], heights: list[Term], strict: bool
) -> None:
    """A literal for each way that two boxes can lie apart, and a cumulative along each axis."""
    axes = _tasks(encoder, xs, widths), _tasks(encoder, ys, heights)
    flat = [[] if strict else [encoder.equals(axis[box].duration, 0) for axis in axes] for box in range(len(xs))]
    for pair in combinations(range(len(xs)), 2):
        encoder.checkpoint()
        apart = [
            _ends_by_start(encoder, axis[first], axis[second]) for axis in axes for first, second in permutations(pair)
        ]
        encoder.clause([*apart, *flat[pair[0]], *flat[pair[1]]])
    if len(xs) < 3 or any(encoder.bounds(task.duration)[0] < 0 for axis in axes for task in axis):
        return
    for along, across in (axes, axes[::-1]):
        low = min(encoder.bounds(task.start)[0] for task in across)
        high = max(encoder.bounds(task.start)[1] + encoder.bounds(task.duration)[1] for task in across)
        if high - low < LONGEST_WORK // len(xs) and _fits_propagators(encoder, along):
            members = [(task, other.duration) for task, other in zip(along, across, strict=True)]
            _post_resource(encoder, members, constant(high - low))
