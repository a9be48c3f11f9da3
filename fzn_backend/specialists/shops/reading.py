"""Reads a shop from a model: its operations from the record of structure, and all about them by probing.

Whatever else the model says is left out. That is safe, as the kernel checks every schedule.
"""

from __future__ import annotations

from collections import Counter
from graphlib import CycleError
from operator import sub
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.signs import opposite, plus_side, side_of
from fzn_backend.posting.constraints.linears import Terms
from fzn_backend.posting.encoder import Encoder, View
from fzn_backend.posting.recognition.lags import Inequality, Lags, posted_inequalities, without_big_m
from fzn_backend.specialists.shops.accounts import Accounts
from fzn_backend.specialists.shops.cases import Case, NoShopError, Prober
from fzn_backend.specialists.shops.circuits import circuit_facilities
from fzn_backend.specialists.shops.reductions import reduced
from fzn_backend.specialists.shops.shop import NEVER, Milestone, Mode, Need, Operation, Shop
from fzn_backend.specialists.shops.uses import Use, by_start, recorded_facilities

LARGEST_SPAN = 2**44  # of the length of a shop times its operations, so that priorities fit a machine word
LARGEST_SUM = 2**60


class ShopReading(NamedTuple):
    """A shop, and how the kernel speaks of it."""

    shop: Shop
    starts: list[View]  # of each operation
    accounts: Accounts  # with the cases of each operation, one for each mode
    offset: int  # the model's cost, less that of the shop
    has_whole_cost: bool  # whether no term of the cost is left out


def read_shop(encoder: Encoder, cost: View, terms: Terms, total: int) -> ShopReading | None:
    """The cost is the sum of the terms, less the total. Only at the root, after propagation."""
    try:
        return Reader(encoder, cost, terms).read(total)
    except (NoShopError, CycleError):
        return None


