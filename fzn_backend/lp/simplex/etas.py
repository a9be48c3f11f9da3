"""A product of elementary matrices, each of which differs from the identity in one column."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Coefficient, Vector, halved
from cython.cimports.libc.math import fabs


class EtaFile:
    """Both products work in place, and return their work."""

    pivots: Vector[Coefficient]  # of each step: its row, and one over its pivot
    starts: Vector[int]  # of each step's cells, and the end of the last
    cells: Vector[Coefficient]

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

    def apply_transposed(self, vector: Vector[float]) -> int:
        cells, values = self.cells.data(), vector.data()
        for step in range(self.pivots.size() - 1, -1, -1):
            row, scale = self.pivots[step]
            total = values[row]
            for place in range(self.starts[step], self.starts[step + 1]):
                total -= cells[place][1] * values[cells[place][0]]
            values[row] = total * scale
        return (self.cells.size() >> 3) + halved(self.pivots.size())
