"""What is left of a model with reals once its integers are fixed, and how good a point of it is."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import compress
from math import fsum, inf, isfinite, sqrt
from typing import NamedTuple

from fzn_backend.model.codes import code_of, float_of
from fzn_backend.model.decimals import MOST_ROUNDING, ROUNDING
from fzn_backend.reals.arithmetic.definitions import order_definitions
from fzn_backend.reals.arithmetic.elementary import function_value
from fzn_backend.reals.completion.network import RealNetwork
from fzn_backend.reals.propagation.encoding import RealEncoding, RealRow

SPLIT_SOURCES = 3  # An operand that follows from at most this many free reals is split by splitting those.
Point = list[float]  # by slot: the reals, then the integers of the rows, and then the number 1
Spans = list[tuple[float, float]]

NOISE = 1e-9  # The simplex cannot tell this part of a unit from zero.
STRICT_MARGIN = 1e-7  # by which a descent keeps away from a strict limit, relative to it
FARTHEST = 1e6  # times the size of the data: the largest term whose rounding a linear model excuses
LAST_BIT = 2.3e-16  # of a double, relative to it


class Violation(NamedTuple):
    relative: float  # the greatest of any constraint, over its terms
    is_tolerated: bool


class Tidying(NamedTuple):
    radius: float  # how far it may move a value, relative to that
    digits: int


LAST_DIGITS = Tidying(8e-15, 11)
TIDYINGS = Tidying(1e-8, 5), Tidying(1e-11, 8), LAST_DIGITS  # the boldest first


class Piece:
    def __init__(self, reals: RealEncoding, slots: dict[int, int], rows: list[RealRow], cost: int) -> None:
        """These rows hold. The cost is a variable, which is left to a definition if it can be."""
        self.holding = rows
        self.one = len(slots)
        self.rows = [(_cells(row, slots), row.kind) for row in rows]
        self.errors = [row.limit.error - row.doubt for row in rows]  # large if constants have cancelled
        self.tolerance, self.real_count = reals.system.tolerance, len(reals.ranges)
        # Far beyond all the data, rounding would excuse a miss as large as the limits themselves.
        self.farthest = 1e300 if reals.functions else FARTHEST * reals.data_size
        # A copy is equal only within the tolerance, so a function may have a value there and none at the original.
        stand_ins = set(map(reals.variable, reals.system.stand_ins))
        self.functions = [
            (kind, slots[result], slots[left], slots[left if right in stand_ins else right])
            for kind, result, left, right in reals.functions
        ]
        known = {slots[table.result] for table in reals.tables}
        ordered = [slots[real] for real in sorted(reals.ranges, key=cost.__eq__)]
        unknown = dict.fromkeys(slot for slot in ordered if slot not in known)
        equations = [place for place, (_, kind) in enumerate(self.rows) if kind == "eq"]
        members = [[slot for slot, _ in self.rows[place][0] if slot in unknown] for place in equations]
        members += [[slot for slot in function[1:] if slot in unknown] for function in self.functions]
        results: list[int | None] = [*[None] * len(equations), *(function[1] for function in self.functions)]
        ordering = order_definitions(list(unknown), members, results)
        self.free, self.decided = ordering.free, ordering.decided | known
        varying = set(unknown) - ordering.decided
        is_fixed = [varying.isdisjoint(slot for slot, _ in cells) for cells, _ in self.rows]
        # The inequalities that the integers decide, whose spans say more than any point.
        self.fixed = [row for row in compress(rows, is_fixed) if row.kind != "eq"]
        # A strict inequality must hold at a point by its margin, relative to its terms.
        self.margins = [
            max(reals.tie_of(row), LAST_BIT) if row.kind == "lt" and not fixed else 0.0
            for row, fixed in zip(rows, is_fixed, strict=True)
        ]
        self.is_linear = not any(left in varying or right in varying for _, _, left, right in self.functions)
        supports = {slot: {slot} for slot in self.free}
        for place, slot in ordering.steps:  # one more than is needed shows that they are too many
            found = {source for member in members[place] for source in supports.get(member, ())}
            supports[slot] = set(sorted(found)[: SPLIT_SOURCES + 1])
        few = {slot: found for slot, found in supports.items() if len(found) <= SPLIT_SOURCES and slot not in found}
        self.sources = [(slot, source) for slot, found in few.items() for source in found]
        self.network = RealNetwork(self.one + 1, self.free)
        rows_left, functions_left = dict(enumerate(self.rows)), dict(enumerate(self.functions))
        for place, slot in ordering.steps:
            if place < len(equations):
                cells = dict(rows_left.pop(equations[place])[0])
                divisor = -cells.pop(slot)
                self.network.add_sum(slot, [(term, weight / divisor) for term, weight in cells.items()])
            else:
                self.network.add_function(*functions_left.pop(place - len(equations)))
        for kind, result, left, right in functions_left.values():
            self.network.add_function(kind, value := self.network.add_slot(-inf, inf), left, right)
            self.network.add_sum(self.network.add_slot(0, 0), [(value, 1.0), (result, -1.0)])
        for terms, relation in rows_left.values():
            margin = STRICT_MARGIN * max(abs(terms[-1][1]), 1) if relation == "lt" else 0
            self.network.add_sum(self.network.add_slot(0 if relation == "eq" else -inf, -margin), terms)

    def evaluated(self, point: Point, spans: Spans) -> Point | None:
        """With the values that its free slots give the others. None if a function has no value."""
        self.network.load(point, spans)
        return self.network.values[: self.one + 1] if self.network.evaluate() else None

    def violation(self, point: Point) -> Violation:
        """Strict constraints count as closed.

        A term below 1 counts with the size of what it was worked out from, since its errors come from there. No
        constant would do in the place of that: a point near enough to zero would then pass for a solution.
        """
        sizes, misses = self.network.sizes(point), []
        for (cells, kind), error in zip(self.rows, self.errors, strict=True):
            terms = [weight * point[slot] for slot, weight in cells]
            size, source = max(map(abs, terms)), max(abs(weight) * sizes[slot] for slot, weight in cells)
            total = fsum(terms) if size < 1e300 else inf
            if (excess := (abs(total) if kind == "eq" else total) - error) > 0:
                misses.append((excess, max(size, min(source, 1)), self._rounding(cells, point, sizes)))
        for function, result, left, right in self.functions:
            distance = abs(function_value(function, point[left], point[right]) - point[result])
            size = max(abs(point[result]), min(sizes[result], 1))
            misses.append((distance if isfinite(distance) else inf, size, self._rounding([(result, 1)], point, sizes)))
        relative = max((excess / min(max(size, 1e-300), 1e300) for excess, size, _ in misses), default=0.0)
        is_tolerated = all(excess <= (self.tolerance + rounding) / 2 for excess, _, rounding in misses)
        return Violation(relative, is_tolerated)

    def _rounding(self, cells: list[tuple[int, float]], point: Point, sizes: list[float]) -> float:
        """What large terms excuse: the last digits of the reals and their sources, but nothing for a whole big M."""
        size = source = 0.0
        for slot, weight in cells:
            if slot < self.real_count or (slot != self.one and weight % 1):
                size, source = max(size, abs(weight * point[slot])), max(source, abs(weight) * sizes[slot])
        return min(ROUNDING * size + 4 * LAST_BIT * source, MOST_ROUNDING * size, ROUNDING * self.farthest)

    def has_tie(self, point: Point) -> bool:
        """Whether a strict inequality fails, or holds by no more than rounding."""
        for (cells, _), error, margin in zip(self.rows, self.errors, self.margins, strict=True):
            terms = [weight * point[slot] for slot, weight in cells] if margin else []
            if terms and not sum(terms) + error < -margin * sum(map(abs, terms)):
                return True
        return False

    def tidied(self, point: Point, spans: Spans, units: list[float]) -> Iterator[Point]:
        """The point with short decimals and simple fractions, such as 3.6 for 3.5999999999. The boldest come first."""
        if not self.free:
            yield _tidy(point, spans, LAST_DIGITS)
            return
        for tidying in TIDYINGS:
            rounded, cleared = list(point), without_noise(point, units, tidying.radius)
            for slot in self.free:
                rounded[slot] = _rounded(cleared[slot], tidying)
            if evaluated := self.evaluated(confined(rounded, spans), spans):
                yield _tidy(evaluated, spans, LAST_DIGITS)
        for tidying in TIDYINGS:
            yield _tidy(without_noise(point, units, tidying.radius), spans, tidying)


def without_noise(point: Point, units: list[float], noise: float = NOISE) -> Point:
    """With zero for each real that is below that part of its unit."""
    reals = [0.0 if abs(value) < noise * unit else value for value, unit in zip(point, units, strict=False)]
    return reals + point[len(units) :]


def _tidy(point: Point, spans: Spans, tidying: Tidying) -> Point:
    return confined([_rounded(value, tidying) for value in point], spans)


def _cells(row: RealRow, slots: dict[int, int]) -> list[tuple[int, float]]:
    """Its limit comes last, in the slot of the number 1."""
    return [*((slots[term], weight.value) for term, weight in row.terms.items()), (len(slots), -row.limit.value)]


def confined(point: Point, spans: Spans) -> Point:
    """The nearest point within the spans that codes can hold."""
    nearest = [min(max(value, low), high) for value, (low, high) in zip(point, spans, strict=True)]
    return [float_of(code_of(value)) if isfinite(value) else value for value in nearest]


def _rounded(value: float, tidying: Tidying) -> float:
    if value % 1 == 0:
        return value
    short, distance = float(f"{value:.{tidying.digits}g}"), tidying.radius * abs(value)
    if abs(short - value) <= distance:
        return short
    simple = float(Fraction(value).limit_denominator(max(int(min(0.03 / sqrt(distance + 1e-300), 1000)), 1)))
    return simple if abs(simple - value) <= distance else value
