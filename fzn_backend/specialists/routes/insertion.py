"""The cheapest place in a plan for an item, or for a pair that must share a route."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector
from cython.cimports.fzn_backend.specialists.routes.records import NO_PLACE

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.routes.plan import Plan

OVERRUN_WEIGHT = 2.0  # If the cost is a span, what a route adds beyond the target counts this many times more.


class Insertion:
    blinks: int  # Of 1,024 places that would be the best so far, this many are passed over.
    target: int  # for the span
    detours: Vector[float]  # for each position, the least that the second of a pair costs there or later
    # The best place that the last search has found, by the positions that the items go before.
    item: int  # the first of a pair
    vehicle: int
    position: int
    second_position: int

    def __init__(self, plan: Plan, dice: Dice) -> None:
        self.plan, self.dice, self.summaries = plan, dice, plan.summaries
        self.width = self.plan.width
        self.trial = self.summaries.stops

    def cheapest(self, item: int, limit: float) -> float:
        """Over all the vehicles. It returns the limit if no place costs less."""
        for vehicle in range(self.summaries.vehicles):
            limit = self.cheapest_on(vehicle, item, limit)
        return limit

    def cheapest_on(self, vehicle: int, item: int, limit: float) -> float:
        partner = self.summaries.partners[item]
        if self.summaries.is_barred[self.summaries.items * vehicle + item]:
            return limit
        if partner < 0:
            return self.scan(vehicle, item, limit)
        if self.summaries.is_barred[self.summaries.items * vehicle + partner]:
            return limit
        if not self.summaries.is_second[partner]:
            limit = self.scan_pairs(vehicle, partner, item, limit)
        return self.scan_pairs(vehicle, item, partner, limit)

    def make(self) -> None:
        """Use the best place."""
        if self.summaries.partners[self.item] >= 0:
            self.plan.insert(self.vehicle, self.second_position, self.summaries.partners[self.item])
        self.plan.insert(self.vehicle, self.position, self.item)
        self.plan.refresh(self.vehicle)

    def price(self, vehicle: int, detour: float) -> float:
        if self.summaries.span < 0:
            return detour
        overrun = self.plan.finish(vehicle) - self.target
        return detour + OVERRUN_WEIGHT * max(min(overrun + detour, detour), 0.0)

    def sees(self) -> bool:
        return self.dice.chance() & 1023 >= self.blinks

    def scan(self, vehicle: int, item: int, limit: float) -> float:
        stops, legs, row = self.plan.routes[vehicle].data(), self.plan.legs.data(), self.summaries.arc(vehicle, item, 0)
        arrivals, departures = self.summaries.arrivals.data(), self.summaries.costs.data()
        count = self.plan.routes[vehicle].size()
        self.plan.work += 1 + (count >> 2)
        for position in range(1, count):
            tail, head = stops[position - 1], stops[position]
            detour = arrivals[row + tail] - legs[tail] + departures[row + head]
            if detour < limit and self.fits(vehicle, tail, tail, item, head):
                price = self.price(vehicle, detour)
                if price < limit and self.sees():
                    limit, self.item, self.vehicle, self.position = price, item, vehicle, position
        return limit

    def fits(self, vehicle: int, source: int, tail: int, item: int, head: int) -> bool:
        """Whether the item may go between two stops, if the tail has the levels that are stored for the source."""
        width, transits = self.width, self.summaries.transits.data()
        into, out_of = width * self.summaries.arc(vehicle, tail, item), width * self.summaries.arc(vehicle, item, head)
        self.plan.work += 1
        for each in range(width):
            level = self.plan.earliest[width * source + each] + transits[into + each]
            level = max(level, self.summaries.floors[width * item + each])
            latest = self.plan.latest[width * head + each] - transits[out_of + each]
            if level > min(latest, self.summaries.ceilings[width * item + each]):
                return False
        return True

    def carry(self, vehicle: int, source: int, tail: int, head: int) -> bool:
        """Store the levels at the head as those of the trial, and say whether they keep to its ceilings."""
        width = self.width
        first = width * self.summaries.arc(vehicle, tail, head)
        self.plan.work += 1
        for each in range(width):
            level = self.plan.earliest[width * source + each] + self.summaries.transits[first + each]
            if level > self.summaries.ceilings[width * head + each]:
                return False
            self.plan.earliest[width * self.trial + each] = max(level, self.summaries.floors[width * head + each])
        return True

    def detour(self, vehicle: int, tail: int, item: int, head: int) -> float:
        row = self.summaries.arc(vehicle, item, 0)
        return self.summaries.arrivals[row + tail] - self.plan.legs[tail] + self.summaries.costs[row + head]

    def scan_pairs(self, vehicle: int, first: int, second: int, limit: float) -> float:
        stops, count = self.plan.routes[vehicle].data(), self.plan.routes[vehicle].size()
        self.detours.resize(count + 1)
        self.detours[count] = NO_PLACE
        self.plan.work += count
        for position in range(count - 1, 0, -1):
            detour = self.detour(vehicle, stops[position - 1], second, stops[position])
            self.detours[position] = min(detour, self.detours[position + 1])
        costs, between = self.summaries.costs.data(), self.summaries.costs[self.summaries.arc(vehicle, first, second)]
        for position in range(1, count):
            tail, head = stops[position - 1], stops[position]
            alone = self.detour(vehicle, tail, first, head)
            together = costs[self.summaries.arc(vehicle, tail, first)] - self.plan.legs[tail] + between
            together += costs[self.summaries.arc(vehicle, second, head)]
            if min(together, alone + self.detours[position + 1]) >= limit or not self.carry(vehicle, tail, tail, first):
                continue
            detour, tail = together, first
            for later in range(position, count):
                if detour < limit and self.fits(vehicle, self.trial, tail, second, stops[later]):
                    price = self.price(vehicle, detour)
                    if price < limit and self.sees():
                        limit, self.item, self.vehicle = price, first, vehicle
                        self.position, self.second_position = position, later
                if alone + self.detours[later + 1] >= limit or later + 1 == count:
                    break
                if not self.carry(vehicle, self.trial, tail, stops[later]):
                    break
                tail = stops[later]
                detour = alone + self.detour(vehicle, tail, second, stops[later + 1])
        return limit
