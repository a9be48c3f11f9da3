"""Shortcuts for a variable that creeps because several remainders of it are confined, as in `x mod m = r`.

Two opposite inequalities over the same two variables make a strip. Each value across a strip is an equation, whose
integer solutions form an arithmetic progression. The progressions of strips that share variables are intersected by the
Chinese remainder theorem, the narrowest first. A strip that is left out only makes the bound weaker.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import permutations
from math import gcd
from typing import NamedTuple

from fzn_backend.engine.kernel.cycles import Bounds, CycleStep, Inference, Literal, assume_least
from fzn_backend.engine.kernel.signs import opposite

NO_REST = -1


class Strip(NamedTuple):
    """`conditions -> low <= weight * variable + other_weight * other <= high`, with positive weights."""

    weight: int
    variable: int
    other_weight: int
    other: int
    low: int
    high: int
    conditions: list[Literal]
    rest: int  # a third variable whose addition makes the sum a constant, or NO_REST
    total: int  # that constant


def congruent_bounds(steps: Iterable[CycleStep], raised: set[int], bounds: Bounds, most: int) -> Iterator[Inference]:
    """New bounds for some of the raised variables. Each bound may use at most `most` progressions."""
    strips = _strips(steps, bounds)
    widths = {start: min(strip.high - strip.low for strip in strips[start]) for start in strips if start in raised}
    reached: set[int] = set()
    for start in sorted(widths, key=lambda start: (widths[start], -len(strips[start]))):
        if start in reached:
            continue
        low, high = bounds(start)
        progressions = Progressions(start, low, high)
        while progressions.firsts and (strip := progressions.next_strip(strips, most)):
            progressions.intersect(strip)
        reached.update(progressions.strides)
        least = min((first[start] for first in progressions.firsts), default=high + 1)
        if least > low and progressions.moduli > 1:
            yield (start, least), progressions.conditions


def _over(terms: list[tuple[int, int]], step: CycleStep, bounds: Bounds) -> CycleStep:
    return assume_least(step, lambda *term: term in terms, bounds)


def _strips(steps: Iterable[CycleStep], bounds: Bounds) -> dict[int, list[Strip]]:
    """The strips by their first variable. Each is listed four times: from either variable, and with either sign."""
    tightest: dict[tuple[int, int, int, int], tuple[int, list[Literal], int, int]] = {}
    for step in steps:
        terms = sorted(step.terms, key=lambda term: term[0] * (bounds(term[1])[0] - bounds(term[1])[1]))
        if len(terms) < 2:
            continue
        pair, divisor = _over(terms[:2], step, bounds), gcd(terms[0][0], terms[1][0])
        rest = terms[2][1] if len(terms) == 3 and terms[2][0] == divisor == 1 else NO_REST
        for (weight, variable), (other_weight, other) in permutations(terms[:2]):
            key, limit = (weight // divisor, variable, other_weight // divisor, other), pair.limit // divisor
            if key not in tightest or limit < tightest[key][0]:
                tightest[key] = limit, pair.conditions, rest, step.limit
    strips: dict[int, list[Strip]] = {}
    for key, (high, conditions, rest, total) in tightest.items():
        weight, variable, other_weight, other = key
        if mirror := tightest.get((weight, opposite(variable), other_weight, opposite(other))):
            is_equation = mirror[2:] == (opposite(rest), -total)
            strip = Strip(*key, -mirror[0], high, conditions + mirror[1], rest if is_equation else NO_REST, total)
            strips.setdefault(variable, []).append(strip)
    return strips


class Progressions:
    """Under the conditions, each solution is one of the first points plus some number of times the strides."""

    def __init__(self, start: int, low: int, high: int) -> None:
        self.start, self.high = start, high
        self.firsts = [{start: low}]  # the values of signed variables, none of which falls as the start rises
        self.strides = {start: 1}
        self.conditions = [(start, low)]
        self.moduli = 0  # how many of the strips so far involve rounding; propagation can cope with one

    def next_strip(self, strips: dict[int, list[Strip]], most: int) -> Strip | None:
        """The narrowest strip that leads to a new variable, unless it might make too many progressions."""
        leading = (strip for variable in self.strides for strip in strips.get(variable, ()))
        fresh = (strip for strip in leading if opposite(strip.other) not in self.strides)
        strip = min(fresh, key=self._width, default=None)
        return strip if strip and len(self.firsts) * self._width(strip) <= most else None

    def _width(self, strip: Strip) -> int:
        """A strip has one value in each progression if an earlier strip has settled its remainder."""
        return 1 if self.strides.get(strip.rest) == 0 else strip.high - strip.low + 1

    def intersect(self, strip: Strip) -> None:
        weight, variable, modulus, other, low, high, conditions, rest, whole = strip
        slope = weight * self.strides[variable]
        divisor = gcd(slope, modulus)
        period = modulus // divisor
        inverse = pow(slope // divisor, -1, period)
        is_settled, is_new = self.strides.get(rest) == 0, rest != NO_REST and rest not in self.strides
        firsts = []
        for first in self.firsts:
            base = weight * first[variable]
            if is_settled:
                low = high = whole - first[rest]
            for total in range(low + (base - low) % divisor, high + 1, divisor):
                count = (total - base) // divisor * inverse % period
                if first[self.start] + count * self.strides[self.start] <= self.high:
                    point = {member: first[member] + count * stride for member, stride in self.strides.items()}
                    point[opposite(other)] = (base + count * slope - total) // modulus
                    firsts.append({rest: whole - total} | point if is_new else point)
        self.firsts = firsts
        self.strides = {member: period * stride for member, stride in self.strides.items()}
        self.strides[opposite(other)] = slope // divisor
        if is_new:
            self.strides.setdefault(rest, 0)
        self.conditions += conditions
        self.moduli += weight * modulus > 1
