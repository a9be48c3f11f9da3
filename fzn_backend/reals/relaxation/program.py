"""A linear program with real data, whose bounds may be infinite, and whose rows hold only while their premises do.

The simplex sees a scaled copy of the rows that have been violated. It needs bounds on everything, so it gets artificial
ones, a `reach` away. It only makes suggestions: combination.py says what they prove.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    Coefficient,
    Literal,
    Pair,
    Vector,
    halved,
    sort_pairs,
    truncate,
)
from cython.cimports.fzn_backend.lp.simplex.verdicts import OPTIMAL, UNFINISHED
from cython.cimports.fzn_backend.reals.arithmetic.records import AT_MOST, BELOW, EQUAL, RowFacts
from cython.cimports.libc.math import INFINITY, fabs, log2

from fzn_backend.engine.kernel.trail import Trail
from fzn_backend.lp.simplex.dual import DualSimplex
from fzn_backend.reals.arithmetic.rounding import clamped

RELATION_NAMES = "le", "lt", "eq"


class RealProgram:
    rows: Vector[Vector[Coefficient]]
    facts: Vector[RowFacts]  # `error` is relative to each weight; `idle` counts reloads, and is -1 if it is not loaded
    premises: Vector[Literal]  # two for each row
    units: Vector[float]  # for each column, what one of the simplex's units stands for
    lows: Vector[float]  # the true bounds, in those units
    highs: Vector[float]
    loaded: Vector[int]
    arrivals: Vector[int]
    vacancies: Vector[int]  # the places of envelopes that have been dropped
    ranking: Vector[Pair]
    cells: Vector[Coefficient]
    residuals: Vector[float]  # scratch
    has_changed: bool
    are_integers_fixed: bool

    def __init__(self, trail: Trail, units: list[float], costs: list[float], margin: float) -> None:
        """Costs are for the simplex's units, as is the margin by which it tightens strict rows."""
        self.trail, self.units, self.margin, self.reach = trail, units, margin, 1e6
        self.lows.resize(len(units))
        self.highs.resize(len(units))
        self.simplex = DualSimplex(costs)
        self.simplex.tolerance = self.simplex.least_pivot = 1e-9
        self.simplex.perturbation = 0.0
        self.basis = self.simplex.basis

    def add_plain_row(
        self, cells: list[Coefficient], error: float, relation: str, limit: tuple[float, float], premise: Literal
    ) -> None:
        """The limit comes with its error."""
        facts = RowFacts(RELATION_NAMES.index(relation), limit[0], limit[1], error, 0, 1, -1, False, False)
        self.cells = cells
        self.add_row(self.cells, facts, premise, (0, 0))

    def add_row(self, cells: Vector[Coefficient], facts: RowFacts, first: Literal, second: Literal) -> int:
        """The simplex gets an envelope at once."""
        if self.vacancies.empty():
            self.vacancies.push_back(self.rows.size())
            self.rows.emplace_back()
            self.facts.emplace_back()
            self.premises.resize(2 * self.rows.size())
        row = self.vacancies.back()
        self.vacancies.pop_back()
        facts.unit = 1e-300
        for cell in cells:
            facts.unit = max(facts.unit, fabs(cell[1]) * self.units[cell[0]])
        self.rows[row].copy_from(cells)
        self.facts[row] = facts
        self.premises[2 * row], self.premises[2 * row + 1] = first, second
        if facts.is_envelope:
            self.arrivals.push_back(row)
            self.has_changed = True
        return row

    def plain_rows(self) -> list[tuple[list[Coefficient], float, tuple[float, float], bool]]:
        """Those that always hold: their cells, limit, the errors of both, and whether they are equations."""
        found = []
        for row in range(self.rows.size()):
            facts = self.facts[row]
            if not facts.is_envelope and self.premises[2 * row][0] == 0:
                found.append(
                    (list(self.rows[row]), facts.limit, (facts.error, facts.limit_error), facts.relation == EQUAL)
                )
        return found

    def add_rounding_cut(self, cells: list[Coefficient], limit: float) -> None:
        self.cells = cells
        self.add_row(self.cells, RowFacts(AT_MOST, limit, 0, 0, 0, 1, -1, False, True), (0, 0), (0, 0))

    def holds(self, row: int) -> bool:
        """Once the integers are fixed, rounding cuts say nothing new, and their margins would blur the vertex."""
        if self.are_integers_fixed and self.facts[row].is_rounded:
            return False
        return self.trail.holds(self.premises[2 * row]) and self.trail.holds(self.premises[2 * row + 1])

    def set_bounds(self, column: int, low: float, high: float) -> None:
        low = self.lows[column] = low / self.units[column]
        high = self.highs[column] = high / self.units[column]
        centre = clamped(0.0, low, high)
        self.simplex.lows[column] = max(low, centre - fabs(centre) - self.reach)
        self.simplex.highs[column] = min(high, centre + fabs(centre) + self.reach)

    def value(self, column: int) -> float:
        return self.simplex.values[column] * self.units[column]

    def is_clipped(self, column: int, weight: float) -> bool:
        """Whether a term with that weight is least at an artificial bound."""
        if weight > 0:
            return self.simplex.lows[column] > self.lows[column]
        return self.simplex.highs[column] < self.highs[column]

    def excess(self, row: int) -> float:
        """In the simplex's units."""
        facts = self.facts[row]
        total = -facts.limit
        for cell in self.rows[row]:
            total += cell[1] * self.value(cell[0])
        self.simplex.add_effort(2 + self.rows[row].size())
        total = fabs(total) if facts.relation == EQUAL else total
        return total / facts.unit + (self.margin if facts.relation == BELOW else 0.0)

    def load_violated(self) -> bool:
        """The worst of them. False if there is none."""
        self.ranking.clear()
        for row in range(self.rows.size()):
            if self.facts[row].idle < 0 and not self.facts[row].is_envelope and self.holds(row):
                excess = self.excess(row)
                if excess > self.simplex.tolerance:
                    self.ranking.push_back((-truncate(1e3 * log2(min(excess, 1e300))), row))
                elif self.facts[row].relation == EQUAL:
                    self.ranking.push_back((0, row))
        sort_pairs(self.ranking)
        for place in range(self.ranking.size()):
            row = self.ranking[place][1]
            if place < 100 + halved(self.loaded.size()) or self.facts[row].relation == EQUAL:
                self.arrivals.push_back(row)
                self.has_changed = True
        return self.has_changed

    def reload(self) -> None:
        """Without the rows that no longer hold or have long been slack, and with the new ones."""
        self.has_changed = False
        for place in range(self.loaded.size()):
            row = self.loaded[place]
            self.facts[row].weight = self.simplex.weights[self.basis.count + place]
            if self.basis.places[self.basis.count + place] < 0:
                self.facts[row].idle = 0
            elif self.facts[row].relation != EQUAL or self.facts[row].idle == 0:
                self.facts[row].idle += 1
        for row in self.arrivals:
            self.loaded.push_back(row)
            self.facts[row].idle, self.facts[row].weight = 1, 1.0
        self.arrivals.clear()
        self.simplex.clear_rows()
        kept = 0
        for row in self.loaded:
            facts = self.facts[row]
            if facts.idle > (6 if facts.is_envelope else 30) or not self.holds(row):
                self.facts[row].idle = -1
                if facts.is_envelope:
                    self.vacancies.push_back(row)
                continue
            self.loaded[kept] = row
            kept += 1
            self.cells.clear()
            for cell in self.rows[row]:
                self.cells.push_back((cell[0], cell[1] * self.units[cell[0]] / facts.unit))
            self.simplex.add_effort(20 + 2 * self.cells.size())
            self.simplex.add_row(self.cells, -INFINITY, facts.limit / facts.unit, facts.idle > 0, facts.weight)
        self.loaded.resize(kept)

    def bound_slack(self, place: int) -> None:
        """The far side of an inequality lies just beyond all that the columns allow."""
        facts, slack = self.facts[self.loaded[place]], self.basis.count + place
        most = facts.limit / facts.unit - (self.margin if facts.relation == BELOW else 0.0)
        least = most
        if facts.relation != EQUAL:
            least = 0.0
            for cell in self.basis.rows[place]:
                if cell[0] != slack:
                    least += cell[1] * (self.simplex.lows[cell[0]] if cell[1] > 0 else self.simplex.highs[cell[0]])
            least = min(least, most) - 1 - 0.01 * fabs(least)
        if self.basis.places[slack] < 0 and not self.simplex.is_stale:
            self.simplex.is_stale = self.simplex.values[slack] != -most
            self.simplex.values[slack] = -most
        self.simplex.lows[slack], self.simplex.highs[slack] = -most, -least

    def solve(self, most_effort: int) -> int:
        """Costs are perturbed only after a solve that did not finish, since that may cost the proof."""
        for row in self.loaded:
            self.has_changed = self.has_changed or not self.holds(row)
        if self.has_changed:
            self.reload()
        for place in range(self.loaded.size()):
            self.bound_slack(place)
        verdict = self.simplex.solve(most_effort, INFINITY)
        if verdict == UNFINISHED:
            self.simplex.perturbation, self.simplex.is_stale = 1e-9, True
        elif verdict == OPTIMAL and self.simplex.perturbation > 0:
            self.simplex.perturbation = 0.0
            self.recentre()
            verdict = self.simplex.solve(most_effort, INFINITY)
        return verdict

    def recentre(self) -> None:
        """The next solve works out all values afresh. Columns leave their artificial bounds if that costs nothing."""
        self.simplex.is_stale = True
        for column in range(self.basis.count):
            if self.basis.places[column] < 0 and fabs(self.simplex.values[column]) >= self.reach:
                self.simplex.values[column] = 0.0

    def polish(self) -> None:
        """A step of iterative refinement of the basic values."""
        self.residuals.resize(self.loaded.size())
        for place in range(self.residuals.size()):
            total = 0.0
            for cell in self.basis.rows[place]:
                total += cell[1] * self.simplex.values[cell[0]]
            self.residuals[place] = 1e16 * total  # the factors take small numbers for zero
        self.simplex.inverse.solve_column(self.residuals)
        values = self.simplex.values.data()
        for place in range(self.residuals.size()):
            values[self.basis.basics[place]] -= 1e-16 * self.residuals[place]

    def optimum(self, most_effort: int) -> list[float] | None:
        """For a program that stands alone."""
        verdict = self.solve(most_effort)
        while verdict == OPTIMAL and self.load_violated():
            verdict = self.solve(most_effort)
        self.recentre()
        if verdict != OPTIMAL or self.solve(most_effort) != OPTIMAL:
            return None
        return [self.value(column) for column in range(self.basis.count)]
