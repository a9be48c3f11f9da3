"""disjunctive and cumulative. Tasks with numbers too large for the propagators are posted pairwise."""

from __future__ import annotations

from itertools import combinations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.engine.propagators.cumulative import Cumulative
from fzn_backend.engine.propagators.disjunctive import Disjunctive
from fzn_backend.engine.propagators.energy import Energy
from fzn_backend.engine.propagators.long_cumulative import LongCumulative
from fzn_backend.engine.propagators.precedences import Precedences
from fzn_backend.model.data import Term
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.posting.constraints.arithmetic import post_product
from fzn_backend.posting.constraints.booleans import conjunction
from fzn_backend.posting.constraints.linears import (
    gather,
    plain_variable,
    post_at_most,
    post_equal,
    reified_inequality,
    shifted_variable,
)
from fzn_backend.posting.encoder import (
    FALSE,
    TRUE,
    Encoder,
    Extent,
    Literal,
    View,
    constant,
    negation,
    transformed,
)
from fzn_backend.posting.structures import Resource, Task

LONGEST_WORK = 2**58
RESOURCES = "sber_disjunctive", "sber_cumulative", "sber_diffn", "sber_diffn_k"


def fits_propagators(encoder: Encoder, tasks: list[Extent]) -> bool:
    spans = [(*encoder.bounds(task.start), *encoder.bounds(task.duration)) for task in tasks]
    ends_fit = all(shortest == longest or latest + longest <= LIMIT for _, latest, shortest, longest in spans)
    return ends_fit and sum(max(longest, -shortest) for *_, shortest, longest in spans) < LONGEST_WORK


def describe(encoder: Encoder, tasks: list[Extent]) -> tuple[list[tuple[int, int]], list[int]]:
    """The starts of the tasks and of their mirror images, and the durations, as Tasks takes them."""
    starts, ends = [], encoder.derived.ends
    for task in tasks:
        variable, offset = shifted_variable(encoder, task.start)
        shortest, longest = encoder.bounds(task.duration)
        starts.append((variable, offset))
        if shortest == longest:
            starts.append((opposite(variable), -offset - shortest))
            continue
        if task not in ends:
            earliest, latest = encoder.bounds(task.start)
            end = ends[task] = encoder.new_integer(earliest + shortest, latest + longest)
            post_equal(encoder, [1, 1, -1], [task.start, task.duration, end], 0)
        starts.append((opposite(ends[task].variable), 0))
    return starts, [plain_variable(encoder, task.duration) for task in tasks]


def ends_by_start(encoder: Encoder, first: Extent, second: Extent) -> Literal:
    return reified_inequality(encoder, *gather(encoder, [1, 1, -1], [first.start, first.duration, second.start], 0))


def make_extents(encoder: Encoder, starts: list[Term], durations: list[Term]) -> list[Extent]:
    return [Extent(*pair) for pair in zip(encoder.views(starts), encoder.views(durations), strict=True)]


def record(encoder: Encoder, resource: Resource) -> None:
    """Add it to the record of structure, and give its tasks their places in the kernel."""
    encoder.structures.resources.append(resource)
    for task in resource.tasks:
        member_of(encoder, task)


def member_of(encoder: Encoder, task: Task) -> tuple[Extent, View]:
    """The task in the kernel, with a demand that is 0 if it does not take place."""
    if task not in encoder.tasks:
        start, duration, demand, choice, mode = task
        is_there = encoder.literal(choice) if mode is None else encoder.equals(encoder.view(choice), mode)
        extent = Extent(encoder.view(start), encoder.view(duration))
        encoder.tasks[task] = extent, _only_if(encoder, is_there, encoder.view(demand))
    return encoder.tasks[task]


def _require_natural(encoder: Encoder, views: list[View]) -> None:
    for view in views:
        encoder.clause([encoder.at_least(view, 0)])


def post_disjunctive(
    encoder: Encoder, starts: list[Term], durations: list[Term], present: list[Term], strict: bool
) -> None:
    tasks = make_extents(encoder, starts, durations)
    _require_natural(encoder, [task.duration for task in tasks])
    stated = [
        Task(start, duration, 1, there) for start, duration, there in zip(starts, durations, present, strict=True)
    ]
    record(encoder, Resource(stated, constraint=encoder.constraint))
    actives = [
        conjunction(encoder, [encoder.literal(there), TRUE if strict else encoder.at_least(task.duration, 1)])
        for task, there in zip(tasks, present, strict=True)
    ]
    members = [pair for pair in zip(tasks, actives, strict=True) if pair[1] != FALSE]
    post_no_overlap(encoder, members, not _is_sole_resource(encoder))


