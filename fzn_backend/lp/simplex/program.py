"""A linear program with integer data. The simplex sees a scaled copy of the rows that have been violated.

Where Booleans far outnumber those rows, the dear ones sleep at a bound until their reduced costs call them (sifting).

Source: Bixby, Gregory, Lustig, Marsten and Shanno, "Very large-scale linear programming", Operations Research 40, 1992.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    Coefficient,
    Pair,
    Vector,
    halved,
    sort_pairs,
    truncate,
    widen,
)
from cython.cimports.fzn_backend.lp.simplex.verdicts import INFEASIBLE
from cython.cimports.libc.math import exp2, fabs, floor, log2

from fzn_backend.lp.simplex.dual import DualSimplex
from fzn_backend.lp.simplex.scaling import column_units
from fzn_backend.lp.simplex.trial import Trial

PATIENT_RELOADS = 6  # If the first solve still meets violated rows after this many reloads, all equations are loaded.
AWAKE_COLUMNS = 3  # When columns are sifted, this many Booleans for each row stay in the simplex.
IDLE_RELOADS = 8  # A row leaves the simplex when it has been slack for more than this many reloads.
LOADED_ROWS = 100  # At most this many violated rows, and half as many as there are, are loaded at a time.
Row = tuple[list[tuple[int, int]], int, int]  # terms as (coefficient, column), and the least and the greatest sum
LARGEST_SUM = 2**61  # of a row


def rank_of(value: float) -> int:
    return truncate(1e9 * max(min(value, 1e9), -1e9)) if value == value else 0


class Program:
    """Row 0 is `terms - cost <= limit`, where the cost is the last term. The other terms are what is minimised."""

    rows: Vector[Vector[Pair]]
    ranges: Vector[Pair]
    magnitudes: Vector[float]  # for each row, a bound on the absolute value of any sum within it
    row_units: Vector[float]
    row_weights: Vector[float]  # the simplex's, kept while rows are loaded anew
    units: Vector[float]  # for each column, what one of the simplex's units stands for
    spans: Vector[Pair]  # for each column, its bounds at the start
    loaded: Vector[int]  # the rows that the simplex has
    idle: Vector[int]  # for each row, for how many reloads it has been slack; -1 if not loaded
    bounds: Vector[Pair]  # for each column, the present ones
    is_asleep: Vector[int]
    rests: Vector[int]  # the values of the columns that sleep
    may_wake: bool  # whether any column has been put to sleep before it was fixed
    has_changed: bool  # whether the simplex has other rows or columns than it should
    is_settled: bool  # whether the first loading of rows is over
    reloads: int
    equations: int
    arrivals: Vector[int]  # the rows that the next reload brings in
    ranking: Vector[Pair]
    cells: Vector[Coefficient]
    sums: Vector[int]  # for each column, its coefficient in the combination
    combined: Vector[int]  # the columns that may have one
    limit: int  # of the combination
    scale: float  # its multipliers over the simplex's

    def __init__(self, spans: list[Pair], rows: list[Row]) -> None:
        self.spans = spans
        self.bounds = spans
        self.is_asleep.resize(len(spans))
        self.rests.resize(len(spans))
        self.units = column_units(spans, rows)
        self.sums.resize(len(spans))
        for terms, low, high in rows:
            self.add_row(terms, low, high)
        costs = [0.0] * len(spans)
        for coefficient, column in rows[0][0][:-1]:
            costs[column] = coefficient * self.units[column]
        self.row_units[0] = max(map(abs, costs))
        self.simplex = DualSimplex([cost / self.row_units[0] for cost in costs])
        self.basis = self.simplex.basis
        self.trial = Trial(self.simplex)

    def add_row(self, terms: list[Pair], low: int, high: int) -> None:
        magnitude, unit = 1.0 + max(fabs(low), fabs(high)), 1.0
        for term in terms:
            magnitude += fabs(term[0]) * max(fabs(self.spans[term[1]][0]), fabs(self.spans[term[1]][1]), 1.0)
            unit = max(unit, fabs(term[0]) * self.units[term[1]])
        self.rows.emplace_back()
        for term in terms:
            self.rows.back().push_back(term)
        self.ranges.push_back((low, high))
        self.magnitudes.push_back(magnitude)
        self.row_units.push_back(unit)
        self.row_weights.push_back(1.0)
        self.idle.push_back(-1)
        self.equations += 1 if low == high else 0

    def add_cut(self, terms: list[Pair], low: int, high: int) -> int:
        """The simplex gets it at once. Returns its row."""
        self.arrivals.push_back(self.rows.size())
        self.add_row(terms, low, high)
        self.has_changed = True
        return self.rows.size() - 1

    def forget_row(self, row: int) -> None:
        """An empty row says nothing. The simplex loses it at once."""
        self.rows[row].clear()
        self.ranges[row] = (0, 0)
        self.has_changed = self.has_changed or self.idle[row] >= 0

    def objective_terms(self) -> list[Pair]:
        return list(self.rows[0])[:-1]

    def values(self) -> list[float]:
        return [self.value(column) for column in range(self.units.size())]

    def tableau_row(self, column: int) -> list[tuple[float, int]]:
        """Multipliers and rows that add up to the column, if it is basic, and to no other basic one."""
        if self.simplex.is_stale or self.basis.places[column] < 0:
            return []
        self.simplex.compute_pivot_row(self.basis.places[column], 1.0)
        found = []
        for place in range(self.loaded.size()):
            if fabs(self.simplex.multipliers[place]) > 1e-9:
                row = self.loaded[place]
                found.append((self.simplex.multipliers[place] * self.units[column] / self.row_units[row], row))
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
        if self.ranking.size() > 2 * kept:
            sort_pairs(self.ranking)
            for place in range(kept, self.ranking.size()):
                self.put_to_sleep(self.ranking[place][1])

    def wake_columns(self, verdict: int) -> bool:
        """After `combine`: the best of those that could weaken it. False if there is none."""
        self.ranking.clear()
        for place in range(self.combined.size() if self.may_wake else 0):
            column = self.combined[place]
            if self.is_asleep[column]:
                reduced = 1.0 * self.sums[column] * self.units[column] / self.scale
                low, high = self.bounds[column]
                if fabs(reduced) > 1e-7 and self.rests[column] != (low if reduced > 0 else high):
                    cost = fabs(self.simplex.costs[column]) if verdict == INFEASIBLE else 0.0
                    self.ranking.push_back((rank_of(cost / fabs(reduced) if cost else -fabs(reduced)), column))
        sort_pairs(self.ranking)
        for place in range(min(self.ranking.size(), LOADED_ROWS + self.loaded.size())):
            self.wake(self.ranking[place][1])
        return not self.ranking.empty()

    def objective_if(self, column: int, bound: int, is_lower: bool) -> float:
        """An estimate, for one more bound on a basic column."""
        scaled = bound / self.units[column]
        return self.trial.objective(
            column, scaled if is_lower else -1e300, 1e300 if is_lower else scaled, self.cutoff()
        )

    def value(self, column: int) -> float:
        return self.simplex.values[column] * self.units[column]

    def objective(self) -> float:
        """In the simplex's units, as is the cutoff."""
        return self.simplex.objective

    def effort(self) -> int:
        return self.simplex.effort()

    def cutoff(self) -> float:
        """The simplex's objective beyond which the cost passes its bound."""
        coefficient, cost = self.rows[0].back()
        dearest = self.bounds[cost][1] if coefficient < 0 else self.bounds[cost][0]
        return (self.ranges[0][1] - 1.0 * coefficient * dearest + 0.01) / self.row_units[0] + 1e-6

    def solve(self, most_effort: int) -> int:
        if self.has_changed:
            self.reload()
        return self.simplex.solve(most_effort, self.cutoff())

    def least_cost(self) -> float:
        """By the last solve, roughly, and for the cost's signed variable."""
        return (self.simplex.objective * self.row_units[0] - self.ranges[0][1]) / fabs(self.rows[0].back()[0])

    def activity(self, row: int) -> float:
        total = 0.0
        for term in self.rows[row]:
            total += term[0] * self.value(term[1])
        self.simplex.add_effort(2 + halved(self.rows[row].size()))
        return total

    def load_violated(self) -> bool:
        """Swap rows that have long been slack for the most violated ones. False if there is none of those."""
        self.ranking.clear()
        for row in range(1, self.rows.size()):
            if self.idle[row] < 0:
                total = self.activity(row)
                excess = max(self.ranges[row][0] - total, total - self.ranges[row][1]) / self.row_units[row]
                if excess > 1e-5:
                    self.ranking.push_back((rank_of(-excess), row))
        sort_pairs(self.ranking)
        self.is_settled = self.is_settled or self.ranking.empty()
        if self.reloads > PATIENT_RELOADS and not self.is_settled:
            self.load_equations()
        for place in range(min(self.ranking.size(), LOADED_ROWS + halved(self.loaded.size()))):
            self.arrivals.push_back(self.ranking[place][1])
            self.has_changed = True
        return self.has_changed

    def load_equations(self) -> None:
        """In the place of the violated rows. Along a flow, each round would otherwise find only the next few."""
        self.is_settled = True
        for row in range(1, self.rows.size()):
            if self.idle[row] < 0 and self.ranges[row][0] == self.ranges[row][1] and not self.rows[row].empty():
                self.arrivals.push_back(row)
                self.has_changed = True
                self.ranking.clear()

    def reload(self) -> None:
        """Without the rows that have long been slack, and with the new ones."""
        self.has_changed = False
        self.reloads += 1
        for place in range(self.loaded.size()):
            row = self.loaded[place]
            self.row_weights[row] = self.simplex.weights[self.basis.count + place]
            step = 1 if self.ranges[row][0] < self.ranges[row][1] or not self.idle[row] else 0  # equations stay
            self.idle[row] = self.idle[row] + step if self.basis.places[self.basis.count + place] >= 0 else 0
        self.simplex.clear_rows()
        kept = 0
        for row in self.loaded:
            if self.idle[row] > IDLE_RELOADS or self.rows[row].empty():
                self.idle[row] = -1
            else:
                self.loaded[kept] = row
                kept += 1
        self.loaded.resize(kept)
        for row in self.arrivals:
            self.loaded.push_back(row)
            self.idle[row], self.row_weights[row] = 1, 1.0
        self.arrivals.clear()
        for row in self.loaded:
            self.load(row)

    def load(self, row: int) -> None:
        unit, resting = self.row_units[row], 0.0
        self.cells.clear()
        for term in self.rows[row]:
            if self.is_asleep[term[1]]:
                resting += 1.0 * term[0] * self.rests[term[1]]
            else:
                self.cells.push_back((term[1], term[0] * self.units[term[1]] / unit))
        self.simplex.add_effort(10 + self.cells.size() + (self.rows[row].size() >> 2))
        low, high = (self.ranges[row][0] - resting) / unit, (self.ranges[row][1] - resting) / unit
        self.simplex.add_row(self.cells, low, high, self.idle[row] > 0, self.row_weights[row])

    def combine(self, verdict: int) -> int:
        """Add up the rows by the simplex's multipliers, rounded to integers. Any multipliers give a true inequality."""
        for column in self.combined:
            self.sums[column] = 0
        self.combined.clear()
        self.limit = 0
        own = 0.0 if verdict == INFEASIBLE else 1.0 / self.row_units[0]
        magnitude, largest = own * self.magnitudes[0] + 1e-9, own + 1e-30
        for place in range(self.loaded.size()):
            row = self.loaded[place]
            multiplier = fabs(self.simplex.multipliers[place]) / self.row_units[row]
            magnitude, largest = magnitude + multiplier * self.magnitudes[row], max(largest, multiplier)
        self.scale = min(1e36 / magnitude, 1e18 / largest)  # sums fit in 128 bits, and multipliers in 64
        if not (magnitude < 1e200 and self.scale > 0):  # the simplex has broken down
            return 0
        if own * self.scale >= 1:  # a power of two, so that scaling the sum down leaves the cost's weight exact
            self.scale = exp2(floor(log2(own * self.scale))) / own
            self.add_multiple(0, truncate(exp2(floor(log2(own * self.scale) + 0.5))))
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
