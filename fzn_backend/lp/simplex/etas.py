"""A product of elementary matrices, each of which differs from the identity in one column.

Source: Hall and McKinnon, "Hyper-sparsity in the revised simplex method and how to exploit it", Computational
Optimization and Applications 32, 2005. Here a bit for each step says whether a sparse vector has reached it.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Coefficient, Vector, halved, lowest_bit, single_bit
from cython.cimports.libc.math import fabs

from fzn_backend.lp.simplex.sparse import SparseVector


class EtaFile:
    """All products work in place, and return their work."""

    pivots: Vector[Coefficient]  # of each step: its row, and one over its pivot
    starts: Vector[int]  # of each step's cells, and the end of the last
    cells: Vector[Coefficient]
    steps: Vector[int]  # of a triangular factor: for each row, its step, or -1
    pending: Vector[int]  # a bit for each step, 32 to a word

    def __init__(self) -> None:
        self.starts.assign(1, 0)

    def keep(self, steps: int) -> None:
        self.pivots.resize(steps)
        self.starts.resize(steps + 1)
        self.cells.resize(self.starts.back())

    def add_cell(self, row: int, value: float) -> None:
        if fabs(value) > 1e-12:
            self.cells.push_back((row, value))

    def close_step(self, row: int, pivot: float) -> None:
        if pivot != 1.0 or self.cells.size() > self.starts.back():
            self.pivots.push_back((row, 1.0 / pivot))
            self.starts.push_back(self.cells.size())

    def add_step(self, row: int, pivot: float, cells: Vector[Coefficient]) -> None:
        for cell in cells:
            self.add_cell(cell[0], cell[1])
        self.close_step(row, pivot)

    def index_steps(self, size: int) -> None:
        """It is a triangular factor, so no row has two steps."""
        self.steps.assign(size, -1)
        self.pending.assign((self.pivots.size() + 31) >> 5, 0)
        for step in range(self.pivots.size()):
            self.steps[self.pivots[step][0]] = step

    def apply_triangular(self, vector: SparseVector) -> int:
        """It visits only the steps that the vector reaches."""
        work, marked, pending = self.pending.size() >> 2, 0, self.pending.data()
        for word in range(self.pending.size()):
            while True:
                while marked < vector.places.size():
                    step = self.steps[vector.places[marked]]
                    if step >= 0:
                        pending[step >> 5] |= single_bit(step & 31)
                    marked += 1
                if not pending[word]:
                    break
                step = 32 * word + lowest_bit(pending[word])
                pending[word] &= pending[word] - 1
                work += self.scatter(step, vector)
        return (work + marked) >> 1

    def apply_sparse(self, vector: SparseVector) -> int:
        work = halved(self.pivots.size())
        for step in range(self.pivots.size()):
            work += self.scatter(step, vector)
        return work >> 1

    def scatter(self, step: int, vector: SparseVector) -> int:
        row, scale = self.pivots[step]
        if not fabs(vector.values[row]) > 1e-13:
            return 0
        value = vector.values[row] = vector.values[row] * scale
        for place in range(self.starts[step], self.starts[step + 1]):
            vector.add(self.cells[place][0], -self.cells[place][1] * value)
        return 2 + halved(self.starts[step + 1] - self.starts[step])

    def apply(self, vector: Vector[float]) -> int:
        """It skips the steps that meet a zero."""
        cells, values, work = self.cells.data(), vector.data(), 0
        for step in range(self.pivots.size()):
            row, scale = self.pivots[step]
            if fabs(values[row]) > 1e-13:
                value = values[row] * scale
                values[row] = value
                work += 8 + self.starts[step + 1] - self.starts[step]
                for place in range(self.starts[step], self.starts[step + 1]):
                    values[cells[place][0]] -= cells[place][1] * value
        return (work >> 3) + (self.pivots.size() >> 2)

    def apply_transposed(self, vector: SparseVector) -> int:
        cells, values = self.cells.data(), vector.values.data()
        for step in range(self.pivots.size() - 1, -1, -1):
            row, scale = self.pivots[step]
            total = values[row]
            for place in range(self.starts[step], self.starts[step + 1]):
                total -= cells[place][1] * values[cells[place][0]]
            if values[row]:
                values[row] = total * scale or 1e-30
            elif fabs(total) > 1e-20:
                vector.add(row, total * scale)
        return (self.cells.size() >> 3) + halved(self.pivots.size())
