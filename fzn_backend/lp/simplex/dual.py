"""The dual simplex method, with steepest-edge pricing, and a ratio test that flips bounds and has Harris's tolerance.

It minimises `costs * x` where each row and its slack add up to zero. Every column has both bounds,
so any basis is dual feasible once the other columns sit at the right ones, and a solve goes on
from wherever the last one stopped.

Source: Koberstein, "The dual simplex method: techniques for a fast and stable implementation", 2005.
Unlike there, the LU factors are updated in product form, and there is no first phase.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    Coefficient,
    Pair,
    Vector,
    halved,
    scramble,
    sort_pairs,
)
from cython.cimports.fzn_backend.lp.simplex.verdicts import INFEASIBLE, OPTIMAL, TOO_COSTLY, UNFINISHED
from cython.cimports.fzn_backend.model.bits import bits_of
from cython.cimports.libc.math import fabs

from fzn_backend.lp.simplex.basis import Basis
from fzn_backend.lp.simplex.pricing import Pricing
from fzn_backend.lp.simplex.sparse import SparseVector

RATIO_GROWTH = 8.0  # The ratio test sorts the candidates in batches, each up to this many times the least ratio.
TRIAL_PIVOTS = 20  # Strong branching makes at most this many pivots on each side.


class DualSimplex:
    costs: Vector[float]
    lows: Vector[float]
    highs: Vector[float]
    values: Vector[float]
    reduced: Vector[float]  # of costs that are perturbed, against stalling
    weights: Vector[float]  # for each basic column, the squared length of its row of the inverse
    flipped: Vector[int]  # the columns that the ratio test has passed
    multipliers: Vector[float]  # for each row; after a solve, they prove its verdict
    pivot_row: Vector[float]
    touched: Vector[int]  # the columns where that is not zero
    candidates: Vector[Coefficient]
    ranked: Vector[Pair]  # some of those, by the bits of their ratios
    saved_values: Vector[float]  # during a trial, as are the next four
    saved_reduced: Vector[float]
    saved_weights: Vector[float]
    saved_basics: Vector[int]
    saved_places: Vector[int]
    objective: float
    is_stale: bool  # whether the rows have changed
    pivots: int
    renewal: int  # the work of the last refresh

    def __init__(self, costs: list[float]) -> None:
        self.costs = costs
        self.tolerance = self.least_pivot = 1e-7
        self.perturbation = 1e-9
        self.basis = Basis(len(costs))
        self.inverse = self.basis.inverse
        self.pricing = Pricing()
        self.inverse_row, self.norms = SparseVector(), SparseVector()  # of the pivot, and that times the inverse
        self.shifts = SparseVector()  # of the rows' sums
        self.full = SparseVector()  # scratch for the solves that fill it
        self.clear_rows()

    def add_effort(self, work: int) -> None:
        self.inverse.effort += work

    def clear_rows(self) -> None:
        self.basis.clear_rows()
        self.costs.resize(self.basis.count)
        self.lows.resize(self.basis.count)
        self.highs.resize(self.basis.count)
        self.values.resize(self.basis.count)
        self.weights.resize(self.basis.count)
        self.is_stale = True

    def add_row(self, cells: Vector[Coefficient], low: float, high: float, is_slack: bool, weight: float) -> None:
        self.weights.push_back(weight)
        self.basis.add_row(cells, is_slack)
        self.costs.push_back(0.0)
        self.lows.push_back(-high)
        self.highs.push_back(-low)
        self.values.push_back(-high)
        self.is_stale = True

    def solve_densely(self, vector: Vector[float], is_row: bool) -> None:
        """Multiply any vector by the inverse, in place."""
        self.full.values.copy_from(vector)
        self.full.list_anew()
        if is_row:
            self.inverse.solve_row(self.full)
        else:
            self.inverse.solve_column(self.full)
        vector.copy_from(self.full.values)

    def solve(self, most_effort: int, cutoff: float) -> int:
        end = self.inverse.effort + most_effort
        if self.is_stale:
            self.refresh()
            end = max(end, self.inverse.effort + self.renewal)  # or a large basis would leave no work for pivots
        else:
            self.follow_bounds()
        verdict = self.iterate(end, cutoff, LARGEST)
        while verdict == UNFINISHED and self.inverse.effort <= end:
            self.refresh()
            verdict = self.iterate(end, cutoff, LARGEST)
        if verdict == INFEASIBLE:
            self.multipliers.copy_from(self.inverse_row.values)
        else:
            self.price_rows(0.0)
        return verdict

    def iterate(self, end: int, cutoff: float, last_pivot: int) -> int:
        """It is also unfinished when the factors must be made afresh."""
        self.pricing.clear(self.basis.rows.size())
        for row in range(self.basis.rows.size()):
            self.score(row)
        while self.objective <= cutoff:
            row = self.pricing.best()
            if row < 0:
                return OPTIMAL
            if (
                self.inverse.effort > end
                or self.pivots >= last_pivot
                or (last_pivot == LARGEST and self.basis.is_worn(self.renewal))
            ):
                return UNFINISHED
            leaving = self.basis.basics[row]
            sign = 1.0 if self.values[leaving] < self.lows[leaving] else -1.0
            entering = self.choose_column(row, sign)
            if entering < 0:
                return INFEASIBLE
            if not self.flipped.empty():
                self.flip_bounds()
            self.basis.solve_column(entering)
            error = fabs(sign * self.basis.solved.values[row] / self.pivot_row[entering] - 1)  # from rounding
            if error < 0.1:
                self.pivot(row, entering, sign)
            if not error <= 1e-5:
                return UNFINISHED
        return TOO_COSTLY

    def try_bounds(self, column: int, low: float, high: float, cutoff: float) -> float:
        """How far a few pivots raise the objective, up to the cutoff, with the column so bounded. They are undone."""
        self.saved_values.copy_from(self.values)
        self.saved_reduced.copy_from(self.reduced)
        self.saved_weights.copy_from(self.weights)
        self.saved_basics.copy_from(self.basis.basics)
        self.saved_places.copy_from(self.basis.places)
        objective, pivots, updates = self.objective, self.pivots, self.inverse.updates.pivots.size()
        old_low, old_high, wear = self.lows[column], self.highs[column], self.inverse.wear
        self.lows[column], self.highs[column] = max(low, old_low), min(high, old_high)
        verdict = self.iterate(LARGEST, cutoff, pivots + TRIAL_PIVOTS)
        reached = cutoff if verdict == INFEASIBLE else min(self.objective, cutoff)
        self.lows[column], self.highs[column] = old_low, old_high
        self.objective, self.pivots, self.inverse.wear = objective, pivots, wear
        self.inverse.updates.keep(updates)
        self.basis.basics.copy_from(self.saved_basics)
        self.basis.places.copy_from(self.saved_places)
        self.values.copy_from(self.saved_values)
        self.reduced.copy_from(self.saved_reduced)
        self.weights.copy_from(self.saved_weights)
        self.inverse.effort += halved(self.values.size())
        return reached - objective

    def perturbed(self, column: int, amount: float) -> float:
        cost = self.costs[column]
        noise = amount * (1024 + (scramble(column + 1) & 1023)) * (0.01 + fabs(cost))
        return cost - noise if cost < 0 else cost + noise if column < self.basis.count else 0.0

    def price_rows(self, perturbation: float) -> None:
        self.full.clear(self.basis.rows.size())
        for row in range(self.basis.rows.size()):
            cost = self.perturbed(self.basis.basics[row], perturbation)
            if cost:
                self.full.add(row, -cost)
        self.inverse.solve_row(self.full)
        self.multipliers.copy_from(self.full.values)

    def refresh(self) -> None:
        """Work everything out again from the choice of basic columns."""
        start = self.inverse.effort
        self.basis.rebuild()
        self.price_rows(self.perturbation)
        count = self.values.size()
        self.reduced.resize(count)
        self.pivot_row.assign(count, 0.0)
        self.touched.clear()
        self.shifts.clear(self.basis.rows.size())
        for column in range(count):
            self.reduced[column] = self.perturbed(column, self.perturbation)
            self.inverse.effort += 2 + halved(self.basis.columns[column].size())
            for cell in self.basis.columns[column]:
                self.reduced[column] += self.multipliers[cell[0]] * cell[1]
            value = self.values[column] = 0.0 if self.basis.places[column] >= 0 else self.resting_place(column)
            if value:
                self.shift(column, value)
        self.apply_shifts()
        self.is_stale, self.renewal = False, self.inverse.effort - start

    def resting_place(self, column: int) -> float:
        if fabs(self.reduced[column]) > 1e-9:
            return self.lows[column] if self.reduced[column] > 0 else self.highs[column]
        return min(max(self.values[column], self.lows[column]), self.highs[column])

    def follow_bounds(self) -> None:
        self.shifts.clear(self.basis.rows.size())
        for column in range(self.basis.count):
            if self.basis.places[column] < 0:
                value = self.resting_place(column)
                if value != self.values[column]:
                    self.shift(column, value - self.values[column])
                    self.values[column] = value
        self.apply_shifts()

    def shift(self, column: int, step: float) -> None:
        for cell in self.basis.columns[column]:
            self.shifts.add(cell[0], cell[1] * step)

    def apply_shifts(self) -> None:
        self.inverse.solve_column(self.shifts)
        for row in self.shifts.places:
            self.values[self.basis.basics[row]] -= self.shifts.values[row]
        self.objective = 0.0
        for column in range(self.basis.count):
            self.objective += self.costs[column] * self.values[column]
        self.inverse.effort += self.values.size()

    def score(self, row: int) -> None:
        """By how far its basic column is out of bounds."""
        column = self.basis.basics[row]
        excess = max(self.lows[column] - self.values[column], self.values[column] - self.highs[column])
        self.pricing.set(row, excess * excess / max(self.weights[column], 1e-4) if excess > self.tolerance else 0.0)

    def compute_pivot_row(self, row: int, sign: float) -> None:
        self.inverse_row.clear(self.basis.rows.size())
        self.inverse_row.add(row, sign)
        self.inverse.solve_row(self.inverse_row)
        for column in self.touched:
            self.pivot_row[column] = 0.0
        self.touched.clear()
        for other in self.inverse_row.places:
            multiplier = self.inverse_row.values[other]
            if fabs(multiplier) > 1e-11:
                self.inverse.effort += self.basis.rows[other].size() >> 2
                for cell in self.basis.rows[other]:
                    if self.pivot_row[cell[0]] == 0.0:
                        self.touched.push_back(cell[0])
                    self.pivot_row[cell[0]] = self.pivot_row[cell[0]] + multiplier * cell[1] or 1e-30
        self.inverse.effort += 50 + (self.basis.rows.size() >> 7) + self.inverse_row.places.size() + self.touched.size()

    def choose_column(self, row: int, sign: float) -> int:
        """Of the cheapest columns that suffice to mend the row, the one with the largest pivot. Cheaper ones flip."""
        self.compute_pivot_row(row, sign)
        self.candidates.clear()
        self.flipped.clear()
        for column in self.touched:
            pivot = self.pivot_row[column]
            is_usable = fabs(pivot) >= self.least_pivot and self.basis.places[column] < 0
            if is_usable and self.far_bound(column) != self.values[column]:
                self.candidates.push_back((column, self.ratio(column)))
        leaving = self.basis.basics[row]
        excess = max(self.lows[leaving] - self.values[leaving], self.values[leaving] - self.highs[leaving])
        reach = 1e100
        for candidate in self.candidates:
            reach = min(reach, self.leeway(candidate))
        while not self.candidates.empty() and reach < 1e300:
            self.rank_within(reach)
            first = 0
            while first < self.ranked.size():
                last, best = self.end_of_ties(first), self.ranked[first][1]
                for place in range(first, last):
                    column = self.ranked[place][1]
                    excess -= self.relief(column)
                    if fabs(self.pivot_row[column]) > fabs(self.pivot_row[best]):
                        best = column
                if excess <= self.tolerance:
                    return best
                for place in range(first, last):
                    self.flipped.push_back(self.ranked[place][1])
                first = last
            nearest = 1e300
            for candidate in self.candidates:
                nearest = min(nearest, self.leeway(candidate))
            reach = RATIO_GROWTH * nearest
        return -1

    def leeway(self, candidate: Coefficient) -> float:
        """The longest step after which the candidate's reduced cost is still within the tolerance."""
        return candidate[1] + 1e-10 / fabs(self.pivot_row[candidate[0]])

    def ratio(self, column: int) -> float:
        return fabs(max(-self.reduced[column] / self.pivot_row[column], 0.0))

    def relief(self, column: int) -> float:
        return fabs(self.pivot_row[column] * (self.far_bound(column) - self.values[column]))

    def rank_within(self, reach: float) -> None:
        """Sort the candidates whose ratios are no greater, and take them out."""
        kept = 0
        self.ranked.clear()
        for candidate in self.candidates:
            if candidate[1] > reach:
                self.candidates[kept] = candidate
                kept += 1
            else:
                self.ranked.push_back((bits_of(candidate[1]), candidate[0]))
        self.inverse.effort += (self.candidates.size() >> 2) + 3 * self.ranked.size()
        self.candidates.resize(kept)
        sort_pairs(self.ranked)

    def end_of_ties(self, first: int) -> int:
        last, dearest = first, 1e100
        while last < self.ranked.size() and self.ratio(self.ranked[last][1]) <= dearest:
            dearest = min(dearest, self.leeway((self.ranked[last][1], self.ratio(self.ranked[last][1]))))
            last += 1
        return max(last, first + 1)

    def far_bound(self, column: int) -> float:
        """The bound towards which the column mends the pivot row."""
        return self.highs[column] if self.pivot_row[column] < 0 else self.lows[column]

    def flip_bounds(self) -> None:
        self.shifts.clear(self.basis.rows.size())
        for column in self.flipped:
            self.shift(column, self.far_bound(column) - self.values[column])
            self.objective += self.costs[column] * (self.far_bound(column) - self.values[column])
            self.values[column] = self.far_bound(column)
        self.inverse.solve_column(self.shifts)
        self.inverse.effort += self.shifts.places.size()
        for row in self.shifts.places:
            self.values[self.basis.basics[row]] -= self.shifts.values[row]
            self.objective -= self.costs[self.basis.basics[row]] * self.shifts.values[row]
            self.score(row)

    def update_weights(self, row: int, entering: int, sign: float) -> None:
        solved, weight = self.basis.solved.values.data(), 0.0
        self.norms.clear(self.basis.rows.size())
        for other in self.inverse_row.places:
            self.norms.add(other, self.inverse_row.values[other])
            weight += self.inverse_row.values[other] * self.inverse_row.values[other]
        self.inverse.solve_column(self.norms)
        self.inverse.effort += 2 * self.basis.solved.places.size()
        for other in self.basis.solved.places:
            column, ratio = self.basis.basics[other], solved[other] / solved[row]
            change = ratio * (ratio * weight - 2 * sign * self.norms.values[other])
            self.weights[column] = max(self.weights[column] + change, 1e-4)
        self.weights[entering] = max(weight / (solved[row] * solved[row]), 1e-4)

    def pivot(self, row: int, entering: int, sign: float) -> None:
        self.update_weights(row, entering, sign)
        leaving = self.basis.basics[row]
        solved = self.basis.solved.values.data()
        pivot = solved[row]
        price = max(-self.reduced[entering] / self.pivot_row[entering], 0.0)
        for column in self.touched:
            self.reduced[column] += price * self.pivot_row[column]
        self.reduced[entering], self.reduced[leaving] = 0.0, price * sign
        bound = self.lows[leaving] if sign > 0 else self.highs[leaving]
        step = (self.values[leaving] - bound) / pivot
        for other in self.basis.solved.places:
            column = self.basis.basics[other]
            self.values[column] -= step * solved[other]
            self.objective -= step * solved[other] * self.costs[column]
            self.score(other)
        self.values[entering] += step
        self.objective += step * self.costs[entering]
        self.values[leaving] = bound
        self.basis.exchange(row, entering)
        self.score(row)
        self.pivots += 1
