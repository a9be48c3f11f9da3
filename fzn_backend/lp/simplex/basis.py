"""A sparse matrix with a slack column for each row, and a choice of one basic column for each row."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Coefficient, Vector

from fzn_backend.lp.simplex.inverse import BasisInverse
from fzn_backend.lp.simplex.sparse import SparseVector

MOST_UPDATES = 1000  # The basis is factorised anew after this many pivots at the latest.


class Basis:
    """The slack of row r is column `count + r`."""

    rows: Vector[Vector[Coefficient]]
    columns: Vector[Vector[Coefficient]]
    basics: Vector[int]  # for each row, its column
    places: Vector[int]  # for each column, its row, or -1
    candidates: Vector[int]  # scratch

    def __init__(self, count: int) -> None:
        self.count = count
        self.inverse = BasisInverse()
        self.solved = SparseVector()  # the result of `solve_column`
        self.columns.resize(self.count)
        self.places.assign(self.count, -1)

    def clear_rows(self) -> None:
        self.rows.clear()
        self.columns.resize(self.count)
        self.places.resize(self.count)
        for column in range(self.count):
            self.columns[column].clear()

    def add_row(self, cells: Vector[Coefficient], is_slack: bool) -> None:
        """`rebuild` must follow."""
        row, slack = self.rows.size(), self.columns.size()
        self.rows.push_back(cells)
        self.rows.back().push_back((slack, 1.0))
        self.columns.emplace_back()
        self.places.push_back(row if is_slack else -1)
        for cell in self.rows.back():
            self.columns[cell[0]].push_back((row, cell[1]))

    def solve_column(self, column: int) -> None:
        self.solved.clear(self.rows.size())
        for cell in self.columns[column]:
            self.solved.add(cell[0], cell[1])
        self.inverse.solve_column(self.solved)

    def exchange(self, row: int, column: int) -> None:
        """The column must be the one that was solved last."""
        self.inverse.update(self.solved, row)
        self.places[self.basics[row]] = -1
        self.basics[row], self.places[column] = column, row

    def is_worn(self, renewal: int) -> bool:
        """Whether the updates have cost as much as new factors would, given the work of making the last."""
        return self.inverse.wear > renewal or self.inverse.updates.pivots.size() > MOST_UPDATES

    def rebuild(self) -> None:
        """Factorise afresh. The basic columns may change their rows, and dependent ones give way to slacks."""
        size = self.rows.size()
        self.inverse.start(size)
        for row in range(size):
            if self.places[self.count + row] >= 0:
                self.inverse.close_row(row)
        self.candidates.clear()
        for column in range(self.count):
            if self.places[column] >= 0:
                self.places[column] = -1
                self.candidates.push_back(column)
                self.inverse.add_column(self.columns[column])
        self.inverse.factorise()
        self.basics.resize(size)
        for row in range(size):
            owner = self.inverse.owners[row]
            self.basics[row] = self.count + row if owner < 0 else self.candidates[owner]
            self.places[self.basics[row]] = row
