"""A linear program with real data, whose bounds may be infinite, and whose rows hold only while their premises do.

The simplex needs bounds on everything, so it gets artificial ones, a `reach` away. It only makes suggestions:
combination.py says what they prove.
"""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Pair, Vector, plus_side, side_of, truncate
from cython.cimports.fzn_backend.lp.simplex.verdicts import OPTIMAL, UNFINISHED
from cython.cimports.fzn_backend.reals.arithmetic.records import AT_MOST, BELOW, CUT, ENVELOPE, EQUAL, PLAIN, RowFacts
from cython.cimports.libc.math import INFINITY, fabs, floor

from fzn_backend.lp.simplex.program import Program
from fzn_backend.reals.arithmetic.rounding import clamped, quotient_down
from fzn_backend.reals.propagation.box import Box
from fzn_backend.reals.relaxation.fixed_point import Column, grains_for, rounded_row

if TYPE_CHECKING:
    from fzn_backend.reals.propagation.encoding import RealRow

RELATION_NAMES = "le", "lt", "eq"
STRICT_MARGINS = 1e-3, 1e-7  # by which a strict row is first tried, without an objective and with one
FIRST_REACH = 1e6  # in the simplex's units, as are the next two
USUAL_TOLERANCE = 1e-9
BROKEN = 1e-8  # A conditional row that is violated by more than this speaks against its condition.
LEAST_FRACTION = 1e-6  # A value that is nearer to an integer is not branched on. A big M makes small fractions count.
IDLE_ROW_RELOADS = 30  # A row leaves the simplex when it has been slack for more than this many reloads.
IDLE_ENVELOPE_RELOADS = 6  # An envelope is dropped for good after this many.
FARTHEST_GRAIN = 1e18  # No row or cut is stated over a column whose span in grains reaches this far.


