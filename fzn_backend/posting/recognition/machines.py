"""Finds sets of tasks of which no two can overlap, and posts a disjunctive on each.

Two tasks exclude each other if together they need more than some cumulative has, or if the model says that one or the
other comes first. It may say so with a clause, a Boolean or a big M, and perhaps only if both are given this machine,
or the same one.

Source: Baptiste and Le Pape, "Constraint propagation and decomposition techniques for highly disjunctive and highly
cumulative project scheduling problems", Constraints 5, 2000.
Here the cliques are grown greedily, for each kind of exclusion on its own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator
from itertools import combinations, permutations, product
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, side_of
from fzn_backend.model.presolve.cliques import Vertex, components, covering_cliques, neighbours_of
from fzn_backend.posting.constraints.scheduling import post_no_overlap, record
from fzn_backend.posting.encoder import TRUE, Encoder, Extent, Literal, negation
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.decoder import Decoder
from fzn_backend.posting.recognition.lags import Inequality, Lags, posted_inequalities, without_big_m
from fzn_backend.posting.structures import Resource, Task

CLAUSES_FOR_AN_ORDER = 20  # The clauses are read only if there are at most this many for each order.
ORDER_PATH_STEPS = 500  # The search for the variables that lie beyond the start of a task takes this many steps.
OVERLAPPING_MACHINES = 30  # Beyond this many machines, one is kept only if it shares no task with the others.
Candidate = tuple[int, Literal]  # a start, and the literal that gives its task to a machine
Gaps = dict[Candidate, dict[Candidate, int]]  # for two that exclude each other, the lag if the first is ahead


class Precedence(NamedTuple):
    """The later variable is at least the sum of the terms, less the limit."""

    later: int
    terms: tuple[tuple[int, int], ...]
    limit: int

    def may_part(self, start: int) -> bool:
        """Whether it may put its later variable beyond that start."""
        return self.limit < 0 or self.terms != ((1, start),)


Exclusions = dict[
    Candidate, list[tuple[Candidate, Precedence, Precedence]]
]  # another one, and the orders with each ahead


def recognise_bottlenecks(encoder: Encoder) -> None:
    """The cliques within cumulatives. Their disjunctives have literals for orders, which a cumulative lacks."""
    tasks: dict[Extent, Task] = {}
    edges = []
    for resource in encoder.structures.resources:
        needs = [] if resource.is_machine else _needs(encoder, resource)
        if len(needs) <= tuning.EDGE_FINDING_TASKS:
            spend(1 + len(needs) ** 2 // 8)
            room = encoder.bounds(encoder.view(resource.capacity))[1]
            tasks |= {extent: Task(task.start, task.duration) for task, extent, _ in needs}
            pairs = combinations(needs, 2)
            edges += [(first, second) for (_, first, one), (_, second, other) in pairs if one + other > room]

    def duration(extent: Extent) -> int:
        return encoder.bounds(extent.duration)[0]

    cliques = covering_cliques(neighbours_of(edges), tuning.LEAST_TASKS, duration)
    for clique in _longest(cliques, duration, tuning.RESOURCE_CLIQUES)[: tuning.RESOURCE_CLIQUES]:
        encoder.applied["disjunctives from cumulatives"] += 1
        encoder.structures.bottlenecks.append([tasks[extent] for extent in clique])
        post_no_overlap(encoder, [(extent, TRUE) for extent in clique])


def _needs(encoder: Encoder, resource: Resource) -> list[tuple[Task, Extent, int]]:
    """The tasks that are sure to take some of it for some time, with their least demands."""
    members = [(task, *encoder.tasks[task]) for task in resource.tasks]
    needs = [(task, extent, encoder.bounds(demand)[0]) for task, extent, demand in members]
    return [(task, extent, need) for task, extent, need in needs if need > 0 and encoder.bounds(extent.duration)[0] > 0]


def _longest(cliques: Iterable[list[Vertex]], duration: Callable[[Vertex], int], most: int) -> list[list[Vertex]]:
    """Those with the most work, unless most of their tasks are in one with more."""
    kept: list[list[Vertex]] = []
    homes: dict[Vertex, list[int]] = {}
    for clique in sorted(cliques, key=lambda clique: -sum(map(duration, clique))):
        shared = Counter(home for task in clique for home in homes.get(task, ()))
        if not shared or (len(kept) < most and 4 * max(shared.values()) <= 3 * len(clique)):
            for task in clique:
                homes.setdefault(task, []).append(len(kept))
            kept.append(clique)
    return kept


def recognise_machines(encoder: Encoder) -> None:
    """Those that disjunctions state. A task lasts as long as its least gap, and the rest of each gap is a set-up."""
    if len(encoder.inequalities.linears) + encoder.inequalities.differences.count > tuning.SCANNED_ORDERS:
        return
    gaps = _gaps(encoder, posted_inequalities(encoder, 3))
    decoder, shortest = Decoder(encoder), {first: min(row.values()) for first, row in gaps.items()}
    graph = {first: set(row) for first, row in gaps.items()}
    cliques = _longest(covering_cliques(graph, 2), shortest.__getitem__, OVERLAPPING_MACHINES)
    if max(map(len, cliques), default=0) < 3:
        return
    excesses: dict[int, dict[int, int]] = {}  # by start and global, twice the demand less the capacity
    for number, resource in enumerate(encoder.structures.resources):
        for _, extent, need in _needs(encoder, resource):
            room = encoder.bounds(encoder.view(resource.capacity))[1]
            excesses.setdefault(extent.start.variable, {})[number] = 2 * need - room
    for clique in cliques:
        spend(len(clique) ** 2 // 4)
        durations = {first: min(gaps[first][other] for other in clique if other != first) for first in clique}
        setups = [[gaps[tail].get(head, time) - time for tail, time in durations.items()] for head in clique]
        choices = [
            (True, None) if literal == TRUE else decoder.assignment(literal) or decoder.booleans.get(literal)
            for _, literal in clique
        ]
        tasks = [
            Task(decoder.variables[start], duration, 1, *choice)
            for ((start, _), duration), choice in zip(durations.items(), choices, strict=True)
            if choice and start in decoder.variables
        ]
        if len(tasks) < len(clique):
            continue
        pairs = combinations([excesses.get(start, {}) for start, _ in clique], 2)
        is_implied = all(any(one[key] + other[key] > 0 for key in one if key in other) for one, other in pairs)
        machine = Resource(tasks, setups=setups if any(map(any, setups)) else (), is_implied=is_implied)
        record(encoder, machine)
        members = [(encoder.tasks[task][0], literal) for task, (_, literal) in zip(tasks, clique, strict=True)]
        # Sure tasks of one unit only say that their starts differ.
        is_useful = not is_implied and any(task.duration != 1 or task.mode is not None for task in tasks)
        if is_useful and tuning.LEAST_TASKS <= len(tasks) <= tuning.EDGE_FINDING_TASKS:
            encoder.applied["disjunctives from disjunctions"] += 1
            post_no_overlap(encoder, members, has_orders=False)


def _orders(encoder: Encoder, inequalities: list[Inequality]) -> dict[Literal, list[Precedence]]:
    """By their conditions."""
    orders: dict[Literal, list[Precedence]] = {}
    width = encoder.engine.count_values
    for inequality in inequalities:
        terms, limit, condition = without_big_m(encoder.engine, inequality)
        if condition != TRUE and (sides := [term for weight, term in terms if weight == 1 and side_of(term)]):
            later = max(sides, key=width)
            if len(terms) == 2 or width(later) > tuning.TIMED_VALUES:
                rest = tuple(term for term in terms if term[1] != later)
                orders.setdefault(condition, []).append(Precedence(opposite(later), rest, limit))
    return orders


def _alternatives(encoder: Encoder, orders: Container[Literal]) -> Iterator[tuple[Literal, Literal, Literal, Literal]]:
    """The conditions of two orders, one of which is true if two further literals are."""
    differing = {negation(condition): views for *views, condition in encoder.differing}
    for nogood in encoder.engine.nogoods.permanent(bytes(encoder.engine.variable_count())):
        ways = [negation(literal) for literal in nogood if negation(literal) in orders] if len(nogood) <= 4 else []
        if len(ways) != 2:
            continue
        guards = [item for item in nogood if negation(item) not in orders and not encoder.engine.truth(item)]
        if len(guards) != 1 or guards[0] not in differing:
            one, other, *_ = *guards, TRUE, TRUE
            yield ways[0], ways[1], one, other
        elif max(map(encoder.size, differing[guards[0]])) <= tuning.MOST_MODES:
            first, second = differing[guards[0]]
            for value in sorted({*encoder.values(first)} & {*encoder.values(second)}):
                yield ways[0], ways[1], encoder.equals(first, value), encoder.equals(second, value)


def _exclusions(encoder: Encoder, inequalities: list[Inequality]) -> Exclusions:
    """A literal is taken to belong to the task with which it occurs most often. The other choice would be true too."""
    orders = _orders(encoder, inequalities)
    ways = [(way, negation(way), TRUE, TRUE) for way in orders if side_of(way[0]) and negation(way) in orders]
    if len(orders) * CLAUSES_FOR_AN_ORDER >= max(encoder.engine.nogoods.posted, 1):
        ways += _alternatives(encoder, orders)
    spend(sum(len(orders[way[0]]) * len(orders[way[1]]) for way in ways))
    found = [
        (ahead, behind, one, other)
        for left, right, one, other in ways
        for ahead, behind in product(orders[left], orders[right])
        if ahead.later != behind.later and ahead.may_part(behind.later) and behind.may_part(ahead.later)
    ]
    counts = Counter(
        (order.later, guard) for item in found for order in item[:2] for guard in item[2:] if guard != TRUE
    )
    exclusions: Exclusions = {}
    for ahead, behind, one, other in found:
        first, second = behind.later, ahead.later
        if counts[first, one] + counts[second, other] < counts[first, other] + counts[second, one]:
            one, other = other, one
        # Without any choice of machines, only plain differences are worth the search for paths.
        if counts or (ahead.terms, behind.terms) == (((1, first),), ((1, second),)):
            exclusions.setdefault((first, one), []).append(((second, other), ahead, behind))
            exclusions.setdefault((second, other), []).append(((first, one), behind, ahead))
    return exclusions


def _add_stated_pairs(encoder: Encoder, exclusions: Exclusions) -> None:
    """If disjunctions give set-ups to some tasks of a global machine, its other pairs exclude each other too."""
    for machine in encoder.structures.resources:
        members = [encoder.tasks[task] for task in machine.tasks] if machine.is_machine else []
        tasks = {(task.start.variable, encoder.at_least(demand, 1)): task for task, demand in members}
        tasks = {key: task for key, task in tasks.items() if key in exclusions and task.start.scale == 1}
        if len(tasks) <= tuning.EDGE_FINDING_TASKS:
            spend(len(tasks) ** 2 // 2)
            for first, task in tasks.items():
                known = {first, *(second for second, _, _ in exclusions[first])}
                exclusions[first] += [
                    (second, _ends_before(task, other), _ends_before(other, task))
                    for second, other in tasks.items()
                    if second not in known and second[0] != first[0]
                ]


def _ends_before(task: Extent, other: Extent) -> Precedence:
    limit = other.start.offset - task.start.offset - task.duration.offset
    return Precedence(other.start.variable, (task.start[:2], task.duration[:2]), limit)


def _gaps(encoder: Encoder, inequalities: list[Inequality]) -> Gaps:
    exclusions = _exclusions(encoder, inequalities)
    if not exclusions or not encoder.engine.propagate():
        return {}
    _add_stated_pairs(encoder, exclusions)
    lags = Lags(encoder.engine, [inequality for inequality in inequalities if inequality[2] == TRUE])
    rivals = {first: {first, *(second for second, _, _ in row)} for first, row in exclusions.items()}
    gaps: Gaps = {}
    for members in components(rivals):
        is_dense = 2 * sum(len(rivals[first]) for first in members) > len(members) ** 2
        if all(literal == TRUE for _, literal in members):
            gaps |= _measured(encoder, exclusions, members, lags, steps=0)
        elif is_dense and len(members) <= tuning.EDGE_FINDING_TASKS:  # probing is too dear for any other
            gaps |= _measured(encoder, exclusions, members, lags, ORDER_PATH_STEPS)
    return gaps


def _measured(encoder: Encoder, exclusions: Exclusions, members: list[Candidate], lags: Lags, steps: int) -> Gaps:
    """Two tasks also exclude each other if a path of so many steps fixes their order, as it does within a job."""
    reached, lengths = {}, Counter[tuple[Candidate, Precedence]]()
    for first in members:
        with assuming(encoder.engine, first[1]) as is_possible:
            if is_possible:
                reached[first] = lags.beyond(first[0], (), steps)
                for _, ahead, _ in exclusions[first]:
                    lengths[first, ahead] = _length(encoder, ahead, reached[first])
    gaps: Gaps = {}
    for first in members:
        for second, ahead, behind in exclusions[first]:
            if lengths[first, ahead] > 0 and lengths[second, behind] > 0:
                row = gaps.setdefault(first, {})
                row[second] = max(row.get(second, 0), lengths[first, ahead])
    if steps:
        spend(len(gaps) ** 2 // 8)
        shortest = {first: min(row.values()) for first, row in gaps.items()}
        for first, second in permutations(gaps, 2):
            lag = reached[first].get(second[0], 0)
            if lag > 0 and second not in gaps[first]:
                gaps[first][second], gaps[second][first] = min(lag, shortest[first]), shortest[second]
    return gaps


def _length(encoder: Encoder, order: Precedence, lags: dict[int, int]) -> int:
    """How far the order puts its later variable beyond the start, from which these lags are measured."""
    lows = {term: weight * encoder.engine.bounds(term)[0] for weight, term in order.terms}
    rest = sum(lows.values()) - order.limit
    return max(
        (lags[term] + rest - lows[term] for weight, term in order.terms if weight == 1 and term in lags), default=0
    )
