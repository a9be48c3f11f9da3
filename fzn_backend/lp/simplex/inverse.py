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
from fzn_backend.lp.simplex.sparse import SparseVector

SPARSE_PART = 0.08  # A solve passes over all the steps if its result is expected to be fuller than this.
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
    wear: int  # the part of that which has gone into the updates, since the factors were made

    def __init__(self) -> None:
        self.lower_factor, self.upper_factor = EtaFile(), EtaFile()
        # The factors again, so that a solve for a row can skip zeros too.
        self.transposed_upper, self.transposed_lower = EtaFile(), EtaFile()
        self.updates = EtaFile()

    def update(self, column: SparseVector, row: int) -> None:
        """Let a column, as `solve_column` left it, take the row's place in the basis."""
        for other in column.places:
            if other != row:
                self.updates.add_cell(other, column.values[other])
        self.effort += column.places.size() >> 2
        self.updates.close_step(row, column.values[row])

    def solve_column(self, column: SparseVector) -> None:
        """Multiply by the inverse from the left, in place."""
        if column.density < SPARSE_PART:
            self.effort += self.lower_factor.apply_triangular(column)
            self.effort += self.upper_factor.apply_triangular(column)
            self.note_wear(self.updates.apply_sparse(column))
        else:
            self.effort += self.lower_factor.apply(column.values) + (column.values.size() >> 3)
            self.effort += self.upper_factor.apply(column.values)
            self.note_wear(self.updates.apply(column.values))
            column.list_anew()
        column.note_density()

    def solve_row(self, row: SparseVector) -> None:
        """Multiply by the inverse from the right, in place."""
        self.note_wear(self.updates.apply_transposed(row))
        if row.density < SPARSE_PART:
            self.effort += self.transposed_upper.apply_triangular(row)
            self.effort += self.transposed_lower.apply_triangular(row)
        else:
            self.effort += self.transposed_upper.apply(row.values) + (row.values.size() >> 3)
            self.effort += self.transposed_lower.apply(row.values)
            row.list_anew()
        row.note_density()

    def note_wear(self, work: int) -> None:
        self.effort += work
        self.wear += work

    def start(self, size: int) -> None:
        self.lower_factor.keep(0)
        self.upper_factor.keep(0)
        self.transposed_upper.keep(0)
        self.transposed_lower.keep(0)
        self.updates.keep(0)
        self.wear = 0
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
            self.lower_factor.add_cell(cell[0], cell[1] / pivot)
            self.lower_lines[cell[0]].push_back((row, cell[1] / pivot))
        self.lower_factor.close_step(row, 1.0)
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
                self.upper_factor.add_step(row, self.pivots[row], self.upper[self.owners[row]])
                for cell in self.upper[self.owners[row]]:
                    self.upper_lines[cell[0]].push_back((row, cell[1]))
        for row in self.order:
            self.transposed_upper.add_step(row, self.pivots[row], self.upper_lines[row])
        for step in range(self.order.size() - 1, -1, -1):
            self.transposed_lower.add_step(self.order[step], 1.0, self.lower_lines[self.order[step]])
        self.lower_factor.index_steps(self.order.size())
        self.upper_factor.index_steps(self.order.size())
        self.transposed_upper.index_steps(self.order.size())
        self.transposed_lower.index_steps(self.order.size())
        self.effort += 2 * (self.lower_factor.cells.size() + self.upper_factor.cells.size())
