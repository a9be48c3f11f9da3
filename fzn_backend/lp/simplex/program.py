"""A linear program, with integer or real data. The simplex sees a scaled copy of the rows that have been violated.

Exact sums and cuts are derived from a statement of the rows in integers. There a real column counts in small steps,
its *grain*.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    Coefficient,
    Pair,
    Vector,
    halved,
    sort_pairs,
    truncate,
)
from cython.cimports.fzn_backend.lp.simplex.verdicts import OPTIMAL, UNFINISHED
from cython.cimports.libc.math import fabs

from fzn_backend.lp.simplex.dual import DualSimplex

PATIENT_RELOADS = 6  # If the first solve still meets violated rows after this many reloads, all equations are loaded.
IDLE_RELOADS = 8  # A row leaves the simplex when it has been slack for more than this many reloads.
LOADED_ROWS = 100  # At most this many violated rows, and half as many as there are, are loaded at a time.
LARGEST_SUM = 2**61  # of a row


def rank_of(value: float) -> int:
    return truncate(1e9 * max(min(value, 1e9), -1e9)) if value == value else 0


class Program:
    """Row 0 is never loaded, and an empty row says nothing. A subclass solves it, and adds its rows up."""

    variables: Vector[int]  # of the first columns; any others lie in 0..1, and only the rows know them
    units: Vector[float]  # for each column, what one of the simplex's units stands for
    is_real: Vector[int]
    grains: Vector[float]  # for each column; an integer's is 1
    spans: Vector[Pair]  # for each column, bounds in grains that hold at the root
    is_asleep: Vector[int]  # for each column, whether the simplex does without it
    rests: Vector[int]  # the values of the columns that sleep
    weights: Vector[Vector[Coefficient]]  # the rows in floating point
    limits: Vector[tuple[float, float]]
    rows: Vector[Vector[Pair]]  # the rows in integers, as coefficients and columns
    ranges: Vector[Pair]
    magnitudes: Vector[float]  # for each row, a bound on the absolute value of any sum within it
    blurs: Vector[float]  # for each row, the slack that rounding it to integers may have added
    row_units: Vector[float]
    edge_weights: Vector[float]  # the simplex's, kept while rows are loaded anew
    slack_values: Vector[float]  # likewise
    idle: Vector[int]  # for each row, for how many reloads it has been slack; -1 if it is not loaded
    most_idle: Vector[int]  # for each row, how many of those it stays for; LARGEST for an equation
    loaded: Vector[int]  # the rows that the simplex has
    arrivals: Vector[int]  # the rows that the next reload brings in
    vacancies: Vector[int]  # the rows whose places may be used again
    kept_rows: Vector[int]  # for `restore_basis`, as are the next three
    kept_places: Vector[int]
    kept_values: Vector[float]
    kept_weights: Vector[float]
    ranking: Vector[Pair]  # scratch
    cells: Vector[Coefficient]  # scratch
    has_changed: bool  # whether the simplex has other rows or columns than it should
    is_settled: bool  # whether the first loading of rows is over
    is_eager: bool  # whether it loads all the violated rows at once, and lets no column sleep that is not fixed
    least_violation: float  # of a row that is loaded, if that is above the tolerance of the simplex
    least_fraction: float  # A value that is nearer to an integer is not branched on.
    reloads: int
    conflicts: int  # how many nodes the sums of its rows have refuted

    def __init__(self, variables: list[int], units: list[float], costs: list[float]) -> None:
        """The costs are for the simplex's units."""
        self.variables, self.units = variables, units
        self.is_asleep.resize(len(units))
        self.rests.resize(len(units))
        self.is_real.resize(len(units))
        self.grains.assign(len(units), 1.0)
        self.simplex = DualSimplex(costs)
        self.basis = self.simplex.basis
        self.verdict = UNFINISHED  # of the last solve

    def add_row(self, cells: Vector[Coefficient], low: float, high: float) -> int:
        if self.vacancies.empty():
            self.vacancies.push_back(self.rows.size())
            self.resize(self.rows.size() + 1)
        row = self.vacancies.back()
        self.vacancies.pop_back()
        self.weights[row].copy_from(cells)
        unit = 0.0
        for cell in cells:
            unit = max(unit, fabs(cell[1]) * self.units[cell[0]])
        self.limits[row], self.row_units[row] = (low, high), unit if unit > 1e-300 else 1.0
        self.idle[row], self.most_idle[row] = -1, IDLE_RELOADS
        if low == high:
            self.most_idle[row] = LARGEST
        return row

    def resize(self, count: int) -> None:
        self.weights.resize(count)
        self.limits.resize(count)
        self.rows.resize(count)
        self.ranges.resize(count)
        self.magnitudes.resize(count)
        self.blurs.resize(count)
        self.row_units.resize(count)
        self.edge_weights.resize(count)
        self.slack_values.resize(count)
        self.idle.resize(count)
        self.most_idle.resize(count)

    def add_integer_row(self, terms: list[Pair], low: int, high: int) -> int:
        self.cells.clear()
        for term in terms:
            self.cells.push_back((term[1], term[0] / self.grains[term[1]]))
        row = self.add_row(self.cells, low, high)
        self.state(row, terms, low, high)
        return row

    def state(self, row: int, terms: list[Pair], low: int, high: int) -> None:
        """Give the row its statement in integers."""
        self.rows[row].copy_from(terms)
        self.ranges[row] = (low, high)
        magnitude = 1.0 + max(fabs(low), fabs(high))
        for term in terms:
            magnitude += fabs(term[0]) * max(fabs(self.spans[term[1]][0]), fabs(self.spans[term[1]][1]), 1.0)
        self.magnitudes[row] = magnitude

    def state_rows(self, spans: list[Pair]) -> int:
        """State the rows that had to wait for these bounds of the root. Returns its steps."""
        return 0

    def in_grains(self, column: int, bound: int) -> int:
        """From the kernel's lower bound on the column's variable, or on its opposite."""
        return bound

    def add_cut(self, terms: list[Pair], low: int, high: int) -> int:
        """The simplex gets it at once. Returns its row."""
        self.admit(self.add_integer_row(terms, low, high))
        return self.arrivals.back()

    def forget_cut(self, row: int) -> None:
        """The simplex loses it at once."""
        self.weights[row].clear()
        self.rows[row].clear()
        self.ranges[row] = (0, 0)
        self.has_changed = self.has_changed or self.idle[row] >= 0

    def objective_terms(self) -> list[Pair]:
        return list(self.rows[0])[:-1]

    def tableau_row(self, column: int) -> list[tuple[float, int]]:
        """Multipliers and rows that add up to the column, and to no other basic one; or none if they are unknown."""
        return []

    def is_optimal(self) -> bool:
        return self.verdict == OPTIMAL

    def is_solved(self) -> bool:
        return self.verdict != UNFINISHED

    def effort(self) -> int:
        """The work so far, in the units of `Engine.work`."""
        return self.simplex.inverse.effort

    def value(self, column: int) -> float:
        return self.simplex.values[column] * self.units[column]

    def values(self) -> list[float]:
        return [self.value(column) for column in range(self.units.size())]

    def branching_value(self, column: int) -> float:
        return self.value(column)

    def bound(self) -> float:
        return self.least_cost()

    def least_cost(self) -> float:
        """By the last solve, roughly, and for the cost's signed variable."""
        raise NotImplementedError

    def cutoff(self) -> float:
        """The simplex's objective beyond which the cost passes its bound."""
        raise NotImplementedError

    def holds(self, row: int) -> bool:
        return not self.weights[row].empty()

    def excess(self, row: int) -> float:
        """How far the last solution lies beyond the row's limits, in the simplex's units."""
        total = 0.0
        for cell in self.weights[row]:
            total += cell[1] * self.value(cell[0])
        self.simplex.add_effort(2 + halved(self.weights[row].size()))
        return max(self.limits[row][0] - total, total - self.limits[row][1]) / self.row_units[row]

    def load(self, row: int) -> None:
        unit, resting = self.row_units[row], 0.0
        self.cells.clear()
        for cell in self.weights[row]:
            if self.is_asleep[cell[0]]:
                resting += cell[1] * self.rests[cell[0]]
            else:
                self.cells.push_back((cell[0], cell[1] * self.units[cell[0]] / unit))
        self.simplex.add_effort(10 + self.cells.size() + (self.weights[row].size() >> 2))
        low, high = (self.limits[row][0] - resting) / unit, (self.limits[row][1] - resting) / unit
        self.simplex.add_row(self.cells, low, high, self.idle[row] > 0, self.edge_weights[row])
        self.simplex.values[self.simplex.values.size() - 1] = self.slack_values[row]

    def unload(self, row: int) -> None:
        self.idle[row] = -1

    def admit(self, row: int) -> None:
        self.arrivals.push_back(row)
        self.has_changed = True

    def load_violated(self) -> bool:
        """Admit the most violated rows. False if there is none."""
        self.ranking.clear()
        for row in range(1, self.rows.size()):
            if self.idle[row] < 0 and self.holds(row):
                excess = self.excess(row)
                if excess > max(self.least_violation, self.simplex.tolerance):
                    self.ranking.push_back((rank_of(-excess), row))
        sort_pairs(self.ranking)
        self.is_settled = self.is_settled or self.ranking.empty()
        if self.reloads > PATIENT_RELOADS and not self.is_settled:
            self.load_equations()
        most = LARGEST if self.is_eager else LOADED_ROWS + halved(self.loaded.size())
        for place in range(min(self.ranking.size(), most)):
            self.admit(self.ranking[place][1])
        return self.has_changed

    def load_equations(self) -> None:
        """In the place of the violated rows. Along a flow, each round would otherwise find only the next few."""
        self.is_settled = True
        for row in range(1, self.rows.size()):
            if self.idle[row] < 0 and self.most_idle[row] == LARGEST and self.holds(row):
                self.admit(row)
                self.ranking.clear()

    def keep_basis(self) -> None:
        """So that it can come back here after a dive, without any pivots."""
        self.kept_rows.copy_from(self.loaded)
        self.kept_places.copy_from(self.basis.places)
        self.kept_values.copy_from(self.simplex.values)
        self.kept_weights.copy_from(self.simplex.weights)

    def restore_basis(self) -> None:
        for row in self.loaded:
            self.idle[row] = -1
        self.loaded.clear()
        self.arrivals.clear()
        self.simplex.clear_rows()
        for column in range(self.basis.count):
            self.basis.places[column] = self.kept_places[column]
            if self.is_asleep[column]:
                self.basis.places[column] = -1
            self.simplex.values[column], self.simplex.weights[column] = (
                self.kept_values[column],
                self.kept_weights[column],
            )
        for place in range(self.kept_rows.size()):
            row, slack = self.kept_rows[place], self.basis.count + place
            if self.holds(row):
                idle = 1 if self.kept_places[slack] >= 0 else 0
                self.idle[row], self.edge_weights[row] = idle, self.kept_weights[slack]
                self.slack_values[row] = self.kept_values[slack]
                self.load(row)
                self.loaded.push_back(row)
        self.verdict = UNFINISHED

    def reload(self) -> None:
        """Without the rows that no longer hold or have long been slack, and with the new ones."""
        self.has_changed = False
        self.reloads += 1
        for place in range(self.loaded.size()):
            row, slack = self.loaded[place], self.basis.count + place
            self.edge_weights[row], self.slack_values[row] = self.simplex.weights[slack], self.simplex.values[slack]
            self.idle[row] = self.idle[row] + 1 if self.basis.places[slack] >= 0 else 0
        for row in self.arrivals:
            self.loaded.push_back(row)
            self.idle[row], self.edge_weights[row] = 1, 1.0
        self.arrivals.clear()
        self.simplex.clear_rows()
        kept = 0
        for row in self.loaded:
            if self.idle[row] > self.most_idle[row] or not self.holds(row):
                self.unload(row)
            else:
                self.load(row)
                self.loaded[kept] = row
                kept += 1
        self.loaded.resize(kept)