def post_no_overlap(encoder: Encoder, members: list[tuple[Extent, Literal]], has_orders: bool = True) -> None:
    """`has_orders` says whether `auto` may give it literals for the orders of its tasks."""
    tasks, actives = [task for task, _ in members], [active for _, active in members]
    if len(tasks) < 2 or encoder.engine.trail.refuted:
        return
    fits, pairs = fits_propagators(encoder, tasks), len(tasks) * (len(tasks) - 1) // 2
    extended = encoder.extends(pairs, tuning.EXTENDED_PAIRS if has_orders else 0)
    if not fits:
        _post_orders(encoder, members)
        return
    encoder.offer_cases([task.start for task in tasks], lambda: _post_orders(encoder, members))
    has_length = all(encoder.bounds(task.duration)[0] > 0 for task in tasks)
    if len(tasks) > tuning.PAIRED_TASKS and has_length and not extended:
        post_resource(encoder, [(task, encoder.indicator(active)) for task, active in members], constant(1))
        return
    precedences = Precedences(encoder.engine, *describe(encoder, tasks), actives, extended)
    encoder.engine.install(precedences)
    if 2 < len(tasks) <= tuning.EDGE_FINDING_TASKS:
        encoder.engine.install(Disjunctive(encoder.engine, precedences))


def _post_orders(encoder: Encoder, members: list[tuple[Extent, Literal]]) -> None:
    for (first, first_active), (second, second_active) in combinations(members, 2):
        orders = ends_by_start(encoder, first, second), ends_by_start(encoder, second, first)
        encoder.clause([negation(first_active), negation(second_active), *orders])


def post_cumulative(
    encoder: Encoder,
    starts: list[Term],
    durations: list[Term],
    demands: list[Term],
    present: list[Term],
    capacity: Term,
) -> None:
    tasks, wanted, limit = make_extents(encoder, starts, durations), encoder.views(demands), encoder.view(capacity)
    _require_natural(encoder, [task.duration for task in tasks] + wanted)
    if tasks:
        _require_natural(encoder, [limit])
    stated = [
        task
        for task in map(Task, starts, durations, demands, present)
        if _may_count(encoder, *member_of(encoder, task))
    ]
    post_resource(
        encoder, [encoder.tasks[task] for task in stated], limit, Resource(stated, capacity, False, encoder.constraint)
    )


def _may_count(encoder: Encoder, task: Extent, demand: View) -> bool:
    return encoder.bounds(task.duration)[1] > 0 and encoder.bounds(demand)[1] > 0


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


def post_resource(
    encoder: Encoder, members: list[tuple[Extent, View]], capacity: View, stated: Resource | None = None
) -> None:
    """Unless the model states it, other constraints imply it."""
    members = [pair for pair in members if _may_count(encoder, *pair)]
    tasks, demands = [task for task, _ in members], [demand for _, demand in members]
    total_demand = sum(encoder.bounds(demand)[1] for demand in demands)
    if encoder.engine.trail.refuted or total_demand <= encoder.bounds(capacity)[0]:
        return
    for task, demand in members:
        post_at_most(encoder, [1, -1], [demand, capacity], 0, encoder.at_least(task.duration, 1))
    if total_demand >= LONGEST_WORK or not fits_propagators(encoder, tasks):
        if stated:
            _post_loads(encoder, members, capacity)
        return
    if stated and tuning.UNARY_CUMULATIVES and _is_unary(encoder, demands, capacity):
        encoder.applied["unary cumulatives"] += 1
        record(encoder, stated._replace(is_machine=True))
        needs = [[encoder.at_least(view, 1) for view in (task.duration, demand)] for task, demand in members]
        actives = [conjunction(encoder, literals) for literals in needs]
        post_no_overlap(encoder, list(zip(tasks, actives, strict=True)), not _is_sole_resource(encoder))
        return
    if stated:
        record(encoder, stated)
        encoder.offer_cases([task.start for task in tasks], lambda: _post_loads(encoder, members, capacity))
    described = *describe(encoder, tasks), [plain_variable(encoder, demand) for demand in demands]
    kind = LongCumulative if len(tasks) > tuning.EAGER_TASKS and not encoder.ranks_by_bounds else Cumulative
    encoder.engine.install(kind(encoder.engine, *described, plain_variable(encoder, capacity)))
    numbers = [abs(bound) for task in tasks for view in task for bound in encoder.bounds(view)]
    if 2 < len(tasks) <= tuning.EDGE_FINDING_TASKS and max(*numbers, total_demand, encoder.bounds(capacity)[1]) < 2**29:
        encoder.engine.install(Energy(encoder.engine, *described, plain_variable(encoder, capacity)))


def _is_unary(encoder: Encoder, demands: list[View], capacity: View) -> bool:
    """Whether no two tasks fit side by side, as on a machine that each may or may not be given."""
    least = sorted(encoder.bounds(demand)[0] or demand.scale for demand in demands)  # of the demands but zero
    return len(least) > 1 and least[0] + least[1] > encoder.bounds(capacity)[1]


def _is_sole_resource(encoder: Encoder) -> bool:
    """On a sole resource, a time says all that matters of the earlier tasks, so orders only multiply cases."""
    return len(encoder.named(*RESOURCES)) == 1


def _post_loads(encoder: Encoder, members: list[tuple[Extent, View]], capacity: View) -> None:
    """At the start of each task, by literals for the others that run then."""
    for task, _ in members:
        loads = [_only_if(encoder, _covers_start(encoder, other, task), demand) for other, demand in members]
        post_at_most(encoder, [1] * len(loads) + [-1], [*loads, capacity], 0)


def _covers_start(encoder: Encoder, task: Extent, other: Extent) -> Literal:
    started = ends_by_start(encoder, Extent(task.start, constant(0)), other)
    return conjunction(encoder, [started, negation(ends_by_start(encoder, task, other))])
