"""A linear program with integer data, whose rows are added up exactly.

Where Booleans far outnumber the loaded rows, the dear ones sleep at a bound until their reduced costs call them
(sifting).

Source: Bixby, Gregory, Lustig, Marsten and Shanno, "Very large-scale linear programming", Operations Research 40, 1992.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, halved, sort_pairs, truncate, widen
from cython.cimports.fzn_backend.lp.simplex.verdicts import INFEASIBLE
from cython.cimports.libc.math import exp2, fabs, floor, log2

from fzn_backend.lp.simplex.program import LOADED_ROWS, Program, rank_of
from fzn_backend.lp.simplex.scaling import column_units

AWAKE_COLUMNS = 3  # When columns are sifted, this many Booleans for each row stay in the simplex.
LEAST_VIOLATION = 1e-5  # A row is loaded if it is violated by more than this, in the simplex's units.
LEAST_FRACTION = 1e-3  # A value that is nearer to an integer is not branched on.
Row = tuple[list[tuple[int, int]], int, int]  # terms as (coefficient, column), and the least and the greatest sum


class IntegerProgram(Program):
    """Row 0 is `terms - cost <= limit`, where the cost is the last term. The other terms are what is minimised."""

    bounds: Vector[Pair]  # for each column, the present ones
    may_wake: bool  # whether any column has been put to sleep before it was fixed
    equations: int
    sums: Vector[int]  # for each column, its coefficient in the combination
    combined: Vector[int]  # the columns that may have one
    limit: int  # of the combination
    scale: float  # its multipliers over the simplex's

    def __init__(self, variables: list[int], spans: list[Pair], rows: list[Row]) -> None:
        units, costs = list(map(float, column_units(spans, rows))), [0.0] * len(spans)
        for coefficient, column in rows[0][0][:-1]:
            costs[column] = coefficient * units[column]
        cost_unit = max(map(abs, costs))
        super().__init__(variables, units, [cost / cost_unit for cost in costs])
        self.least_violation, self.least_fraction = LEAST_VIOLATION, LEAST_FRACTION
        self.spans = spans
        self.bounds = spans
        self.sums.resize(len(spans))
        for terms, low, high in rows:
            self.add_integer_row(terms, low, high)
            self.equations += low == high
        self.row_units[0] = cost_unit

    def tableau_row(self, column: int) -> list[tuple[float, int]]:
        if self.simplex.is_stale or self.basis.places[column] < 0:
            return []
        self.simplex.compute_pivot_row(self.basis.places[column], 1.0)
        found = []
        for place in self.simplex.inverse_row.places:
            row, multiplier = self.loaded[place], self.simplex.inverse_row.values[place]
            if fabs(multiplier) > 1e-9:
                found.append((multiplier * self.units[column] / self.row_units[row], row))
        return found

    def set_bounds(self, column: int, low: int, high: int) -> None:
        self.bounds[column] = (low, high)
        if not self.is_asleep[column]:
            self.simplex.lows[column] = low / self.units[column]
            self.simplex.highs[column] = high / self.units[column]
        elif not low <= self.rests[column] <= high:
            self.wake(column)

    def wake(self, column: int) -> None:
        self.is_asleep[column], self.has_changed = 0, True
        self.set_bounds(column, self.bounds[column][0], self.bounds[column][1])

    def put_to_sleep(self, column: int) -> None:
        """It is not basic, so it lies at a bound."""
        low, high = self.bounds[column]
        self.rests[column] = low if self.simplex.values[column] <= self.simplex.lows[column] else high
        self.simplex.lows[column] = self.simplex.highs[column] = self.rests[column] / self.units[column]
        self.is_asleep[column], self.has_changed = 1, True
        self.may_wake = self.may_wake or low < high

    def sift(self) -> None:
        """At a solved root. The fixed columns go to sleep, and the dearest ones if there are too many."""
        self.ranking.clear()
        for column in range(self.units.size()):
            low, high = self.bounds[column]
            if not self.is_asleep[column] and self.basis.places[column] < 0 and high <= low + 1:
                if low == high:
                    self.put_to_sleep(column)
                else:
                    self.ranking.push_back((rank_of(fabs(self.simplex.reduced[column])), column))
        kept = AWAKE_COLUMNS * (max(self.loaded.size() + self.arrivals.size(), self.equations) + LOADED_ROWS)
        if self.ranking.size() > 2 * kept and not self.is_eager:
            sort_pairs(self.ranking)
            for place in range(kept, self.ranking.size()):
                self.put_to_sleep(self.ranking[place][1])

    def wake_columns(self) -> bool:
        """After `combine`: wake the best of the columns that could weaken that sum. False if there is none."""
        if not self.may_wake:
            return False
        self.ranking.clear()
        for column in self.combined:
            if self.is_asleep[column]:
                reduced = 1.0 * self.sums[column] * self.units[column] / self.scale
                low, high = self.bounds[column]
                if fabs(reduced) > 1e-7 and self.rests[column] != (low if reduced > 0 else high):
                    cost = fabs(self.simplex.costs[column]) if self.verdict == INFEASIBLE else 0.0
                    self.ranking.push_back((rank_of(cost / fabs(reduced) if cost else -fabs(reduced)), column))
        sort_pairs(self.ranking)
        for place in range(min(self.ranking.size(), LOADED_ROWS + self.loaded.size())):
            self.wake(self.ranking[place][1])
        return not self.ranking.empty()

    def cutoff(self) -> float:
        coefficient, cost = self.rows[0].back()
        dearest = self.bounds[cost][1] if coefficient < 0 else self.bounds[cost][0]
        return (self.ranges[0][1] - 1.0 * coefficient * dearest + 0.01) / self.row_units[0] + 1e-6

    def solve(self, most_effort: int) -> None:
        if self.has_changed:
            self.reload()
        self.verdict = self.simplex.solve(most_effort, self.cutoff())

    def least_cost(self) -> float:
        return (self.simplex.objective * self.row_units[0] - self.ranges[0][1]) / fabs(self.rows[0].back()[0])

    def combine(self) -> int:
        """Add up the rows by the simplex's multipliers, rounded to integers. Any multipliers give a true inequality."""
        for column in self.combined:
            self.sums[column] = 0
        self.combined.clear()
        self.limit = 0
        cost_weight = 0.0 if self.verdict == INFEASIBLE else 1.0 / self.row_units[0]
        magnitude, largest = cost_weight * self.magnitudes[0] + 1e-9, cost_weight + 1e-30
        for place in range(self.loaded.size()):
            row = self.loaded[place]
            multiplier = fabs(self.simplex.multipliers[place]) / self.row_units[row]
            magnitude, largest = magnitude + multiplier * self.magnitudes[row], max(largest, multiplier)
        self.scale = min(1e36 / magnitude, 1e18 / largest)  # sums fit in 128 bits, and multipliers in 64
        if not (magnitude < 1e200 and self.scale > 0):  # the simplex has broken down
            return 0
        if cost_weight * self.scale >= 1:  # a power of two, so that scaling the sum down leaves the cost's weight exact
            self.scale = exp2(floor(log2(cost_weight * self.scale))) / cost_weight
            self.add_multiple(0, truncate(exp2(floor(log2(cost_weight * self.scale) + 0.5))))
        for place in range(self.loaded.size()):
            row = self.loaded[place]
            if fabs(self.simplex.multipliers[place]) > 1e-11:
                self.add_multiple(row, truncate(self.simplex.multipliers[place] / self.row_units[row] * self.scale))
        return 0

    def add_multiple(self, row: int, multiplier: int) -> None:
        self.limit += widen(multiplier) * (self.ranges[row][1] if multiplier > 0 else self.ranges[row][0])
        self.simplex.add_effort(halved(self.rows[row].size()))
        for term in self.rows[row]:
            if self.sums[term[1]] == 0:
                self.combined.push_back(term[1])
            self.sums[term[1]] += widen(multiplier) * term[0]
