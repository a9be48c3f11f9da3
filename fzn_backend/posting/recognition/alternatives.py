"""Finds machines that are written with implications, and posts a disjunctive with optional tasks on each.

Such a model says of two tasks that one comes before the other if both are given this machine, or if they are given the
same one. A member of a machine is a start, with the literal that gives the task to that machine.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import opposite, side_of
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.constraints.scheduling import post_no_overlap
from fzn_backend.posting.encoder import TRUE, Encoder, Literal, Resource, Task, View, constant, negation
from fzn_backend.posting.probing import assuming
from fzn_backend.posting.recognition.followers import Followers, Inequality, posted_inequalities

CLAUSES_FOR_AN_ORDER = 20  # Such machines are sought only if there are at most this many clauses for each order.
ORDER_PATH_STEPS = 500  # The search for the tasks that always follow a member of such a machine takes this many steps.
Member = tuple[int, Literal]


class Order(NamedTuple):
    """The later variable is at least the sum of the terms, less the limit."""

    later: int
    terms: Terms
    limit: int


Exclusions = dict[Member, dict[Member, Order]]  # for two members that cannot overlap, the order with the first ahead


def recover_alternatives(encoder: Encoder) -> None:
    """Only at the root, after propagation."""
    inequalities = encoder.inequalities
    if encoder.resources or len(inequalities.linears) + inequalities.differences.count > tuning.SCANNED_ORDERS:
        return
    posted = posted_inequalities(encoder, 3)
    exclusions = _exclusions(encoder, _orders(encoder, posted))
    if all(literal == TRUE for _, literal in exclusions) or not encoder.engine.propagate():
        return
    followers = Followers(encoder.engine, [own for own in posted if own[2] == TRUE])
    machines = [_tasks(encoder, followers, members, exclusions) for members in _components(exclusions)]
    for tasks in machines if any(len(tasks) >= tuning.LEAST_TASKS for tasks in machines) else ():
        if tasks and not encoder.engine.trail.refuted:
            encoder.applied["disjunctives from implications"] += 1
            demands = [(task, encoder.indicator(literal)) for task, literal in tasks]
            encoder.resources.append(Resource(demands, constant(1), True))
            post_no_overlap(encoder, tasks, has_orders=False)


def _orders(encoder: Encoder, inequalities: list[Inequality]) -> dict[Literal, Order]:
    """By their conditions."""
    orders, width = {}, encoder.engine.count_values
    for terms, limit, condition in inequalities:
        sides = [own for weight, own in terms if weight == 1 and side_of(own)] if condition != TRUE else []
        if sides and width(later := max(sides, key=width)) > tuning.TIMED_VALUES:
            orders[condition] = Order(opposite(later), [term for term in terms if term[1] != later], limit)
    return orders


def _disjunctions(encoder: Encoder, orders: dict[Literal, Order]) -> Iterator[tuple[Order, Order, Literal, Literal]]:
    """Two orders, one of which holds if two literals do."""
    differing = {negation(condition): views for *views, condition in encoder.differing}
    for nogood in encoder.engine.nogoods.permanent(bytes(encoder.engine.variable_count())):
        ways = [orders[negation(own)] for own in nogood if negation(own) in orders] if 2 <= len(nogood) <= 4 else []
        if len(ways) != 2:
            continue
        guards = [own for own in nogood if negation(own) not in orders and not encoder.engine.truth(own)]
        if len(guards) != 1 or guards[0] not in differing:
            one, other, *_ = *guards, TRUE, TRUE
            yield ways[0], ways[1], one, other
        elif max(map(encoder.size, differing[guards[0]])) <= tuning.MOST_MODES:
            first, second = differing[guards[0]]
            for value in sorted({*encoder.values(first)} & {*encoder.values(second)}):
                yield ways[0], ways[1], encoder.equals(first, value), encoder.equals(second, value)
    for condition, order in orders.items():
        if side_of(condition[0]) and negation(condition) in orders:
            yield order, orders[negation(condition)], TRUE, TRUE


def _exclusions(encoder: Encoder, orders: dict[Literal, Order]) -> Exclusions:
    """A literal is taken to belong to the task with which it occurs most often. The other choice would be true too."""
    exclusions: Exclusions = {}
    is_common = len(orders) * CLAUSES_FOR_AN_ORDER >= max(encoder.engine.nogoods.posted, 1)
    found = [own for own in _disjunctions(encoder, orders) if own[0].later != own[1].later] if is_common else []
    counts = Counter(
        (order.later, own) for *ways, one, other in found for order in ways for own in (one, other) if own != TRUE
    )
    for ahead, behind, one, other in found:
        spend()
        first, second = behind.later, ahead.later
        if counts[first, one] + counts[second, other] < counts[first, other] + counts[second, one]:
            one, other = other, one
        exclusions.setdefault((first, one), {})[second, other] = ahead
        exclusions.setdefault((second, other), {})[first, one] = behind
    return exclusions


def _components(exclusions: Exclusions) -> Iterator[list[Member]]:
    seen: set[Member] = set()
    for seed in exclusions:
        members = [] if seed in seen else [seed]
        seen.add(seed)
        for member in members:
            spend(1 + len(exclusions[member]) // 8)
            members += [other for other in exclusions[member] if other not in seen]
            seen.update(exclusions[member])
        if 1 < len(members) <= tuning.EDGE_FINDING_TASKS:
            yield members


def _tasks(
    encoder: Encoder, followers: Followers, members: list[Member], exclusions: Exclusions
) -> list[tuple[Task, Literal]]:
    """There are none unless any two members exclude each other, or have a fixed order as the steps of one job do."""
    lengths, gaps = {}, {}
    for member in members:
        with assuming(encoder.engine, member[1]) as is_possible:
            if is_possible:
                gaps[member] = followers.beyond(member[0], (), ORDER_PATH_STEPS)
                lengths[member] = min(_length(encoder, order, gaps[member]) for order in exclusions[member].values())

    def precedes(first: Member, second: Member) -> bool:
        return first[0] != second[0] and gaps[first].get(second[0], 0) >= lengths[first]

    spend(len(lengths) ** 2 // 8)
    pairs = [(first, second) for first, second in combinations(lengths, 2) if second not in exclusions[first]]
    if min(lengths.values(), default=0) < 1 or not all(precedes(*pair) or precedes(*pair[::-1]) for pair in pairs):
        return []
    return [(Task(View(1, start), constant(length)), literal) for (start, literal), length in lengths.items()]


def _length(encoder: Encoder, order: Order, gaps: dict[int, int]) -> int:
    """How far the order puts its later variable beyond the start, of which these are the gaps."""
    lows = {variable: weight * encoder.engine.bounds(variable)[0] for weight, variable in order.terms}
    rest = sum(lows.values()) - order.limit
    return max((gaps[own] + rest - lows[own] for weight, own in order.terms if weight == 1 and own in gaps), default=0)