class RealProgram(Program):
    facts: Vector[RowFacts]  # `error` is relative to each weight
    premises: Vector[Literal]  # two for each row
    switched: Vector[Vector[int]]  # for each column of a Boolean, the rows that it implies when false, and when true
    lows: Vector[float]  # the true bounds, in the simplex's units
    highs: Vector[float]
    residuals: Vector[float]  # scratch
    are_integers_fixed: bool

    def __init__(self, box: Box, units: dict[int, float], cost: int) -> None:
        """The units are by variable, and then by the negative numbers of auxiliary columns. It minimises the cost."""
        self.box, self.cost, self.reach, self.margin = box, cost, FIRST_REACH, STRICT_MARGINS[cost > 0]
        self.columns = {variable: column for column, variable in enumerate(units)}
        self.cost_column = self.columns.get(plus_side(cost), -1)
        variables = [variable for variable in units if variable > 0]
        super().__init__(variables, list(units.values()), self.costs(len(units), variables))
        self.least_fraction = LEAST_FRACTION
        self.simplex.tolerance = self.simplex.least_pivot = USUAL_TOLERANCE
        self.simplex.perturbation = 0.0
        self.lows.resize(len(units))
        self.highs.resize(len(units))
        self.switched.resize(2 * len(units))
        for column in range(self.variables.size(), self.units.size()):
            self.set_bounds(column, 0, 1)
        reals = [column for column, variable in enumerate(variables) if box.is_real(variable)]
        for column, grain in zip(reals, grains_for([self.units[real] for real in reals]), strict=True):
            self.is_real[column], self.grains[column] = 1, grain
        self.unstated: dict[int, RealRow] = {}  # the rows that always hold, until they are stated in integers
        self.add_row(self.cells, 0, 0)

    def costs(self, count: int, variables: list[int]) -> list[float]:
        """Without an objective, any that lead towards bounds will do. Different ones keep the simplex from stalling."""
        costs, random = [0.0] * count, Random(0)
        if self.cost:
            costs[self.cost_column] = -1.0 if side_of(self.cost) else 1.0
            return costs
        for column, (low, high) in enumerate(map(self.box.span, variables)):
            costs[column] = random.uniform(0.5, 1) * (0 if min(-low, high) > 1e6 else 1 if -low <= high else -1)
        return costs

    def add_plain_row(self, source: RealRow) -> None:
        if not source.terms:
            return
        self.cells = [(self.columns[variable], weight.value) for variable, weight in source.terms.items()]
        error = 1.001 * max([weight.error / abs(weight.value) for weight in source.terms.values()])
        limit, switch = source.limit.value, source.condition[0]
        row = self.add_row(self.cells, limit if source.kind == "eq" else -INFINITY, limit)
        facts = RowFacts(PLAIN, RELATION_NAMES.index(source.kind), source.limit.error, error)
        self.describe(row, facts, source.condition, (0, 0))
        if switch:
            self.switched[2 * self.columns[plus_side(switch)] + 1 - side_of(switch)].push_back(row)
        else:
            self.unstated[row] = source

    def add_cut(self, terms: list[Pair], low: int, high: int) -> int:
        row = self.add_integer_row(terms, low, high)
        self.describe(row, RowFacts(CUT, AT_MOST, 0, 0), (0, 0), (0, 0))
        return row

    def describe(self, row: int, facts: RowFacts, first: Literal, second: Literal) -> None:
        """For each new row, with its premises. The simplex gets it at once, unless it is a plain inequality."""
        self.facts.resize(self.rows.size())
        self.premises.resize(2 * self.rows.size())
        self.facts[row], self.premises[2 * row], self.premises[2 * row + 1] = facts, first, second
        if facts.relation != EQUAL:
            self.most_idle[row] = IDLE_ENVELOPE_RELOADS if facts.origin == ENVELOPE else IDLE_ROW_RELOADS
        if facts.origin != PLAIN or facts.relation == EQUAL:
            self.admit(row)

    def state_rows(self, spans: list[Pair]) -> int:
        """A row waits while one of its columns has no bound."""
        self.spans, steps = spans, 0
        columns = list(map(Column, range(len(spans)), self.grains, self.is_real, spans))
        for row, source in list(self.unstated.items()):
            terms = [(weight, columns[self.columns[variable]]) for variable, weight in source.terms.items()]
            steps += 2 * len(terms)
            if max([max(map(abs, column.span)) for _, column in terms]) < FARTHEST_GRAIN:
                steps += 50 + 20 * len(self.unstated.pop(row).terms)
                if rounded := rounded_row(terms, source.limit, source.kind == "eq", self.row_units[row]):
                    self.state(row, rounded.terms, rounded.low, rounded.high)
                    self.blurs[row] = rounded.blur
        return steps

    def in_grains(self, column: int, bound: int) -> int:
        """The cost counts as having no bounds, or every sum of rows would end in its definition."""
        least = -INFINITY if column == self.cost_column else self.box.value_at(self.variables[column], bound)
        return truncate(floor(clamped(quotient_down(least, self.grains[column]), -FARTHEST_GRAIN, FARTHEST_GRAIN)))

    def holds(self, row: int) -> bool:
        """Once the integers are fixed, cuts say nothing new, and their margins would blur the vertex."""
        if self.weights[row].empty() or (self.facts[row].origin == CUT and self.are_integers_fixed):
            return False
        return self.box.trail.holds(self.premises[2 * row]) and self.box.trail.holds(self.premises[2 * row + 1])

    def set_bounds(self, column: int, low: float, high: float) -> None:
        low = self.lows[column] = low / self.units[column]
        high = self.highs[column] = high / self.units[column]
        centre = clamped(0.0, low, high)
        self.simplex.lows[column] = max(low, centre - fabs(centre) - self.reach)
        self.simplex.highs[column] = min(high, centre + fabs(centre) + self.reach)

    def least_cost(self) -> float:
        value = self.value(self.cost_column) if self.cost else 0.0
        return -value if side_of(self.cost) else value

    def cutoff(self) -> float:
        """For branching alone. It stays near the objective, as the cost may have no bound."""
        most = self.box.span(self.cost)[1] / self.units[self.cost_column] if self.cost else INFINITY
        return min(most, self.simplex.objective + 1 + fabs(self.simplex.objective))

    def branching_value(self, column: int) -> float:
        """A Boolean counts as half true if the solution breaks a row that its nearer value implies."""
        value, low = self.value(column), self.box.trail.lower[self.variables[column]]
        nearer = 1 if value - low >= 0.5 else 0
        if not self.is_broken(2 * column + nearer):
            return value
        preferred = nearer if self.is_broken(2 * column + 1 - nearer) else 1 - nearer
        return low + (0.51 if preferred else 0.49)

    def is_broken(self, side: int) -> bool:
        for row in self.switched[side]:
            if self.excess(row) > BROKEN:
                return True
        return False

    def is_clipped(self, column: int, weight: float) -> bool:
        """Whether a term with that weight is least at an artificial bound."""
        if weight > 0:
            return self.simplex.lows[column] > self.lows[column]
        return self.simplex.highs[column] < self.highs[column]

    def excess(self, row: int) -> float:
        return Program.excess(self, row) + (self.margin if self.facts[row].relation == BELOW else 0.0)

    def unload(self, row: int) -> None:
        self.idle[row] = -1
        if self.facts[row].origin == ENVELOPE:
            self.weights[row].clear()
            self.vacancies.push_back(row)

    def bound_slack(self, place: int) -> None:
        """The far side of an inequality lies just beyond all that the columns allow."""
        row, slack = self.loaded[place], self.basis.count + place
        most = self.limits[row][1] / self.row_units[row] - (self.margin if self.facts[row].relation == BELOW else 0.0)
        least = most
        if self.facts[row].relation != EQUAL:
            least = 0.0
            for cell in self.basis.rows[place]:
                if cell[0] != slack:
                    least += cell[1] * (self.simplex.lows[cell[0]] if cell[1] > 0 else self.simplex.highs[cell[0]])
            least = min(least, most) - 1 - 0.01 * fabs(least)
        if self.basis.places[slack] < 0 and not self.simplex.is_stale:
            self.simplex.is_stale = self.simplex.values[slack] != -most
            self.simplex.values[slack] = -most
        self.simplex.lows[slack], self.simplex.highs[slack] = -most, -least

    def solve(self, most_effort: int) -> bool:
        """Returns whether it is optimal. Costs are perturbed only after a stall, since that may cost the proof."""
        for row in self.loaded:
            self.has_changed = self.has_changed or not self.holds(row)
        if self.has_changed:
            self.reload()
        for place in range(self.loaded.size()):
            self.bound_slack(place)
        self.verdict = self.simplex.solve(most_effort, INFINITY)
        if self.verdict == UNFINISHED:
            self.simplex.perturbation, self.simplex.is_stale = 1e-9, True
        elif self.verdict == OPTIMAL and self.simplex.perturbation > 0:
            self.simplex.perturbation = 0.0
            self.recentre()
            self.verdict = self.simplex.solve(most_effort, INFINITY)
        return self.verdict == OPTIMAL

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
        self.simplex.solve_densely(self.residuals, False)
        values = self.simplex.values.data()
        for place in range(self.residuals.size()):
            values[self.basis.basics[place]] -= 1e-16 * self.residuals[place]

    def optimum(self, most_effort: int) -> list[float] | None:
        """For a program that stands alone."""
        while self.solve(most_effort) and self.load_violated():
            pass
        self.recentre()
        return self.values() if self.is_optimal() and self.solve(most_effort) else None
