"""The inverse of a basis: its sparse LU factors, and one elementary matrix for each pivot since they were made.

The factors come from Gaussian elimination with threshold pivoting.

Source: Suhl and Suhl, "Computing sparse LU factorizations for large-scale linear programming bases", ORSA Journal on
Computing 2(4), 1990.
Here singletons go first, and then Markowitz's search looks at the shortest column alone.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Coefficient, Pair, Vector, pop_least_pair, push_pair
from cython.cimports.libc.math import fabs

from fzn_backend.lp.simplex.etas import EtaFile

STEADY_PIVOT = 0.1  # a pivot is at least this part of the largest entry of its column


class BasisInverse:
    """It is made by `start`, `close_row`, `add_column` and `factorise`. Those columns are the candidates, in order."""

    active: Vector[Vector[Coefficient]]  # for each candidate, its cells in the rows that have no pivot yet
    upper: Vector[Vector[Coefficient]]  # and in the others
    is_open: Vector[int]
    meets: Vector[Vector[int]]  # for each row, the candidates that have had a cell in it
    counts: Vector[int]  # for each row, how many of those are open; -1 once it has a pivot
    owners: Vector[int]  # for each row, the candidate of its pivot, or -1 for its slack
    pivots: Vector[float]
    order: Vector[int]  # of the rows that have one
    lower_lines: Vector[Vector[Coefficient]]  # the factors by rows
    upper_lines: Vector[Vector[Coefficient]]
    shortest: Vector[Pair]  # a heap of lengths and candidates, some of them out of date
    singletons: Vector[int]
    multiples: Vector[float]  # scratch: for each row, the multiple of the pivot's row that it loses
    stamps: Vector[int]
    stamp: int
    effort: int

    def __init__(self) -> None:
        self.factors = EtaFile()
        self.transposed = EtaFile()  # the factors again, so that a solve for a row can skip zeros too
        self.updates = EtaFile()

    def update(self, column: Vector[float], row: int) -> None:
        """Let a column, as `solve_column` left it, take the row's place in the basis."""
        for other in range(column.size()):
            if column[other] and other != row:
                self.updates.add_cell(other, column[other])
        self.effort += column.size() >> 2
        self.updates.close_step(row, column[row])

    def solve_column(self, column: Vector[float]) -> None:
        """Multiply by the inverse from the left, in place."""
        self.effort += self.factors.apply(column)
        self.effort += self.updates.apply(column)

    def solve_row(self, row: Vector[float]) -> None:
        """Multiply by the inverse from the right, in place."""
        self.effort += self.updates.apply_transposed(row)
        self.effort += self.transposed.apply(row)

    def start(self, size: int) -> None:
        self.factors.keep(0)
        self.transposed.keep(0)
        self.updates.keep(0)
        self.effort += 3 * size
        self.is_open.clear()
        self.order.clear()
        self.shortest.clear()
        self.singletons.clear()
        self.counts.assign(size, 0)
        self.owners.assign(size, -1)
        self.pivots.assign(size, 1.0)
        self.multiples.assign(size, 0.0)
        self.stamps.resize(size)
        if self.meets.size() < size:
            self.meets.resize(size)
            self.lower_lines.resize(size)
            self.upper_lines.resize(size)
        for row in range(size):
            self.meets[row].clear()
            self.lower_lines[row].clear()
            self.upper_lines[row].clear()

    def close_row(self, row: int) -> None:
        """Before any column is added, this gives the row to its slack."""
        self.counts[row] = -1
        self.order.push_back(row)

    def add_column(self, cells: Vector[Coefficient]) -> None:
        candidate = self.is_open.size()
        self.is_open.push_back(1)
        if self.active.size() == candidate:
            self.active.emplace_back()
            self.upper.emplace_back()
        self.active[candidate].clear()
        self.upper[candidate].clear()
        self.effort += 10 + 3 * cells.size()
        for cell in cells:
            if self.counts[cell[0]] < 0:
                self.upper[candidate].push_back(cell)
            else:
                self.add_entry(candidate, cell[0], cell[1])
        push_pair(self.shortest, (self.active[candidate].size(), candidate))

    def add_entry(self, candidate: int, row: int, value: float) -> None:
        self.active[candidate].push_back((row, value))
        self.meets[row].push_back(candidate)
        self.counts[row] += 1

    def factorise(self) -> None:
        """Dependent columns drop out, and slacks fill the gaps."""
        for row in range(self.counts.size()):
            if self.counts[row] == 1:
                self.singletons.push_back(row)
        while not self.shortest.empty():
            if self.shortest[0][0] > 1 and not self.singletons.empty():
                self.try_singleton()
                continue
            length, candidate = pop_least_pair(self.shortest)
            if self.is_open[candidate] and length == self.active[candidate].size():
                self.eliminate(candidate, self.steady_place(candidate))
        for row in range(self.counts.size()):
            if self.counts[row] >= 0:
                self.close_row(row)
        self.write_factors()

    def try_singleton(self) -> int:
        row = self.singletons.back()
        self.singletons.pop_back()
        if self.counts[row] != 1:
            return 0
        for place in range(self.meets[row].size()):
            candidate = self.meets[row][place]
            if self.is_open[candidate]:
                best = self.steady_place(candidate)
                if best >= 0 and self.counts[self.active[candidate][best][0]] == 1:
                    self.eliminate(candidate, best)
        return 0

    def steady_place(self, candidate: int) -> int:
        """Of the cell with the sparsest row among the large ones, or -1."""
        cells, largest, best = self.active[candidate].data(), 1e-7, -1
        for place in range(self.active[candidate].size()):
            largest = max(largest, fabs(cells[place][1]))
        for place in range(self.active[candidate].size()):
            if fabs(cells[place][1]) >= STEADY_PIVOT * largest and (
                best < 0 or self.counts[cells[place][0]] < self.counts[cells[best][0]]
            ):
                best = place
        return best

    def eliminate(self, candidate: int, place: int) -> None:
        self.is_open[candidate] = 0
        for cell in self.active[candidate]:
            self.counts[cell[0]] -= 1
            if self.counts[cell[0]] == 1:
                self.singletons.push_back(cell[0])
        if place >= 0:
            self.take_pivot(candidate, place)

    def take_pivot(self, candidate: int, place: int) -> None:
        row, pivot = self.remove(candidate, place)
        self.close_row(row)
        self.owners[row], self.pivots[row] = candidate, pivot
        for cell in self.active[candidate]:
            self.multiples[cell[0]] = cell[1] / pivot
            self.factors.add_cell(cell[0], cell[1] / pivot)
            self.lower_lines[cell[0]].push_back((row, cell[1] / pivot))
        self.factors.close_step(row, 1.0)
        for other in self.meets[row]:
            if self.is_open[other]:
                self.subtract(other, candidate, row)
        for cell in self.active[candidate]:
            self.multiples[cell[0]] = 0.0

    def remove(self, candidate: int, place: int) -> Coefficient:
        cell = self.active[candidate][place]
        self.active[candidate][place] = self.active[candidate].back()
        self.active[candidate].pop_back()
        return cell

    def subtract(self, other: int, candidate: int, row: int) -> None:
        """Clear the other candidate's cell in the pivot's row."""
        place = 0
        while self.active[other][place][0] != row:
            place += 1
        self.upper[other].push_back(self.remove(other, place))
        value = self.upper[other].back()[1]
        self.effort += 8 + (self.active[other].size() + self.active[candidate].size() >> 1)
        if not self.active[candidate].empty() and fabs(value) > 1e-12:
            self.stamp += 1
            cells = self.active[other].data()
            for place in range(self.active[other].size()):
                cell_row = cells[place][0]
                cells[place] = (cell_row, cells[place][1] - self.multiples[cell_row] * value)
                self.stamps[cell_row] = self.stamp
            for cell in self.active[candidate]:
                if self.stamps[cell[0]] != self.stamp:
                    self.add_entry(other, cell[0], -self.multiples[cell[0]] * value)
        push_pair(self.shortest, (self.active[other].size(), other))

    def write_factors(self) -> None:
        """The lower factor is in its place already."""
        for step in range(self.order.size() - 1, -1, -1):
            row = self.order[step]
            if self.owners[row] >= 0:
                self.factors.add_step(row, self.pivots[row], self.upper[self.owners[row]])
                for cell in self.upper[self.owners[row]]:
                    self.upper_lines[cell[0]].push_back((row, cell[1]))
        for row in self.order:
            self.transposed.add_step(row, self.pivots[row], self.upper_lines[row])
        for step in range(self.order.size() - 1, -1, -1):
            self.transposed.add_step(self.order[step], 1.0, self.lower_lines[self.order[step]])
        self.effort += 2 * self.factors.cells.size()
