"""Ruin and recreate: strings of items leave a few routes that lie close together, and go back one by one.

A first plan is made by regret insertion. While items are still left over, a rebuild around one of them is kept if
those that it leaves over have been left over less often. So the hard items eject the easy ones.

Sources: Christiaens and Vanden Berghe, "Slack induction by string removals for vehicle routing problems",
Transportation Science 54(2), 2020; Potvin and Rousseau, "A parallel route building algorithm for the vehicle routing
and scheduling problem with time windows", European Journal of Operational Research 66(3), 1993.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, sort_pairs, truncate
from cython.cimports.fzn_backend.specialists.routes.records import NO_PLACE

from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.routes.insertion import Insertion
from fzn_backend.specialists.routes.plan import Plan

MEAN_RUIN = 10  # A ruin removes about this many items.
LONGEST_STRING = 10
BLINKS = 10  # A recreation passes over this many in 1,024 of the best places.


class Rebuilding:
    """A pair is represented by its first item."""

    pool: Vector[int]  # the items that are to go back
    ranking: Vector[Pair]
    is_pooled: Vector[int]
    missing: Vector[int]  # the items that the plan must have, and lacks
    lacking: Vector[int]  # those that it lacked before the rebuild in hand
    prices: Vector[float]  # for the first plan, by item and vehicle
    absences: Vector[int]  # how often each has been missing

    def __init__(self, plan: Plan, dice: Dice) -> None:
        self.plan, self.dice, self.summaries = plan, dice, plan.summaries
        self.insertion = Insertion(plan, dice)
        self.is_pooled.resize(self.summaries.items)
        self.absences.assign(self.summaries.items, 1)

    def take(self, item: int) -> None:
        """Move it to the pool, with its partner."""
        partner = self.summaries.partners[item]
        if not self.is_pooled[item]:
            self.pool.push_back(partner if self.summaries.is_second[item] else item)
            self.lift(item)
            if partner >= 0:
                self.lift(partner)

    def lift(self, item: int) -> None:
        self.is_pooled[item] = 1
        if self.plan.vehicle_of[item] >= 0:
            self.plan.remove(item)

    def ruin(self, seed: int, size: int) -> None:
        """About that many items. Those that are left out and lie near go to the pool too."""
        used = 0
        for vehicle in range(self.summaries.vehicles):
            used += self.plan.routes[vehicle].size() > 2
        longest = min(LONGEST_STRING, size, self.summaries.items // max(used, 1))
        strings = 1 + truncate(self.dice.fraction() * (4.0 * size / (1 + longest) - 1))
        for item in self.summaries.neighbours[seed]:
            vehicle = self.plan.vehicle_of[item]
            if vehicle == -1:
                self.take(item)
            elif vehicle >= 0 and (not self.plan.is_changed[vehicle] or self.plan.changed.size() >= used):
                self.cut_string(vehicle, self.plan.positions[item], longest)
                strings -= 1
            if strings <= 0 or self.pool.size() > 3 * size:
                break
        for vehicle in self.plan.changed:
            self.plan.refresh(vehicle)

    def cut_string(self, vehicle: int, position: int, longest: int) -> None:
        """Half the time, some items in the middle of the string stay."""
        count = self.plan.routes[vehicle].size() - 2
        length = 1 + self.dice.below(min(count, longest))
        spared = self.dice.small(count - length) if 1 < length < count and self.dice.chance() & 1 else 0
        least = max(position - length - spared + 1, 1)
        start = least + self.dice.below(min(position, count - length - spared + 1) - least + 1)
        gap = 1 + self.dice.below(length - 1) if spared else length
        for step in range(length):
            self.take(self.plan.routes[vehicle][start + step + (spared if step >= gap else 0)])

    def recreate(self, is_eager: bool, gives_up: bool) -> bool:
        """Whether all items that must be visited have found a place. If eager, it visits all others that fit too."""
        self.rank_pool()
        self.insertion.blinks = BLINKS
        self.missing.clear()
        for ranked in self.ranking:
            item = ranked[1]
            limit = 0.0 if self.summaries.is_optional[item] and not is_eager else NO_PLACE
            if self.insertion.cheapest(item, limit) < limit:
                self.insertion.make()
            elif not self.summaries.is_optional[item]:
                self.missing.push_back(item)
                if gives_up:
                    break
        return self.missing.empty()

    def rank_pool(self) -> None:
        """At random, or the far ones, the near ones, the large ones or the urgent ones first. It empties the pool."""
        way, dimension = self.dice.below(11), self.dice.below(self.summaries.dimensions)
        self.ranking.clear()
        for item in self.pool:
            self.ranking.push_back((self.key_of(item, way, dimension), item))
            self.is_pooled[item] = 0
            if self.summaries.partners[item] >= 0:
                self.is_pooled[self.summaries.partners[item]] = 0
        self.pool.clear()
        sort_pairs(self.ranking)
        self.plan.work += 3 * self.ranking.size()

    def key_of(self, item: int, way: int, dimension: int) -> int:
        depot, width = self.summaries.items, self.summaries.dimensions
        if way < 3:
            return truncate(min(self.summaries.costs[self.summaries.arc(0, depot, item)], 1e15)) * (-1 if way else 1)
        if way > 6 or not width:
            return self.dice.chance()
        if way == 6:
            return self.summaries.ceilings[width * item + dimension] - self.summaries.floors[width * item + dimension]
        other = self.summaries.neighbours[item][1]
        direct = self.summaries.transit(0, depot, other, dimension)
        into, out_of = (
            self.summaries.transit(0, depot, item, dimension),
            self.summaries.transit(0, item, other, dimension),
        )
        return direct - into - out_of

    def start(self) -> None:
        """Fill the plan. The item goes first that would lose most by having to take its second best vehicle."""
        summaries, vehicles = self.summaries, self.summaries.vehicles
        self.prices.resize(summaries.items * vehicles)
        for item in range(summaries.items):
            if self.is_misplaced(item):
                self.take(item)
        for vehicle in self.plan.changed:
            self.plan.refresh(vehicle)
        self.missing.clear()
        self.rank_pool()
        self.insertion.blinks, self.insertion.target, changed = 0, 0, -1
        while not self.ranking.empty():
            chosen, most = 0, -1.0
            for place in range(self.ranking.size()):
                item, best, second = self.ranking[place][1], NO_PLACE, NO_PLACE
                for vehicle in range(vehicles):
                    if changed < 0 or vehicle == changed:
                        self.prices[vehicles * item + vehicle] = self.insertion.cheapest_on(vehicle, item, NO_PLACE)
                    price = self.prices[vehicles * item + vehicle]
                    best, second = min(best, price), min(second, max(best, price))
                if second - best > most:
                    chosen, most = place, second - best
            item = self.ranking[chosen][1]
            self.ranking[chosen] = self.ranking.back()
            self.ranking.pop_back()
            if self.insertion.cheapest(item, NO_PLACE) < NO_PLACE:
                self.insertion.make()
                changed, self.insertion.target = self.insertion.vehicle, self.plan.span()
            else:
                self.missing.push_back(item)
        self.plan.keep()

    def is_misplaced(self, item: int) -> bool:
        """Whether it is missing, apart from its partner, or on a stretch that passes a ceiling."""
        plan, partner, width = self.plan, self.summaries.partners[item], self.summaries.dimensions
        if plan.vehicle_of[item] < 0:
            return not self.summaries.is_optional[item]
        if partner >= 0 and plan.vehicle_of[partner] != plan.vehicle_of[item]:
            return True
        if self.summaries.is_second[item] and plan.positions[item] < plan.positions[partner]:
            return True
        return True in [plan.earliest[cell] > plan.latest[cell] for cell in range(width * item, width * (item + 1))]

    def eject(self) -> None:
        """One rebuild for a plan that still lacks items."""
        self.lacking.copy_from(self.missing)
        before = self.count_absences()
        for item in self.lacking:
            self.take(item)
        self.ruin(self.lacking[self.dice.below(self.lacking.size())], MEAN_RUIN)
        self.recreate(False, False)
        if self.missing.size() < self.lacking.size() or self.count_absences() <= before:
            self.plan.keep()
        else:
            self.plan.restore()
            self.missing.copy_from(self.lacking)
        for item in self.missing:
            self.absences[item] += 1

    def count_absences(self) -> int:
        count = 0
        for item in self.missing:
            count += self.absences[item]
        return count

    def force(self) -> None:
        """Give the missing items any place, for the summaries may be stricter than the model."""
        for item in self.missing:
            self.insertion.item, self.insertion.vehicle = item, self.dice.below(self.summaries.vehicles)
            self.insertion.position = self.insertion.second_position = 1
            self.insertion.make()
        self.missing.clear()
        self.plan.keep()
