"""condition -> sum(weight * variable) <= limit, or < limit, over reals and integers, with every bound rounded outwards.

A step is explained by the other terms' lower bounds. Those that the slack can spare go, and the rest share what is
left.

Source: Fränzle, Herde, Teige, Ratschan and Schubert, "Efficient solving of large non-linear arithmetic constraint
systems with complex Boolean structure", JSAT 1, 2007.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Pair,
    Vector,
    bound_of,
    high_half,
    low_half,
    negated,
    opposite,
    packed,
    variable_of,
)
from cython.cimports.fzn_backend.reals.arithmetic.records import Inequality, Summand, ratio
from cython.cimports.libc.math import INFINITY, fabs

from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.reals.arithmetic.rounding import product_down, quotient_down, sum_down, sum_up
from fzn_backend.reals.propagation.box import Box


class RealSums(Propagator):
    """A payload is an inequality, and one more than the place of the term that was bounded, or 0 if it failed."""

    inequalities: Vector[Inequality]
    terms: Vector[Summand]  # with positive weights, of which only a span is known
    premises: Vector[Literal]  # under which the inequalities hold, beside the condition
    reasons: Vector[Pair]  # scratch: the places of terms, and their bounds

    def __init__(self, box: Box, priority: int, condition: Literal) -> None:
        self.box = box
        super().__init__(self.box.engine, priority, 1)
        self.condition = condition

    def least_term(self, place: int, bound: int) -> float:
        term = self.terms[place]
        value = self.box.value_at(term.variable, bound)
        return product_down(term.least_weight if value >= 0 else term.most_weight, value)

    def enforce(self, row: int) -> bool:
        inequality = self.inequalities[row]
        first, last, excess, unbounded = inequality.first_term, inequality.last_term, -inequality.limit, 0
        for place in range(inequality.first_term, inequality.last_term):
            least = self.least_term(place, self.trail.lower[self.terms[place].variable])
            if least > -INFINITY:
                excess = sum_down(excess, least)
            elif unbounded:
                return True
            else:
                first, last, unbounded = place, place + 1, 1  # only this term can get a bound
        if not unbounded and (excess > 0 or (excess == 0 and inequality.is_strict)):
            return self.infer(negated(self.condition), packed(row, 0))
        if not self.trail.holds(self.condition):
            return True
        for place in range(first, last):
            term = self.terms[place]
            least = self.least_term(place, self.trail.lower[term.variable])
            others = sum_down(excess, -least) if least > -INFINITY else excess
            value = quotient_down(others, term.most_weight if others >= 0 else term.least_weight)
            literal = opposite(term.variable), self.box.bound_at(opposite(term.variable), value, inequality.is_strict)
            if self.box.is_worthwhile(literal) and not self.infer(literal, packed(row, place + 1)):
                return False
        return True

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        inequality, bounded = self.inequalities[high_half(payload)], low_half(payload) - 1
        if bounded >= 0:
            explanation.add(self.condition)
        for place in range(inequality.first_premise, inequality.last_premise):
            explanation.add(self.premises[place])
        self.reasons.clear()
        slack = -inequality.limit
        for place in range(inequality.first_term, inequality.last_term):
            variable = self.terms[place].variable
            bound = 1 - bound_of(literal) if place == bounded else explanation.lower(variable)
            slack = sum_down(slack, self.least_term(place, bound))
            if place != bounded and bound > self.trail.root[variable]:
                self.reasons.push_back((place, bound))
        slack *= 0.999  # so that some is left, however the subtractions below round
        kept = 0
        for reason in self.reasons:
            loss = self.loss(reason[0], reason[1], self.trail.root[self.terms[reason[0]].variable])
            if loss < slack:
                slack -= loss
            else:
                self.reasons[kept] = reason
                kept += 1
        for rank in range(kept):
            place, bound = self.reasons[rank]
            term = self.terms[place]
            if slack > 0:
                value = self.box.value_at(term.variable, bound) - ratio(0.999 * slack, (kept - rank) * term.most_weight)
                weaker = min(self.box.bound_at(term.variable, value, False), bound)
                loss = self.loss(place, bound, weaker)
                if loss < slack:
                    bound, slack = weaker, slack - loss
            explanation.add((term.variable, bound))

    def loss(self, place: int, bound: int, weaker: int) -> float:
        return sum_up(self.least_term(place, bound), -self.least_term(place, weaker))


class RealLinear(RealSums):
    def __init__(
        self,
        box: Box,
        terms: list[tuple[int, float, float]],
        limit: tuple[float, float],
        is_strict: bool,
        tie: float,
        when: Literal,
    ) -> None:
        """Each term is a signed variable and the span of its weight. No variable may stand twice.

        If the terms of a strict one are known within `tie` of their size and may meet the limit, they count as equal.
        """
        super().__init__(box, EARLY, when)
        self.cost = self.explanation_cost = 8 * len(terms) + 4
        self.least_limit, self.tie = limit[0], tie
        self.inequalities.push_back(Inequality(0, len(terms), 0, 0, limit[1], is_strict))
        for variable, least, most in terms:
            self.terms.push_back(Summand(variable, least, most))
            if self.box.is_real(variable) or is_strict:  # a step that was too small may be large for a narrower span
                self.watch(opposite(variable))
            self.watch(variable)
        self.watch(variable_of(self.condition))

    def propagate(self) -> bool:
        if self.trail.is_false(self.condition):
            return True
        if self.tie > 0 and self.is_tied():
            for term in self.terms:
                self.trail.because((term.variable, self.trail.lower[term.variable]))
                self.trail.because((opposite(term.variable), self.trail.lower[opposite(term.variable)]))
            return self.trail.conclude(negated(self.condition))
        return self.enforce(0)

    def is_tied(self) -> bool:
        low, high, size = 0.0, 0.0, fabs(self.least_limit)
        for place in range(self.terms.size()):
            term = self.terms[place]
            if not (self.box.is_real(term.variable) or self.trail.is_fixed(term.variable)):
                return False
            least, most = self.least_term(place, self.trail.lower[term.variable]), self.box.span(term.variable)[1]
            low, size = sum_down(low, least), size + fabs(least)
            high = sum_up(high, -product_down(term.most_weight if most >= 0 else term.least_weight, -most))
        width = high - low + self.inequalities[0].limit - self.least_limit
        return high >= self.least_limit and width <= self.tie * size < 1e280
