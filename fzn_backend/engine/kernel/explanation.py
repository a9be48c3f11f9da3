"""The premises of a past inference, and a view of the bounds as they stood when it was made."""

from __future__ import annotations

from collections.abc import Callable

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    Literal,
    Offer,
    Pair,
    Vector,
    narrow,
    sort_least_pairs,
    sort_pairs,
    widen,
)

from fzn_backend.engine.kernel.trail import Trail


class Explanation:
    position: int  # of the entry being explained
    literals: Vector[Literal]
    needed: Vector[int]  # the bound on each variable that the nogood in the making has already
    offers: Vector[Offer]
    order: Vector[Pair]

    # Inlined in the .pxd.
    lower: Callable[[int], int]
    held: Callable[[Literal], bool]
    add: Callable[[Literal], None]
    add_fixed: Callable[[int], None]  # both bounds of a variable
    offer: Callable[[int, int], int]  # a term that `spend` may weaken; returns its least value

    def __init__(self, trail: Trail) -> None:
        self.trail = trail

    def offer_terms(self, terms: Vector[Pair], start: int, end: int, target: int, value: int) -> int:
        """Offer a range of terms, and return their least sum. The target variable counts at the value instead."""
        total = 0
        for index in range(start, end):
            weight, variable = terms[index]
            total += weight * value if variable == target else self.offer(weight, variable)
        return total

    def spend(self, slack: int) -> None:
        """Add the offered bounds, weakened until no unit step fits in what is left of the slack.

        Whole premises go first, the newest before the others, since those keep a nogood from
        jumping back. Premises that the nogood has anyway cost nothing and come last.
        """
        slack = min(slack, LARGEST - 1)  # below any cost that `narrow` has cut short
        self.order.clear()
        lightest = LARGEST
        for index in range(self.offers.size()):
            offer = self.offers[index]
            lightest = min(lightest, offer.weight)
            if offer.weight > slack:
                self.literals.push_back((offer.variable, offer.bound))
            elif self.needed[offer.variable] >= offer.bound:
                self.order.push_back((1, index))
            else:
                self.order.push_back((-self.trail.position_of((offer.variable, offer.bound)), index))
        if self.order.size() > 64 and slack // lightest < self.order.size() >> 4:  # the slack runs out early
            sort_least_pairs(self.order, 16 + 2 * (slack // lightest))
        else:
            sort_pairs(self.order)
        kept = 0
        for index in range(self.order.size()):
            offer = self.offers[self.order[index][1]]
            cost = narrow(offer.weight * (widen(offer.bound) - self.trail.root[offer.variable]))
            if cost <= slack and self.order[index][0] <= 0:
                slack -= cost
            else:
                self.order[kept] = self.order[index]
                kept += 1
        for index in range(kept):
            offer = self.offers[self.order[index][1]]
            bound = offer.bound
            if slack >= offer.weight:
                bound = max(bound - slack // offer.weight, self.trail.root[offer.variable])
                slack -= (offer.bound - bound) * offer.weight
            self.add((offer.variable, bound))
        self.offers.clear()
