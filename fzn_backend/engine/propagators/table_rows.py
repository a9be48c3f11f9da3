"""The constant data of a table, which all its copies share. A label is the number of one value of one column."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, Vector, single_bit


class TableRows:
    cells: Vector[int]  # the labels of the rows, one row after another
    starts: Vector[int]  # the first label of each column, and the number of labels
    columns: Vector[int]  # of each label
    masks: Vector[Vector[Pair]]  # for each label, its rows as (word, bits), in words of 62 bits
    mask_count: int

    def __init__(self, cells: list[int], starts: list[int]) -> None:
        self.cells, self.starts = cells, starts
        self.arity = self.starts.size() - 1
        self.count = self.cells.size() // self.arity
        self.masks.resize(self.starts.back())
        self.columns = [column for column in range(self.arity) for _ in range(starts[column], starts[column + 1])]
        for row in range(self.count):
            word, bit = row // 62, single_bit(row % 62)
            for column in range(self.arity):
                label = self.cells[row * self.arity + column]
                if self.masks[label].empty() or self.masks[label].back()[0] != word:
                    self.masks[label].push_back((word, 0))
                    self.mask_count += 1
                self.masks[label][self.masks[label].size() - 1] = (word, self.masks[label].back()[1] | bit)
