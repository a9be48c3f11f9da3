"""Takes out of a shop what the rest of it implies. The schedules keep their starts, their modes and their costs."""

from __future__ import annotations

from operator import sub

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.shops.shop import NEVER, Mode, Need, Operation, Shop


def reduced(shop: Shop) -> Shop:
    """A cycle of precedences raises graphlib's error."""
    shop.successors_first()
    shop = _without_implied_resources(shop)
    operations = [_without_implied_times(operation, shop.operations) for operation in shop.operations]
    return _as_one_machine(shop._replace(operations=operations))


def _without_implied_times(operation: Operation, operations: list[Operation]) -> Operation:
    """Without the lags, the tails and the deadlines that follow from those of its successors."""
    lags, deadline = dict(operation.lags), NEVER
    tails: dict[int, int] = {}
    for between, lag in operation.lags.items():
        step = operations[between]
        spend(len(step.modes) + (len(step.lags) + len(step.modes[0].tails)) // 4)
        for later, gap in step.lags.items():
            if later in lags and lags[later] <= lag + step.shortest() + gap:
                del lags[later]
        deadline = min(deadline, max(mode.deadline - mode.duration for mode in step.modes) - lag)
        for milestone in step.modes[0].tails:
            tail = lag + min(mode.duration + mode.tails.get(milestone, -NEVER) for mode in step.modes)
            tails[milestone] = max(tail, tails.get(milestone, tail))
    modes = [
        mode._replace(
            tails={key: tail for key, tail in mode.tails.items() if tail > tails.get(key, -NEVER)},
            deadline=mode.deadline if mode.deadline < deadline else NEVER,
        )
        for mode in operation.modes
    ]
    return operation._replace(modes=modes, lags=lags)


def _without_implied_resources(shop: Shop) -> Shop:
    """A resource cannot run short if each need of it lies within one of a machine, and those machines are few."""
    users: dict[int, list[tuple[Mode, Need]]] = {}
    for mode in shop.modes():
        spend(len(mode.needs))
        for need in mode.needs:
            users.setdefault(need.resource, []).append((mode, need))
    implied, kept = set(), {*shop.setups, *(away.resource for away in shop.absences)}
    for resource in sorted(users.keys() - kept):
        demands: dict[int, int] = {}
        for mode, need in users[resource]:
            rivals = (other for other in mode.needs if other.resource != resource and other.resource not in implied)
            cover = next((other for other in rivals if shop.fills(other) and _covers(other, need)), None)
            if cover is None:
                break
            demands[cover.resource] = max(demands.get(cover.resource, 0), need.demand)
        else:
            if sum(demands.values()) <= shop.capacities[resource]:
                implied.add(resource)

    def trimmed(mode: Mode) -> Mode:
        return mode._replace(needs=[need for need in mode.needs if need.resource not in implied])

    return shop._replace(operations=[step._replace(modes=[*map(trimmed, step.modes)]) for step in shop.operations])


def _covers(outer: Need, inner: Need) -> bool:
    return outer.offset <= inner.offset and inner.offset + inner.duration <= outer.offset + outer.duration


def _as_one_machine(shop: Shop) -> Shop:
    """Operations that all pass the same machines without a wait cannot overtake, so only their distances matter.

    Source: Wismer, "Solution of the flowshop-scheduling problem with no intermediate queues", Operations Research
    20(3), 1972.
    """
    routes = [sorted(mode.needs, key=lambda need: need.offset) for mode in shop.modes()]
    machines = [need.resource for need in routes[0]]
    if len(routes) > len(shop.operations) or len(set(machines)) < max(len(machines), 2) or shop.absences:
        return shop
    starts = [[need.offset for need in route] for route in routes]
    ends = [[need.offset + need.duration for need in route] for route in routes]
    for route, firsts, lasts, step in zip(routes, starts, ends, shop.operations, strict=True):
        is_alike = [need.resource for need in route] == machines and all(map(shop.fills, route))
        if not is_alike or firsts[1:] != lasts[:-1] or step.is_elastic:
            return shop
    operations, setups = [], []
    for kind, (step, route, lasts) in enumerate(zip(shop.operations, routes, ends, strict=True)):
        spend(len(routes) * (1 + len(shop.setups)) // 2)
        frees = [lasts] * len(routes)
        if shop.setups:
            frees = [
                [end + _setup(shop, *pair) for end, *pair in zip(lasts, route, other, strict=True)] for other in routes
            ]
        gaps = [max(map(sub, free, firsts)) for free, firsts in zip(frees, starts, strict=True)]
        duration = min(*gaps, step.modes[0].duration)
        setups.append([gap - duration for gap in gaps])
        operations.append(step._replace(modes=[step.modes[0]._replace(needs=[Need(0, duration, kind=kind)])]))
    return shop._replace(operations=operations, capacities=[1], setups={0: setups})


def _setup(shop: Shop, first: Need, second: Need) -> int:
    return shop.setups[first.resource][first.kind][second.kind] if first.resource in shop.setups else 0
