"""All the state of a forward evaluation, as integers whose changes can be undone."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector


class Cells:
    values: Vector[int]
    log: Vector[Pair]  # cells, with the values that they had
    logged: int  # the entries of the log that are in use

    def allocate(self, count: int) -> int:
        """Returns the first of them. They start at zero."""
        self.values.resize(self.values.size() + count)
        return self.values.size() - count

    def reserve(self, count: int) -> None:
        """Make room in the log for so many more changes."""
        if self.logged + count > self.log.size():
            self.log.resize(2 * (self.logged + count))

    def put(self, cell: int, value: int) -> None:
        self.reserve(1)
        self.log[self.logged] = (cell, self.values[cell])
        self.logged += 1
        self.values[cell] = value

    def undo(self, mark: int) -> None:
        """Go back to when this many changes had been logged."""
        log, values = self.log.data(), self.values.data()
        for entry in range(self.logged - 1, mark - 1, -1):
            values[log[entry][0]] = log[entry][1]
        self.logged = mark
