"""The linear relaxation of a model with reals. The sum of its rows propagates and explains as any real linear does.

A column with no bound, or a vast one, would spoil that sum by the least error in its weight. There, a weight that
cancels counts as zero, once the shape of the basis or exact arithmetic has shown that some multipliers make it so.
"""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.fzn_backend.engine.kernel.native import LAST, Pair, Vector, on_side, side_of
from cython.cimports.fzn_backend.lp.simplex.verdicts import INFEASIBLE, OPTIMAL, UNFINISHED
from cython.cimports.fzn_backend.reals.arithmetic.records import Inequality, Span, Summand
from cython.cimports.libc.math import INFINITY, fabs

from fzn_backend.base import tuning
from fzn_backend.reals.arithmetic.rounding import product_up, sum_down, sum_up
from fzn_backend.reals.propagation.sums import RealSums
from fzn_backend.reals.relaxation.combination import Combination
from fzn_backend.reals.relaxation.envelopes import Envelopes
from fzn_backend.reals.relaxation.program import FIRST_REACH, USUAL_TOLERANCE

ENVELOPE_ROUNDS = 6  # The relaxation of the reals gets at most this many rounds of envelopes at a node.
ROOT_ENVELOPE_ROUNDS = 30  # The relaxation of the reals gets at most this many rounds of envelopes at the root.
ENVELOPE_PROGRESS = 0.05  # Below the root, those rounds go on while each closes this part of the gap.
FINE_TOLERANCE = 1e-12  # of the simplex, for the values of a linear model's solution
COARSEST_TOLERANCE = 2e-6  # While no proof of infeasibility holds, the tolerance grows up to this.
MOST_REACH = 1e15  # The artificial bounds move out up to this.
LEAST_MARGIN = 1e-11  # The margin of strict rows shrinks down to this.
MOST_SIMPLEX_WORK = tuning.MOST_SIMPLEX_WORK
VAST_UNITS = 1e5  # A column is vast if its bounds reach this many of its units.


