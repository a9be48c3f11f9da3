"""Posts `condition -> sum(weight * variable) <= limit` as the cheapest thing that enforces it.

That may be nothing, a bound, a clause, a difference, an at-most-one, or a linear propagator
whose arithmetic is wide enough. Weights are positive, and no variable stands twice.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    PERMANENT,
    Pair,
    Vector,
    narrow,
    opposite,
    scramble,
    widen,
)
from cython.cimports.libcpp.numeric import gcd

from fzn_backend.base.errors import UnsupportedError
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.propagators.at_most_one import AtMostOne
from fzn_backend.engine.propagators.differences import Differences
from fzn_backend.engine.propagators.linear import LinearBounds
from fzn_backend.engine.propagators.wide_linear import WideLinear

NARROW = 2.0**59  # terms within this leave room for the limit, slack and negation in 64 bits
WIDEST = 2.0**125.5
TOO_WIDE = "a linear sum could pass 2^125, or a merged coefficient 2^63; give its variables tighter bounds"


class Inequalities:
    terms: Vector[Pair]
    literals: Vector[Pair]

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.nogoods = self.engine.nogoods
        self.trail = self.engine.trail
        self.differences = Differences(engine)
        engine.install(self.differences)
        self.linears: dict[int, LinearBounds] = {}  # by a hash of their terms and condition
        self.wide: list[WideLinear] = []
        self.groups: list[list[Pair]] = []  # of which at most one is true

    def magnitude(self, terms: list[Pair]) -> float:
        """By the bounds of the last commit, since a new propagator is still told of all later changes."""
        total = 0.0
        for term in terms:
            total -= 1.0 * term[0] * min(self.trail.root[term[1]], self.trail.root[opposite(term[1])])
        return total

    def post(self, terms: list[Pair], limit: int, condition: Pair) -> None:
        if not self.trail.is_false(condition):
            try:
                self.terms = terms
            except OverflowError:
                raise UnsupportedError(TOO_WIDE) from None
            if self.magnitude(self.terms) > WIDEST:
                raise UnsupportedError(TOO_WIDE)
            if self.trail.holds(condition):
                condition = (0, 0)
            self.simplify(limit if -WIDEST < limit < WIDEST else 2**126 * (1 if limit > 0 else -1), condition)

    def simplify(self, limit: int, condition: Pair) -> int:
        slack, excess = limit, -limit
        for term in self.terms:
            slack -= widen(term[0]) * self.trail.lower[term[1]]
            excess += widen(term[0]) * self.trail.upper(term[1])
        if excess <= 0:
            return 0
        if slack < 0:
            self.terms.clear()
        # Coefficient tightening: one step down from the top never needs to count for more than the excess.
        divisor = lighter = 0
        for index in range(self.terms.size()):
            weight, variable = self.terms[index]
            if weight >= excess:
                limit -= (weight - excess) * self.trail.upper(variable)
                weight = excess
            else:
                lighter += 1
            self.terms[index] = (weight, variable)
            divisor = gcd(divisor, weight)
        if lighter == 0:
            self.literals.assign(1, condition)
            for term in self.terms:
                self.literals.push_back((term[1], self.trail.upper(term[1])))
            return self.nogoods.add_at_root(self.literals, PERMANENT)
        for index in range(self.terms.size()):
            self.terms[index] = (self.terms[index][0] // divisor, self.terms[index][1])
        limit //= divisor
        if self.terms.size() == 1:
            self.literals.assign(1, condition)
            self.literals.push_back((self.terms[0][1], narrow(limit) + 1))
            return self.nogoods.add_at_root(self.literals, PERMANENT)
        return self.install(limit, condition)

    def install(self, limit: int, condition: Pair) -> int:
        if self.terms.size() == 2 and self.terms[0][0] == self.terms[1][0] and max(limit, -limit) < LARGEST >> 2:
            self.differences.add(self.terms[0][1], opposite(self.terms[1][1]), -narrow(limit), condition)
        elif condition[0] == 0 and self.is_at_most_one(limit):
            self.post_at_most_one(list(self.literals))
        elif self.magnitude(self.terms) >= NARROW:
            self.wide.append(WideLinear(self.engine, self.terms, limit, condition))
            self.engine.install(self.wide[-1])
        else:
            key = scramble(scramble(condition[0]) + condition[1])
            for term in self.terms:
                key += scramble(scramble(term[0]) + term[1])
            twin = self.linears.get(key)
            if twin is None or twin.limit > limit or not self.is_twin(twin, condition):
                twin = self.linears[key] = LinearBounds(self.engine, self.terms, narrow(limit), condition)
                self.engine.install(twin)
        return 0

    def is_twin(self, linear: LinearBounds, condition: Pair) -> bool:
        terms, _, twin_condition = linear.inequality()
        return twin_condition == condition and set(terms) == set(self.terms)

    def is_at_most_one(self, limit: int) -> bool:
        self.literals.clear()
        for term in self.terms:
            weight, variable = term
            if weight != 1 or self.trail.upper(variable) != self.trail.lower[variable] + 1:
                return False
            limit -= self.trail.lower[variable]
            self.literals.push_back((variable, self.trail.upper(variable)))
        return limit == 1

    def post_at_most_one(self, literals: list[Pair]) -> None:
        self.groups.append(literals)
        if len(literals) > 3:
            self.engine.install(AtMostOne(self.engine, literals))
            return
        for index in range(len(literals)):
            for other in range(index):
                self.literals = [literals[index], literals[other]]
                self.nogoods.add_at_root(self.literals, PERMANENT)
