"""The inverse of a basis matrix: its LU factors, and one elementary matrix for each pivot since they were made."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector

from fzn_backend.lp.simplex.etas import EtaFile


class BasisInverse:
    effort: int

    def __init__(self) -> None:
        self.factors = EtaFile()
        self.transposed = EtaFile()  # the factors again, so that a solve for a row can skip zeros too
        self.updates = EtaFile()

    def clear(self) -> None:
        self.factors.keep(0)
        self.transposed.keep(0)
        self.updates.keep(0)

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
