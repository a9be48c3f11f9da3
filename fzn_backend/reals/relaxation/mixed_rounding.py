"""Mixed-integer rounding cuts for the relaxation of the reals, from rows that are added up along paths.

Every sum is made in floating point. Its limit is raised by far more than its errors can be at the root's bounds,
once before it is rounded and once after, so a cut holds for the real numbers.

Source: Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs", Operations Research 49, 2001.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import floor, hypot, inf
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.reals.relaxation.propagator import RealRelaxation

ROUNDED_TERMS = 300  # Only rows of at most this many terms go into cuts over reals.
ROUNDED_DIVISORS = 4  # A sum over reals is rounded with at most this many divisors.
ROUNDING_STEPS = 500_000  # One round of cuts over reals takes at most this many steps.
LEAST_REAL_EFFICACY = 0.001  # A cut over reals must lie this far from the point, in the units of the simplex.
SAFETY = 1e-12  # relative to all that went into a sum
LEAST_FRACTION = 1e-3
AT_BOUND = 1e-6  # in the simplex's units


class Sum(NamedTuple):
    """It is at most its limit."""

    weights: dict[int, float]  # by column
    limit: float
    size: float  # of all its terms and those that have cancelled, within the root's bounds

    def plus(self, other: Sum, factor: float) -> Sum:
        weights = dict(self.weights)
        for column, weight in other.weights.items():
            weights[column] = weights.get(column, 0.0) + factor * weight
        return Sum(weights, self.limit + factor * other.limit, self.size + abs(factor) * other.size)


class MixedRounding:
    def __init__(self, relaxation: RealRelaxation, cost: int) -> None:
        """Rows with that variable stay out, as every path would end in them. So do those with unbounded ones."""
        self.relaxation, self.program, self.variables = relaxation, relaxation.program, relaxation.variables
        self.units = self.program.units
        self.is_real = [relaxation.box.is_real(variable) for variable in self.variables]
        rows = [row for row in self.program.plain_rows() if len(row[0]) <= ROUNDED_TERMS]
        self.plain_rows = [row for row in rows if all(self.variables[column] != cost for column, _ in row[0])]
        self.steps = 0

    def separate(self) -> int:
        """Cut off the relaxation's solution. Returns how many cuts it has added."""
        self._read_point()
        found: dict[tuple[int, ...], tuple[float, Sum]] = {}
        for start in self.tight:
            for efficacy, cut in self._along_path(start) if self.steps < ROUNDING_STEPS else ():
                key = tuple(sorted(cut.weights))
                found[key] = max(found.get(key, (0.0, cut)), (efficacy, cut), key=lambda own: own[0])
        best = sorted(found.values(), key=lambda own: -own[0])[: tuning.CUTS_A_ROUND]
        for _, cut in best:
            self.program.add_rounding_cut(list(cut.weights.items()), cut.limit)
        return len(best)

    def _read_point(self) -> None:
        box, self.values = self.relaxation.box, self.relaxation.values()
        self.spans = [box.root_span(variable) if variable else (0.0, 1.0) for variable in self.variables]
        self.reaches = [max(-low, high) for low, high in self.spans]
        self.steps = len(self.values)
        self.tight: list[Sum] = []
        self.users: dict[int, list[Sum]] = {}  # of the reals, among those
        # For each real, the nearest of its bounds, as a sum in which it has the weight 1 or -1; and its distance.
        self.nearest: dict[int, tuple[float, Sum]] = {}
        for column, (low, high) in enumerate(self.spans):
            if self.is_real[column]:
                self._offer_bound(column, Sum({column: -1.0}, -low, 2 * self.reaches[column]))
                self._offer_bound(column, Sum({column: 1.0}, high, 2 * self.reaches[column]))
        for cells, limit, (error, limit_error), is_equation in self.plain_rows:
            self.steps += len(cells)
            size = abs(limit) + sum([abs(weight) * self.reaches[column] for column, weight in cells])
            row = Sum(dict(cells), limit, size + (error * size + limit_error) / SAFETY)
            reals = [column for column, _ in cells if self.is_real[column]]
            for own in () if not size < inf else (row, Sum({}, 0, 0).plus(row, -1)) if is_equation else (row,):
                if len(cells) == 2 and len(reals) == 1:
                    self._offer_bound(reals[0], Sum({}, 0, 0).plus(own, 1 / abs(own.weights[reals[0]])))
                elif self._slack(own) <= AT_BOUND * max(abs(weight) * self.units[column] for column, weight in cells):
                    self.tight.append(own)
                    for column in reals:
                        self.users.setdefault(column, []).append(own)

    def _slack(self, row: Sum) -> float:
        return row.limit - sum([weight * self.values[column] for column, weight in row.weights.items()])

    def _offer_bound(self, column: int, bound: Sum) -> None:
        """Of two that are as near, a variable upper bound says more than a plain one, and less than a lower bound."""
        distance = self._slack(bound) / self.units[column] + AT_BOUND / 10 * (bound.weights[column] > 0) / len(
            bound.weights
        )
        if distance < self.nearest.get(column, (inf,))[0]:
            self.nearest[column] = distance, bound

    def _along_path(self, row: Sum) -> Iterator[tuple[float, Sum]]:
        """Each step takes out the real that lies furthest from its bounds."""
        used = {id(row)}
        for _ in range(tuning.ROUNDED_PATH):
            self.steps += 10 + 4 * len(row.weights)
            if cut := self._rounded(row):
                yield cut
            inner = [own for own in row.weights if self.is_real[own] and self.nearest[own][0] > AT_BOUND]
            for column in sorted(inner, key=lambda own: -self.nearest[own][0]):
                others = [own for own in self.users.get(column, ()) if own.weights[column] * row.weights[column] < 0]
                others = [own for own in others if id(own) not in used and own.weights.keys() - row.weights.keys()]
                if others:
                    other = min(others, key=lambda own: len(own.weights))
                    used.add(id(other))
                    row = row.plus(other, -row.weights[column] / other.weights[column])
                    del row.weights[column]
                    break
            else:
                return

    def _rounded(self, row: Sum) -> tuple[float, Sum] | None:
        """Each real is replaced by its distance from its nearest bound, and each integer counts from one of its own."""
        whole = Sum({own: weight for own, weight in row.weights.items() if not self.is_real[own]}, row.limit, row.size)
        excess = Sum({}, 0.0, 0.0)  # what the distances may add to the limit is this sum's slack
        for column, weight in row.weights.items():
            if self.is_real[column]:
                bound = self.nearest[column][1]
                factor = weight / bound.weights[column]
                whole = whole.plus(bound, -factor)
                del whole.weights[column]
                excess = excess.plus(bound, factor) if factor > 0 else excess
        ends = {}  # for each integer: the bound that it counts from, and in which direction
        for column in whole.weights:
            (low, high), value = self.spans[column], self.values[column]
            ends[column] = (high, -1) if high - value < 0.01 * (value - low) else (low, 1)
        limit = whole.limit - sum([weight * ends[column][0] for column, weight in whole.weights.items()])
        limit += 2 * SAFETY * whole.size
        divisors = {
            abs(weight) for own, weight in whole.weights.items() if AT_BOUND < self.values[own] % 1 < 1 - AT_BOUND
        }
        cuts = [self._divided(whole, excess, ends, limit, own) for own in sorted(divisors)[-ROUNDED_DIVISORS:] if own]
        return max(filter(None, cuts), key=lambda own: own[0], default=None)

    def _divided(
        self, whole: Sum, excess: Sum, ends: dict[int, tuple[float, int]], limit: float, divisor: float
    ) -> tuple[float, Sum] | None:
        self.steps += 5 + 2 * (len(ends) + len(excess.weights))
        fraction = limit / divisor % 1
        if not (LEAST_FRACTION < fraction < 1 - LEAST_FRACTION and whole.size < 1e8 * divisor):
            return None
        weights, most = {}, float(floor(limit / divisor))
        for column, (end, sign) in ends.items():
            part = sign * whole.weights[column] / divisor
            weights[column] = sign * (floor(part) + max(part % 1 - fraction, 0) / (1 - fraction))
            most += weights[column] * end
        size = whole.size / divisor / (1 - fraction) + sum(self.reaches[column] for column in ends)
        cut = Sum(weights, most, size).plus(excess, 1 / divisor / (1 - fraction))
        scaled = {column: abs(weight) * self.units[column] for column, weight in cut.weights.items()}
        norm, most = hypot(*scaled.values()), cut.limit + SAFETY * cut.size
        kept = {column: cut.weights[column] for column, own in scaled.items() if own > 1e-6 * norm}
        most += 1.001 * sum([abs(cut.weights[column]) * self.reaches[column] for column in scaled.keys() - kept.keys()])
        cut = Sum(kept, most, cut.size)
        efficacy = -self._slack(cut) / norm if kept else 0
        return (efficacy, cut) if efficacy > LEAST_REAL_EFFICACY else None
