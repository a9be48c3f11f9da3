"""Lifted covers: not all of a set of Booleans that outweighs a knapsack can be true, and heavy ones count for more.

Source: Letchford and Souli, "On lifted cover inequalities: a new lifting procedure with unusual properties",
Operations Research Letters 47(2), 2019.
The cover is chosen greedily, and terms that are not Booleans are left out.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, sort_pairs, truncate, widen

from fzn_backend.lp.cuts.knapsack import Knapsack


class Covers(Knapsack):
    ranking: Vector[Pair]
    members: Vector[Pair]  # of the cover: their weights and places

    def separate(self) -> bool:
        """It leaves all the knapsack's weights positive."""
        self.ranking.clear()
        for place in range(self.weights.size()):
            if self.weights[place] < 0:
                self.complement(place)
            if self.is_binary(place) and self.distances[place] > 1e-6:
                rank = (1.001 - self.distances[place]) / self.weights[place]
                self.ranking.push_back((truncate(1e15 * max(min(rank, 2.0), 0.0)), place))
        self.point.steps += 1 + (self.weights.size() >> 3)
        return self.limit > 0 and self.find_cover() and self.lift()

    def find_cover(self) -> bool:
        """Take the fullest terms for their weight until they do not fit, and then drop the emptiest that can go."""
        sort_pairs(self.ranking)
        count, excess = 0, -self.limit
        while count < self.ranking.size() and excess <= 0:
            place = self.ranking[count][1]
            excess += self.weights[place]
            self.ranking[count] = (truncate(1e9 * min(self.distances[place], 1.0)), place)
            count += 1
        self.ranking.resize(count)
        sort_pairs(self.ranking)
        self.members.clear()
        for item in self.ranking:
            weight = self.weights[item[1]]
            if weight < excess:
                excess -= weight
            else:
                self.members.push_back((weight, item[1]))
        return excess > 0

    def lift(self) -> bool:
        """The heavy members are capped at one weight, `room / heavy`, such that the cover just fills the knapsack."""
        count = self.members.size()
        sort_pairs(self.members)
        room, heavy = self.limit, count
        while widen(self.members[count - heavy][0]) * heavy <= room:
            room -= self.members[count - heavy][0]
            heavy -= 1
        self.coefficients.assign(self.weights.size(), 0)
        for place in range(self.weights.size()):
            if self.is_binary(place):
                self.coefficients[place] = self.outweighed(self.weights[place], room, heavy)
        for light in range(count - heavy):
            self.coefficients[self.members[light][1]] = 1
        return self.emit(count - 1)

    def outweighed(self, weight: int, room: int, heavy: int) -> int:
        """How many of the heaviest members, capped, together weigh less than this."""
        found, count = 0, self.members.size()
        while found < heavy and widen(found + 1) * room < widen(weight) * heavy:
            found += 1
        while heavy <= found < count and room + self.members[count - 1 - found][0] < weight:
            room += self.members[count - 1 - found][0]
            found += 1
        return found