class RealRelaxation(RealSums):
    # The model's declared bounds of the first columns, if their values are to lie on a vertex. The propagated ones are
    # then widened, since rounding has put them just beside the rows that they follow from.
    ranges: Vector[Span]
    top: int  # a cell: how many of the inequalities the trail still needs
    is_floored: bool  # whether the simplex knows the cost's lower bound, behind which it would lose its way
    is_insisted: bool
    is_paused: bool
    may_rest: bool
    is_cancelling: bool  # whether the last sum's weights that seem to cancel are known to
    vast: Vector[int]  # its columns that need that

    def __init__(self, envelopes: Envelopes, checkpoint: Callable[[], None]) -> None:
        self.envelopes = envelopes
        self.program = self.envelopes.program
        super().__init__(self.program.box, LAST, (0, 0))
        self.combination = Combination(self.program, checkpoint)
        self.floor, self.margin = self.box.least(self.program.cost), self.program.margin
        self.patience, self.may_rest = tuning.SIMPLEX_WORK, True
        self.top = self.trail.add_cell(0)
        self.queue.slots[self.identifier].idempotent = True
        for variable in self.program.variables:
            self.watch_both(variable)

    def insist(self) -> None:
        """Until `is_insisted` is cleared, no run is skipped, and each gives values that are as exact as they can be."""
        self.is_insisted = True
        self.wake()

    def spans(self) -> list[Pair]:
        """The present bounds of all the columns, in grains."""
        spans = [(0, 1)] * self.program.units.size()
        for column, variable in enumerate(self.program.variables):
            low, high = self.box.engine.bounds(variable)
            spans[column] = self.program.in_grains(column, low), -self.program.in_grains(column, -high)
        return spans

    def propagate(self) -> bool:
        self.cost = 1
        if self.is_paused:
            return True
        self.program.verdict = UNFINISHED
        if self.may_rest and not self.is_insisted and self.takes_rest():
            return True
        start = self.program.effort()
        # At the fine tolerance, rounding errors could keep a solve that has stalled going for ever.
        is_fine = self.is_insisted and self.envelopes.steps.empty() and self.program.simplex.perturbation == 0
        self.program.simplex.tolerance = FINE_TOLERANCE if is_fine else USUAL_TOLERANCE
        self.program.margin = self.margin
        self.program.are_integers_fixed = self.is_insisted
        if not self.envelopes.steps.empty():
            self.program.reach = FIRST_REACH
        self.is_floored = self.is_floored and self.program.basis.places[self.program.cost_column] < 0
        is_consistent, before = True, self.trail.entries.size()
        while is_consistent:
            self.load_bounds()
            self.solve(start + self.patience)
            if self.program.verdict == INFEASIBLE or (self.program.verdict == OPTIMAL and self.program.cost):
                is_consistent = self.enforce_sum()
            if self.program.verdict != INFEASIBLE or not (is_consistent and self.loosen()):
                break
        if self.program.verdict == UNFINISHED and self.trail.level == 0:  # Each new start is dear in a large programme.
            self.patience = min(4 * self.patience, MOST_SIMPLEX_WORK)
        self.cost = self.program.effort() - start + 8 * self.program.variables.size()
        self.explanation_cost = 64 + 8 * self.combination.columns.size()
        self.program.conflicts += 0 if is_consistent else 1
        self.record_outcome(not is_consistent or self.trail.entries.size() > before + 1)
        return is_consistent

    def load_bounds(self) -> None:
        """Narrowing that diverges may have pushed some too far out for the simplex, which then gets weaker ones."""
        for column in range(self.program.variables.size()):
            low, high = self.box.span(self.program.variables[column])
            if self.is_insisted and column < self.ranges.size():
                margin = 1e-7 * self.program.units[column]
                kept = (
                    side_of(self.program.cost) if column == self.program.cost_column else -1
                )  # the side with the cutoff
                low = low if kept == 1 else max(low - margin, self.ranges[column][0])
                high = high if kept == 0 else min(high + margin, self.ranges[column][1])
            if column == self.program.cost_column:
                least = self.floor if self.is_floored else -INFINITY
                if side_of(self.program.cost):
                    high = -least
                else:
                    low = least
            unit = self.program.units[column]
            low, high = low if low < 1e12 * unit else 1e6 * unit, high if high > -1e12 * unit else -1e6 * unit
            self.program.set_bounds(column, low, high)

    def solve(self, end: int) -> None:
        """With all the rows that hold, and with rounds of envelopes while they raise the cost."""
        rounds, last, is_fresh = 0, -INFINITY, not self.is_insisted
        while True:
            if not self.program.solve(end - self.program.effort()):
                break
            if self.program.load_violated():
                continue
            if self.program.cost and not self.is_floored and self.program.least_cost() < self.floor:
                self.is_floored = True
                self.load_bounds()
                continue
            most = ENVELOPE_ROUNDS if self.trail.level else ROOT_ENVELOPE_ROUNDS
            if rounds < most and (rounds < 2 or self.is_progress(last)) and self.envelopes.separate():
                rounds, last = rounds + 1, self.program.least_cost()
            elif is_fresh:
                if self.is_insisted:
                    self.program.polish()
                break
            else:
                rounds, is_fresh = most, True
                self.program.recentre()

    def is_progress(self, last: float) -> bool:
        if not self.program.cost:
            return self.trail.level == 0
        value, most = self.program.least_cost(), self.box.span(self.program.cost)[1]
        return value - last > ENVELOPE_PROGRESS * min(most - value, 1 + fabs(value)) or self.trail.level == 0

    def loosen(self) -> bool:
        """The simplex has found no solution, and its proof has not held. False if there is nothing else to try."""
        if self.program.simplex.tolerance < USUAL_TOLERANCE and self.program.margin == self.margin:
            self.program.simplex.tolerance = USUAL_TOLERANCE
            return True
        for column in self.combination.columns:
            if self.is_cancelling and self.combination.has_cancelled(column):
                continue
            if self.program.reach < MOST_REACH and self.program.is_clipped(column, self.combination.weights[column]):
                self.program.reach *= 1e3
                return True
        if self.combination.is_strict and self.program.margin > LEAST_MARGIN:
            self.program.margin *= 0.01
            self.program.simplex.tolerance = min(USUAL_TOLERANCE, 0.1 * self.program.margin)
            return True
        self.program.margin = min(self.program.margin, LEAST_MARGIN)
        self.program.simplex.tolerance = 10 * max(self.program.simplex.tolerance, USUAL_TOLERANCE)
        self.program.recentre()
        return self.program.simplex.tolerance < COARSEST_TOLERANCE

    def enforce_sum(self) -> bool:
        """Exact arithmetic is slow, so it is only for a conflict that needs it, and for the root."""
        if self.program.verdict == INFEASIBLE or self.program.simplex.perturbation == 0:
            self.combination.refine()
        self.combination.add_up(self.program.verdict == INFEASIBLE)
        self.is_cancelling = self.must_cancel()
        is_consistent = self.enforce_recorded()
        if is_consistent and not self.is_cancelling and (self.program.verdict == INFEASIBLE or self.trail.level == 0):
            with cython.gil:
                self.is_cancelling = self.combination.cancel_exactly(self.vast)
            return not self.is_cancelling or self.enforce_recorded()
        return is_consistent

    def enforce_recorded(self) -> bool:
        count = self.trail.entries.size()
        is_consistent = self.enforce(self.record())
        if self.trail.level and self.trail.entries.size() > count:
            self.trail.store(self.top, self.inequalities.size())
        return is_consistent

    def must_cancel(self) -> bool:
        """The multipliers are made to cancel basic columns, and can do so for one fewer than they have rows."""
        self.vast.clear()
        basic, is_basic = 0, True
        for column in self.combination.columns:
            if self.combination.has_cancelled(column):
                basic += 1 if self.program.basis.places[column] >= 0 else 0
                if self.is_vast(column):
                    self.vast.push_back(column)
                    is_basic = is_basic and self.program.basis.places[column] >= 0
        return self.vast.empty() or (is_basic and basic < self.combination.multiples.size())

    def is_vast(self, column: int) -> bool:
        return self.size_of(column) > VAST_UNITS * max(self.program.units[column], 1.0)

    def size_of(self, column: int) -> float:
        low, high = (
            self.box.root_span(self.program.variables[column]) if column < self.program.variables.size() else (0.0, 1.0)
        )
        return max(-low, high)

    def record(self) -> int:
        """Keep the sum of the rows as the last of the inequalities, and return its number."""
        count = self.trail.cells[self.top] if self.trail.level else 0
        self.inequalities.resize(count)
        first_term = self.inequalities.back().last_term if count else 0
        first_premise = self.inequalities.back().last_premise if count else 0
        self.terms.resize(first_term)
        self.premises.resize(first_premise)
        for premise in self.combination.premises:
            self.premises.push_back(premise)
        limit = sum_up(self.combination.limit, 1.001 * self.combination.limit_error)
        for column in self.combination.columns:
            limit = sum_up(limit, self.add_term(column))
        if not fabs(limit) < 1e300:
            self.terms.resize(first_term)
            limit = 1.0
        elif self.combination.is_strict:
            limit = self.tied_limit(first_term, limit)
        last_term, last_premise, is_strict = self.terms.size(), self.premises.size(), self.combination.is_strict
        self.inequalities.push_back(Inequality(first_term, last_term, first_premise, last_premise, limit, is_strict))
        return count

    def tied_limit(self, first_term: int, limit: float) -> float:
        """A limit that refutes the strict sum, if only rounding keeps its sides apart. Otherwise the given limit."""
        excess, rounding = -limit, 2 * min(self.combination.limit_error, 2e-15 * self.combination.limit_size)
        for place in range(first_term, self.terms.size()):
            term = self.terms[place]
            excess = sum_down(excess, self.least_term(place, self.trail.lower[term.variable]))
            rounding += (term.most_weight - term.least_weight) * fabs(self.box.least(term.variable))
        if -rounding <= excess < 0 and rounding < INFINITY:
            return sum_down(limit, excess - rounding)
        return limit

    def add_term(self, column: int) -> float:
        """Returns what the limit must gain, if the term cannot be kept."""
        weight, error = self.combination.weights[column], 1.001 * self.combination.errors[column]
        size = self.size_of(column)
        if self.combination.has_cancelled(column):
            is_zero = self.is_cancelling if self.is_vast(column) else self.combination.is_strict
            return 0.0 if is_zero else product_up(sum_up(fabs(weight), error), size)
        if column >= self.program.variables.size():
            return max(sum_up(error, -weight), 0.0)
        least, most = sum_down(fabs(weight), -error), sum_up(fabs(weight), error)
        if least <= 0:
            return product_up(most, size)
        self.terms.push_back(Summand(on_side(self.program.variables[column], 0 if weight > 0 else 1), least, most))
        return 0.0
