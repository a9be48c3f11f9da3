"""condition -> sum(weight * variable) <= limit, with positive weights and no overflow.

A step is explained by the other terms' lower bounds, weakened until the slack is spent.
With partial sums, one prefix literal stands for the terms that it covers.
In a long row of wide variables, each decision would lower all their bounds a little. So those wait until the slack has
shrunk by an eighth, or until search is about to decide the variable.

Source: Chu and Stuckey, "Structure based extended resolution for constraint programming".
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    LARGEST,
    Literal,
    Pair,
    Vector,
    bit_of,
    bound_of,
    negated,
    opposite,
    sort_pairs,
    variable_of,
    without_bit,
)

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.propagators.partial_sums import PartialSums


class LinearBounds(Propagator):
    """The payload is twice the number of settled partial sums, plus one for the bound of a term."""

    terms: Vector[Pair]  # (weight, variable), the farthest reach first
    reaches: Vector[int]  # how much each term can vary
    first_open: int  # a cell: the terms before it are fixed
    lazy_slack: int  # with less slack than this, nothing is put off
    next_scan: int  # a cell: nor with less than this
    explained: int  # how many premises its explanations have had in all
    is_withdrawn: bool
    sums: PartialSums | None

    def __init__(self, engine: Engine, terms: list[Pair], limit: int, condition: Literal) -> None:
        super().__init__(engine, EARLY, len(terms))
        self.limit = limit
        self.condition = condition
        self.first_open = self.trail.add_cell(0)
        self.arrange(terms)
        self.queue.count_slack(self.identifier, self.terms, self.limit, max(self.reaches[0], 1), self.condition)
        self.queue.slots[self.identifier].idempotent = True
        self.watch(variable_of(self.condition))
        self.lazy_slack = LARGEST
        if len(terms) >= tuning.LAZY_TERMS:
            self.put_off(min(tuning.LAZY_VALUES * max(terms)[0], LARGEST))

    def put_off(self, slack: int) -> None:
        """The pruning that leaves this much slack, if enough terms reach so far."""
        if self.reaches[tuning.LAZY_TERMS - 1] > slack:
            self.lazy_slack, self.next_scan = slack, self.trail.add_cell(LARGEST)
            for index in range(self.terms.size()):
                if self.reaches[index] > self.lazy_slack:
                    self.queue.defer(self.identifier, self.terms[index][1], index)

    def arrange(self, terms: list[Pair]) -> None:
        self.terms.copy_from(terms)
        count = self.terms.size()
        self.reaches.reserve(count)
        for index in range(count):
            weight, variable = terms[index]
            self.terms[index] = (weight * (self.trail.lower[variable] - self.trail.upper(variable)), index)
        sort_pairs(self.terms)
        for index in range(count):
            self.reaches.push_back(-self.terms[index][0])
            self.terms[index] = terms[self.terms[index][1]]

    def extension_name(self) -> str:
        return "linear (partial sums, if search lasts)"

    def propagate(self) -> bool:
        slack = self.queue.slots[self.identifier].slack
        payload = 0 if self.sums is None else 2 * self.trail.cells[self.sums.settled]
        self.cost = 3
        if slack < 0:
            return self.infer(negated(self.condition), payload)
        if not self.trail.holds(self.condition):
            return True
        if slack >= self.lazy_slack:
            if self.trail.level and slack >= self.trail.cells[self.next_scan]:
                return self.prune_term(0, slack, payload)  # it is often the total
            self.trail.store(self.next_scan, slack - (slack >> 3))
        count = self.terms.size()
        index = self.trail.cells[self.first_open]
        if count > 8:
            while index < count and self.trail.is_fixed(self.terms[index][1]):
                index += 1
            self.trail.store(self.first_open, index)
        while index < count and self.reaches[index] > slack:
            self.prune_term(index, slack, payload)
            index += 1
            self.cost += 1
        return True

    def prune_term(self, index: int, slack: int, payload: int) -> bool:
        weight, variable = self.terms[index]
        low = self.trail.lower[variable]
        if weight * (self.trail.upper(variable) - low) > slack:
            return self.infer((opposite(variable), -low if slack < weight else -low - slack // weight), payload + 1)
        return True

    def prune_chosen(self, tag: int, choice: Literal) -> bool:
        if self.is_withdrawn or not self.trail.holds(self.condition):
            return True
        payload = 0 if self.sums is None else 2 * self.trail.cells[self.sums.settled]
        return self.prune_term(tag, self.queue.slots[self.identifier].slack, payload)

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        target = opposite(variable_of(literal)) if bit_of(payload) else -1
        if bit_of(payload):
            explanation.add(self.condition)
        if self.sums is not None and self.sums.extended:
            settled, last = without_bit(payload), self.sums.sums.size()
            total = self.sums.offer_terms(explanation, settled, last, target, 1 - bound_of(literal))
        else:
            total = explanation.offer_terms(self.terms, 0, self.terms.size(), target, 1 - bound_of(literal))
        self.explained += explanation.offers.size()
        explanation.spend(total - self.limit - 1)

    def withdraw(self) -> None:
        """Switch off a linear that has become redundant. Only at the root, after propagation."""
        self.queue.stop_counting(self.identifier, self.terms)
        self.is_withdrawn = True

    def length(self) -> int:
        return self.terms.size()

    def inequality(self, payload: int = 0) -> tuple[list[tuple[int, int]], int, Literal]:
        return list(self.terms), self.limit, self.condition