class Reader:
    def __init__(self, encoder: Encoder, cost: View, terms: Terms) -> None:
        self.encoder, self.terms = encoder, terms
        self.roots = {variable: root for root, variable in enumerate(encoder.variables)}
        signed = {variable for _, variable in terms}
        # Through the sum that gives the cost, each term would seem to push all others.
        apart = {cost.variable, opposite(cost.variable)} if cost.variable not in signed else set()
        inequalities = [
            _switched(encoder.engine, inequality)
            for inequality in posted_inequalities(encoder, tuning.PRECEDENCE_TERMS)
            if not apart or apart.isdisjoint(variable for _, variable in inequality[0])
        ]
        lags = Lags(encoder.engine, inequalities)
        self.facilities = recorded_facilities(encoder) + circuit_facilities(encoder, lags, inequalities)
        uses = [
            use._replace(resource=number, kind=kind if facility.setups else 0)
            for number, facility in enumerate(self.facilities)
            for kind, use in enumerate(facility.uses)
            if encoder.bounds(use.demand)[1] > 0 and encoder.bounds(use.duration)[1] > 0
        ]
        self.absences = [self._absence(use) for use in uses if self._is_fixed(use.start)]
        uses = [use for use in uses if not self._is_fixed(use.start)]
        _require(all(use.start.scale == 1 for use in uses))
        groups = by_start(encoder, lags, uses)
        _require(len(groups) > 1)
        self.starts = [View(1, start, min(use.start.offset for use in row)) for start, row in groups.items()]
        self.numbers = {start: number for number, start in enumerate(groups)}
        sides = set(map(side_of, groups))
        stops = {*groups, *map(opposite, groups), *(variable for variable in signed if side_of(variable) not in sides)}
        prober = Prober(encoder, lags, stops)
        self.cases = [list(filter(self._fits, prober.cases(start, row))) for start, row in groups.items()]
        _require(all(self.cases))

    def _is_fixed(self, start: View) -> bool:
        root = self.roots.get(plus_side(start.variable))
        return not start.variable or (root is not None and self.encoder.simplified.domains[root].size() == 1)

    def _absence(self, use: Use) -> Need:
        start, duration, demand = (self.encoder.bounds(view)[0] for view in use[:3])
        return Need(use.resource, duration, demand, start)

    def _fits(self, case: Case) -> bool:
        """Needs of different kinds at the same time add up. The serial scheme would seek room for those for ever."""
        demands = Counter[tuple[int, int, int]]()
        for need in case.needs:
            demands[need.resource, need.offset, need.duration] += need.demand
        return all(demand <= self.facilities[resource].capacity for (resource, _, _), demand in demands.items())

    def read(self, total: int) -> ShopReading:
        engine, accounts = self.encoder.engine, Accounts(self.encoder, self.cases)
        costs, rest = accounts.divide(self.terms)
        times = {variable for cases in self.cases for case in cases for variable in case.beyond}
        milestones = [(weight, variable) for weight, variable in rest if variable in times]
        unread = [(weight, variable) for weight, variable in rest if variable not in times]
        places = {variable: place for place, (_, variable) in enumerate(milestones)}
        budgets = accounts.budgets(set(map(plus_side, self.numbers)) | set(map(plus_side, places)))
        operations = [self._operation(number, places) for number in range(len(self.starts))]
        for number, operation in enumerate(operations):
            for place, mode in enumerate(operation.modes):
                spends = {row: item.spends[number][place] for row, item in enumerate(budgets) if number in item.spends}
                operation.modes[place] = mode._replace(
                    cost=costs[number][place] if number in costs else 0, spends=spends
                )
        shop = Shop(
            operations,
            [facility.capacity for facility in self.facilities],
            [Milestone(weight, engine.bounds(variable)[0]) for weight, variable in milestones],
            {number: facility.setups for number, facility in enumerate(self.facilities) if facility.setups},
            [away for away in self.absences if away.duration and away.demand],
            [budget.limit for budget in budgets],
        )
        shop = reduced(shop)
        _require(_is_modest(shop))
        offset = sum(weight * engine.bounds(variable)[0] for weight, variable in unread) - total
        return ShopReading(shop, self.starts, accounts, offset, not unread)

    def _operation(self, number: int, milestones: dict[int, int]) -> Operation:
        cases, origin = self.cases[number], self.starts[number].offset
        spend(1 + sum(len(case.beyond) + len(case.within) for case in cases) // 2)
        gaps = self._distances(number, [case.beyond for case in cases])
        gaps = {later: row for later, row in gaps.items() if min(row) >= 0 and self._leads(number, later, row)}
        reaches = self._distances(number, [case.within for case in cases])
        spans = [max((need.offset + need.duration - origin for need in case.needs), default=0) for case in cases]
        longest = [span + case.stretch for span, case in zip(spans, cases, strict=True)]
        # It blocks its resources if they are needed until a successor starts, however late that is.
        held = [later for later in gaps if longest != spans and later in reaches and reaches[later] == longest]
        if held:
            durations = list(map(max, gaps[held[0]], spans))
        else:
            # It lasts beyond its needs for as long as all successors wait longer for one mode than for another.
            extras = [list(map(sub, row, spans)) for row in gaps.values()]
            durations = [span + min((row[at] - min(row) for row in extras), default=0) for at, span in enumerate(spans)]
        waits = {
            later: min(map(sub, row, durations)) for later, row in reaches.items() if self._may_bind(number, later, row)
        }
        waits |= dict.fromkeys(held, 0)
        lags = {later: max(map(sub, row, durations)) for later, row in gaps.items()}
        modes = [self._mode(number, *pair, milestones, bool(held)) for pair in zip(cases, durations, strict=True)]
        return Operation(modes, lags, waits, bool(held))

    def _distances(self, number: int, rows: list[dict[int, int]]) -> dict[int, list[int]]:
        """From its start to those of the other operations that all its modes reach, for each mode."""
        others = [self.numbers[start] for start in rows[0] if start in self.numbers and self.numbers[start] != number]
        origin = self.starts[number].offset
        return {
            other: [row[start.variable] + start.offset - origin for row in rows]
            for other, start in ((other, self.starts[other]) for other in others)
            if all(start.variable in row for row in rows)
        }

    def _leads(self, number: int, later: int, gaps: list[int]) -> bool:
        """Of two operations that start together, the first is taken to lead."""
        one, other = self.starts[number], self.starts[later]
        back = [case.beyond.get(one.variable, -NEVER) + one.offset - other.offset for case in self.cases[later]]
        return max(gaps) > 0 or min(back) < 0 or number < later

    def _may_bind(self, number: int, later: int, reaches: list[int]) -> bool:
        """Whether a limit on how much later the other starts is no precedence, and well within their windows.

        Bounds alone give paths that are nearly as long as those. If such a limit is real, the judge will find it.
        """
        (low, _), (_, high) = self.encoder.bounds(self.starts[number]), self.encoder.bounds(self.starts[later])
        is_together = (
            max(reaches) == 0 and number < later and self.starts[later].variable in self.cases[number][0].beyond
        )
        return is_together or (max(reaches) > 0 and low + 2 * min(reaches) < high)

    def _mode(self, number: int, case: Case, duration: int, milestones: dict[int, int], is_elastic: bool) -> Mode:
        _, start, origin = self.starts[number]
        tails = {
            milestones[variable]: gap - origin - duration
            for variable, gap in case.beyond.items()
            if variable in milestones and (variable == start or variable not in self.numbers)
        }
        needs = [need._replace(offset=need.offset - origin) for need in case.needs]
        if is_elastic:
            needs = [need._replace(duration=duration - need.offset) for need in needs]
        release, latest = (time + origin for time in case.window)
        return Mode(duration, needs, tails, release, min(latest + duration, NEVER), self._holes(case, origin))

    def _holes(self, case: Case, origin: int) -> list[tuple[int, int]]:
        """Those in the domains of the start, and of all that lies at a fixed distance from it."""
        holes: list[tuple[int, int]] = []
        for variable, gap in case.beyond.items():
            if case.within.get(variable) == gap and (root := self.roots.get(plus_side(variable))) is not None:
                domain, sign = self.encoder.simplified.domains[root], -1 if side_of(variable) else 1
                spend(len(domain.ranges))
                holes += domain.preimage(sign, sign * (gap - origin)).gaps()
        return holes


def _switched(engine: Engine, inequality: Inequality) -> Inequality:
    """Without its big M, unless that is so small that it is rather a choice between two durations."""
    terms = inequality[0]
    is_big = len(terms) == 3 and 2 * max(terms)[0] > engine.count_values(min(terms)[1])
    return without_big_m(engine, inequality) if is_big else inequality


def _is_modest(shop: Shop) -> bool:
    """Whether all its sums fit a machine word."""
    span = max(shop.length() * len(shop.operations), *shop.capacities)
    cost = sum(weight * (256 * span + abs(floor)) for weight, floor in shop.milestones)
    amounts = sum(abs(mode.cost) + sum(map(abs, mode.spends.values())) for mode in shop.modes())
    return span < LARGEST_SPAN and cost + amounts + sum(map(abs, shop.budgets)) < LARGEST_SUM


def _require(condition: bool) -> None:
    if not condition:
        raise NoShopError
