"""The rows of a relaxation while they are collected. Each is over kernel variables, and holds in every solution."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd
from operator import itemgetter

from cython.cimports.fzn_backend.engine.kernel.native import index_of, plus_side, side_of, variable_of

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.lp.rows.size import oversized_indices
from fzn_backend.lp.simplex.program import LARGEST_SUM
from fzn_backend.posting.constraints.linears import Terms, gather
from fzn_backend.posting.encoder import Encoder, Literal, View, negation

WIDEST_SWITCH = 10**6  # a condition that moves a limit by more than this says next to nothing

Key = tuple[tuple[int, int], ...]  # terms over positive variables, or over negative numbers for auxiliary columns


def signed_terms(terms: Terms) -> list[tuple[int, int]]:
    """Over positive variables, with weights of either sign."""
    return [(-weight if side_of(variable) else weight, plus_side(variable)) for weight, variable in terms]


class Rows:
    def __init__(self, encoder: Encoder, cost: int, decisions: Iterable[int] = ()) -> None:
        """The model's rows with that variable in them stay out: they would hide the optimum behind its own bound."""
        self.encoder = encoder
        self.engine = encoder.engine
        self.cost = cost
        self.ranges: dict[Key, tuple[int, int]] = {}
        self.auxiliaries = 0
        self.decisions = set(decisions)  # the model's, which stay columns
        self.gaps: dict[int, set[tuple[int, int]]] = {}  # the ranges that clauses take out of each variable
        self.wanted: set[int] = set()  # variables that count as used, though no row here may have them
        self.supports: dict[Literal, set[Literal]] = {}  # for the values of lookups, the choices that give them
        self.plain: dict[Literal, bool] = {}  # the answers of `is_plain` so far
        self.left_out = bytearray(self.engine.variable_count())  # for each unsigned variable
        owners = encoder.unrelaxed | oversized_indices(encoder)
        if owners:
            self.left_out = bytearray(self.engine.owner(2 * index) in owners for index in range(len(self.left_out)))
        for owner in owners:
            self.left_out[index_of(owner)] = True

    def is_left_out(self, literal: Literal) -> bool:
        index = index_of(variable_of(literal))
        return index < len(self.left_out) and self.left_out[index] > 0

    def variables(self) -> set[int]:
        return {variable for terms in self.ranges for _, variable in terms} | self.wanted

    def is_cost(self, variable: int) -> bool:
        return self.cost > 0 and index_of(variable) == index_of(self.cost)

    def add(self, coefficients: list[int], views: list[View], limit: int, is_equation: bool = False) -> None:
        spend(1 + len(views))
        terms, limit = gather(self.encoder, coefficients, views, limit)
        terms.sort(key=itemgetter(1))
        self.add_range(signed_terms(terms), limit if is_equation else None, limit)

    def add_range(self, terms: list[tuple[int, int]], low: int | None, high: int) -> None:
        """The terms are sorted by their variables."""
        if len(terms) < 2:
            return
        weights = [weight for weight, _ in terms]
        divisor, size = gcd(*weights), 0
        least = most = 0
        for weight, variable in terms:
            ends = self.engine.bounds(variable)
            least += weight * ends[weight < 0]
            most += weight * ends[weight > 0]
            size += abs(weight) * max(-ends[0], ends[1], 1)
        low, high = -(-(least if low is None else max(low, least)) // divisor), min(high, most) // divisor
        if size > LARGEST_SUM or (low, high) == (least // divisor, most // divisor):
            return
        if weights[0] < 0:
            divisor, low, high = -divisor, -high, -low
        key = tuple([(weight // divisor, variable) for weight, variable in terms])
        known = self.ranges.get(key, (low, high))
        if max(low, known[0]) <= min(high, known[1]):
            self.ranges[key] = max(low, known[0]), min(high, known[1])

    def is_plain(self, literal: Literal) -> bool:
        """Whether it is worth a column of its own."""
        if literal not in self.plain:
            self.plain[literal] = self._is_plain(literal)
        return self.plain[literal]

    def _is_plain(self, literal: Literal) -> bool:
        variable, bound = negation(literal) if side_of(variable_of(literal)) else literal
        if self.engine.is_extension(variable) or self.is_left_out(literal):
            return False
        low, high = self.engine.bounds(variable)
        is_value = (bound <= low + 1 or bound >= high) and high - low < tuning.SMALL_DOMAIN
        return is_value or (variable, bound) in self.encoder.booleans or not low < bound <= high

    def add_unless(self, terms: Terms, limit: int, excuses: list[Literal]) -> None:
        """The inequality holds, or one of the literals does."""
        room = self.encoder.span(terms)[1] - limit
        if room > 0 and (not excuses or room <= WIDEST_SWITCH):
            views = [View(*term) for term in terms] + [self.encoder.indicator(literal) for literal in excuses]
            self.add([1] * len(terms) + [-room] * len(excuses), views, limit)

    def new_auxiliary(self) -> int:
        """A column in 0..1 that the kernel does not know. Every solution must have an integer value for it."""
        self.auxiliaries += 1
        return -self.auxiliaries

    def add_mixed(self, auxiliaries: list[tuple[int, int]], view: View, is_equation: bool) -> None:
        """The sum of these multiples of auxiliary columns is at most the view, or equal to it."""
        spend(1 + len(auxiliaries))
        terms, limit = gather(self.encoder, [-1], [view], 0)
        reach = sum(abs(weight) for weight, _ in auxiliaries)
        if auxiliaries and reach + abs(limit) + max(map(abs, self.encoder.span(terms))) < LARGEST_SUM >> 1:
            least = limit if is_equation else min(self.encoder.span(terms)[0] - reach, limit)
            self.ranges[tuple(auxiliaries + signed_terms(terms))] = least, limit
