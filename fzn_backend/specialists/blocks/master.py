"""Column generation. The simplex solves the dual of the master problem, in which each column is a row.

The duals lie in a box, which grows while it holds them back. They are priced part of the way from the best ones so far.

Sources: Desrosiers and Lübbecke, "A primer in column generation", 2005; Wentges, "Weighted Dantzig-Wolfe decomposition
for linear mixed-integer programming", International Transactions in Operational Research 4, 1997.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Pair, Vector, halved, sort_pairs
from cython.cimports.fzn_backend.lp.simplex.verdicts import OPTIMAL, UNFINISHED
from cython.cimports.fzn_backend.specialists.blocks.records import NEVER
from cython.cimports.libc.math import fabs

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.trail import Trail
from fzn_backend.lp.simplex.program import Program
from fzn_backend.specialists.blocks.kinds import Kind
from fzn_backend.specialists.blocks.lagrangian import Lagrangian

USUAL_COST = 100.0  # In the simplex's units, no option costs more than this.
BOX_GROWTH, MOST_BOX = 8.0, 1e8
LEAST_GAIN = 1e-5  # A column joins if its reduced cost is this far below zero, in the simplex's units.
MOST_POOLED = 30_000  # Above this many columns, those that the simplex does without are forgotten.


class Master(Program):
    """The simplex's variables are the duals of the joining rows, and then one for each kind."""

    is_equation: Vector[int]  # by joining row
    weight_units: Vector[float]  # its greatest weight
    boxes: Vector[float]  # the most that its dual may be
    centre: Vector[float]  # the duals of the best bound
    trial: Vector[float]
    sums: Vector[float]  # of the column in hand
    reaches: Vector[float]  # by kind
    paths: Vector[Vector[int]]  # by column, its options
    owners: Vector[int]  # its kind
    is_allowed: Vector[int]
    has_column: Vector[int]  # by kind, whether any is allowed
    cost_unit: float
    box: float  # in the simplex's units
    root_box: float
    best: int  # the Lagrangian's total at the centre
    least: int  # the best bound under the present restriction
    mispricings: int  # in a row; -1 if the centre has yet to be priced under the present restriction
    is_over: bool  # whether it has no more to gain

    def __init__(self, lagrangian: Lagrangian, is_equation: list[bool]) -> None:
        self.lagrangian, self.is_equation, self.joining = lagrangian, is_equation, len(is_equation)
        size = self.joining + len(self.lagrangian.kinds)
        super().__init__([], [1.0] * size, [0.0] * size)
        self.is_eager = self.is_settled = True
        self.least_violation, self.simplex.tolerance, self.smoothing = 0.5 * LEAST_GAIN, 1e-6, tuning.DUAL_SMOOTHING
        self.patience = tuning.IDLE_ROUNDS
        self.centre.resize(self.joining)
        self.trial.resize(self.joining)
        self.sums.resize(self.joining)
        self.measure_units()
        self.root_box = USUAL_COST
        self.cells.clear()
        self.add_row(self.cells, 0.0, 0.0)

    def measure_units(self) -> None:
        self.weight_units.assign(self.joining, 1.0)
        self.cost_unit = 1 / USUAL_COST
        for kind in self.lagrangian.kinds:
            for option in range(kind.costs.size()):
                self.cost_unit = max(self.cost_unit, fabs(kind.costs[option]) / USUAL_COST)
                if kind.network.depth > 1:  # The weights of a single variable are its values, which say nothing.
                    for entry in kind.entries[option]:
                        self.weight_units[entry[0]] = max(self.weight_units[entry[0]], fabs(entry[1]))

    def set_box(self, box: float) -> bool:
        """False if its numbers would be too large."""
        self.boxes.clear()
        for row in range(self.joining):
            self.boxes.push_back(box * self.cost_unit / self.weight_units[row])
        if box > MOST_BOX or not self.lagrangian.choose_scale(self.boxes):
            return False
        self.box, self.mispricings, self.has_changed = box, -1, True
        for row in range(self.joining):
            self.simplex.lows[row] = -box * self.is_equation[row]
            self.simplex.highs[row] = box
            self.centre[row] = min(max(self.centre[row], -self.boxes[row]), self.boxes[row])
        self.reaches.clear()
        for number, kind in enumerate(self.lagrangian.kinds):
            self.reaches.push_back(1 + self.lagrangian.reach(kind, self.boxes) / self.cost_unit)
            self.simplex.lows[self.joining + number] = -self.reaches.back()
            self.simplex.highs[self.joining + number] = self.reaches.back()
        for column in range(1, self.paths.size()):
            self.limits[column] = (-3 * self.reaches[self.owners[column]], self.limits[column][1])
        return True

    def restrict(self, trail: Trail) -> bool:
        """Begin anew, with the options that the kernel still allows. False if its numbers are too large."""
        self.lagrangian.restrict(trail)
        for row in range(self.joining):
            self.simplex.costs[row] = -self.lagrangian.demands[row] / self.weight_units[row]
        for number, kind in enumerate(self.lagrangian.kinds):
            self.simplex.costs[self.joining + number] = -kind.count
        self.has_column.assign(self.basis.count - self.joining, 0)
        for column in range(1, self.paths.size()):
            kind = self.lagrangian.kinds[self.owners[column]]
            self.is_allowed[column] = 1
            for option in self.paths[column]:
                self.is_allowed[column] &= kind.is_open[option]
            self.has_column[self.owners[column]] |= self.holds(column)
            self.lagrangian.work += 2 + (self.paths[column].size() >> 2)
        self.least, self.is_over = -LARGEST, False
        return self.set_box(self.root_box)

    def keep_box(self) -> None:
        self.root_box = self.box

    def holds(self, row: int) -> bool:
        return self.is_allowed[row] != 0 and not self.weights[row].empty()

    def work(self) -> int:
        return self.effort() + self.lagrangian.work

    def relaxed_cost(self) -> float:
        """With the columns so far."""
        return self.lagrangian.settled_cost - self.simplex.objective * self.cost_unit

    def step(self, work: int, tolerance: float) -> int:
        """One round. It is over when the bound is within the tolerance of all that more columns could show."""
        if self.mispricings < 0:
            self.best, self.mispricings = -LARGEST, 0
            self.trial.copy_from(self.centre)
            self.price()
            return 0
        if self.has_changed:
            self.reload()
        self.verdict = self.simplex.solve(work, 1e300)
        self.is_over = self.verdict not in (OPTIMAL, UNFINISHED)
        if self.verdict != OPTIMAL or self.load_violated():
            return 0
        is_spent = self.relaxed_cost() <= self.least + tolerance
        if not is_spent:
            kept = max(1 - (1 + self.mispricings) * (1 - self.smoothing), 0.0)
            for row in range(self.joining):
                value = min(
                    max(self.simplex.lows[row], self.simplex.values[row]), self.box
                )  # In this order NaN is lost.
                self.trial[row] = kept * self.centre[row] + (1 - kept) * value / self.box * self.boxes[row]
            self.price()
            self.mispricings = 0 if self.has_changed else self.mispricings + 1
            is_spent = not self.has_changed and kept == 0
        self.is_over = is_spent and not (self.is_held_back() and self.set_box(BOX_GROWTH * self.box))
        return 0

    def is_held_back(self) -> bool:
        for row in range(self.joining):
            if fabs(self.simplex.values[row]) >= self.box and fabs(self.simplex.reduced[row]) > 1e-3:
                return True
        return False

    def price(self) -> None:
        """At the trial duals. A kind gets up to one column for each of its paths, by different first arcs."""
        self.lagrangian.begin(self.trial)
        for number, kind in enumerate(self.lagrangian.kinds):
            if self.lagrangian.add(kind):
                self.ranking.clear()
                for place in range(kind.network.starts[1]):
                    self.ranking.push_back((kind.network.cost_from(place), place))
                sort_pairs(self.ranking)
                for place in range(min(self.ranking.size(), kind.count)):
                    if self.ranking[place][0] < halved(NEVER):
                        kind.network.trace(self.ranking[place][1])
                        self.offer(number, kind)
        self.least = max(self.least, self.lagrangian.bound(0))
        if self.lagrangian.total > self.best:
            self.best = self.lagrangian.total
            self.centre.copy_from(self.trial)

    def offer(self, number: int, kind: Kind) -> None:
        """The path of its network."""
        cost, unit, reduced = 0.0, 1.0, -self.simplex.values[self.joining + number]
        for option in kind.network.path:
            cost += kind.costs[option] / self.cost_unit
            for entry in kind.entries[option]:
                self.sums[entry[0]] += entry[1] / self.weight_units[entry[0]]
        self.cells.clear()
        for option in kind.network.path:
            for entry in kind.entries[option]:
                if self.sums[entry[0]]:
                    self.cells.push_back((entry[0], self.sums[entry[0]]))
                    reduced -= self.sums[entry[0]] * self.simplex.values[entry[0]]
                    unit, self.sums[entry[0]] = max(unit, fabs(self.sums[entry[0]])), 0.0
        self.cells.push_back((self.joining + number, 1.0))
        self.lagrangian.work += 10 + 2 * kind.network.path.size()
        if not self.has_column[number] or cost + reduced < -LEAST_GAIN * unit:
            if self.vacancies.empty() and self.paths.size() > MOST_POOLED:
                self.forget_columns()
            column = self.add_row(self.cells, -3 * self.reaches[number], cost)
            self.paths[column].copy_from(kind.network.path)
            self.owners[column], self.is_allowed[column], self.has_column[number] = number, 1, 1
            self.most_idle[column] = LARGEST if kind.network.depth == 1 else self.patience
            self.admit(column)

    def resize(self, count: int) -> None:
        Program.resize(self, count)
        self.paths.resize(count)
        self.owners.resize(count)
        self.is_allowed.resize(count)

    def admit(self, row: int) -> None:
        Program.admit(self, row)
        self.idle[row] = 0

    def forget_columns(self) -> None:
        for column in range(1, self.paths.size()):
            if self.idle[column] < 0:
                self.weights[column].clear()
                self.vacancies.push_back(column)

    def columns(self) -> list[tuple[float, int, list[int]]]:
        """Those of the last solution: how much it takes of each, its kind, and its options.

        The greatest amounts come first, except that empty columns come last.
        """
        found = []
        for place in range(self.loaded.size() if self.verdict == OPTIMAL else 0):
            column = self.loaded[place]
            amount = self.simplex.multipliers[place] / self.row_units[column]
            if amount > 1e-4:
                found.append((self.weights[column].size() > 1, amount, self.owners[column], list(self.paths[column])))
                self.lagrangian.work += 20 + 5 * self.paths[column].size()
        return [entry[1:] for entry in sorted(found, reverse=True)]

    def dear_options(self, most: int) -> list[Pair]:
        return self.lagrangian.dear_options(self.centre, most)
