"""The variables take the values of one row. A label is the literal for one value of one column.

A label is false because every row that has it is out. The basic language covers those rows by
false labels, none of which can be spared. The extended one has a literal for each row.

Sources: Demeulenaere and others, "Compact-table: efficiently filtering table constraints with reversible sparse bit-
sets", CP 2016; Chu and Stuckey, "Structure based extended resolution for constraint programming".
"""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import (
    EARLY,
    Literal,
    Pair,
    Vector,
    halved,
    lowest_bit,
    negated,
    opposite,
    single_bit,
)

from fzn_backend.kernel.engine import Engine
from fzn_backend.kernel.explanation import Explanation
from fzn_backend.kernel.propagator import Propagator


class Table(Propagator):
    """Live rows are a bit set, in words of 62 bits. Tags are labels, and then rows."""

    labels: Vector[Literal]
    cells: Vector[int]  # the labels of the rows, one row after another
    flags: Vector[int]  # for each row, its Boolean, if the table was ever extended
    masks: Vector[Vector[Pair]]  # for each label, its rows as (word, bits)
    residues: Vector[int]  # for each label, the mask that last had a live row
    alive: int  # the cell of the first word
    rows: Vector[int]  # scratch: the rows to explain
    chosen: Vector[int]  # scratch: the labels that cover them
    covers: Vector[int]  # scratch: for each of those rows, how many chosen labels it has
    links: Vector[Pair]  # scratch: lists of the chosen labels' rows, as (index, next link)
    heads: Vector[int]
    doubted: Vector[int]  # the labels of the rows that have just gone, unless there are more than labels
    stamps: Vector[int]
    stamp: int

    def __init__(self, engine: Engine, labels: list[Literal], cells: list[int], arity: int, extended: bool) -> None:
        super().__init__(engine.queue, EARLY, 2 * len(labels))
        self.labels, self.cells, self.arity = labels, cells, arity
        self.extended = extended
        row_count = self.cells.size() // self.arity
        self.explanation_cost = 4 + self.cells.size() * (1 if extended else self.arity) // self.labels.size()
        self.masks.resize(self.labels.size())
        self.heads.resize(self.labels.size())
        self.residues.resize(self.labels.size())
        self.stamps.resize(self.labels.size())
        self.alive = self.trail.cells.size()
        for row in range(row_count):
            word, bit = row // 62, single_bit(row % 62)
            if bit == 1:
                self.trail.add_cell(0)
            self.trail.cells[self.alive + word] |= bit
            for column in range(self.arity):
                label = self.cells[row * self.arity + column]
                if self.masks[label].empty() or self.masks[label].back()[0] != word:
                    self.masks[label].push_back((word, 0))
                self.masks[label][self.masks[label].size() - 1] = (word, self.masks[label].back()[1] | bit)
            if extended:
                self.flags.push_back(engine.add_extension(self.identifier, 0, 1))
                self.watch_both(self.flags.back(), self.labels.size() + row)
        for label in range(self.labels.size()):
            self.watch(opposite(self.labels[label][0]), label)

    def propagate(self) -> bool:
        count = self.labels.size()
        self.doubted.clear()
        self.cost = 4
        for tag in self.queue.changed[self.identifier]:
            if not (self.remove_label(tag) if tag < count else self.follow_row(tag - count)):
                return False
        self.cost += 2 * min(self.doubted.size(), count)
        for index in range(min(self.doubted.size(), count)):
            label = self.doubted[index] if self.doubted.size() < count else index
            literal = self.labels[label]
            if (
                not self.trail.is_false(literal)
                and not self.is_supported(label)
                and not self.infer(negated(literal), label)
            ):
                return False
        return True

    def remove_label(self, label: int) -> bool:
        if not self.trail.is_false(self.labels[label]):
            return True
        self.cost += halved(self.masks[label].size())
        for mask in self.masks[label]:
            word = mask[0]
            dying = self.remove_rows(word, mask[1])
            while self.extended and dying:
                flag = self.flags[62 * word + lowest_bit(dying)]
                if not self.trail.imply(negated(self.labels[label]), (opposite(flag), 0)):
                    return False
                dying &= dying - 1
                self.upkeep += 12
        return True

    def remove_rows(self, word: int, bits: int) -> int:
        """Returns those of them that were alive."""
        dying = bits = bits & self.trail.cells[self.alive + word]
        self.trail.store(self.alive + word, self.trail.cells[self.alive + word] ^ dying)
        while bits and self.doubted.size() < self.labels.size():
            first = (62 * word + lowest_bit(bits)) * self.arity
            for column in range(self.arity):
                self.doubted.push_back(self.cells[first + column])
            bits &= bits - 1
        return dying

    def follow_row(self, row: int) -> bool:
        if not self.extended:
            return True
        if self.trail.is_false((self.flags[row], 1)):
            self.remove_rows(row // 62, single_bit(row % 62))
        elif self.trail.holds((self.flags[row], 1)):
            for column in range(self.arity):
                if not self.trail.imply((self.flags[row], 1), self.labels[self.cells[row * self.arity + column]]):
                    return False
        return True

    def is_supported(self, label: int) -> bool:
        mask = self.masks[label][self.residues[label]]
        if self.trail.cells[self.alive + mask[0]] & mask[1]:
            return True
        for index in range(self.masks[label].size()):
            mask = self.masks[label][index]
            if self.trail.cells[self.alive + mask[0]] & mask[1]:
                self.residues[label] = index
                return True
        return False

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        self.rows.clear()
        for mask in self.masks[payload]:
            bits = mask[1]
            while bits:
                row = 62 * mask[0] + lowest_bit(bits)
                if self.extended:
                    explanation.add((opposite(self.flags[row]), 0))
                elif self.flags.empty() or self.trail.root[opposite(self.flags[row])] < 0:
                    self.rows.push_back(row)
                bits &= bits - 1
        if not self.extended:
            self.explain_by_labels(explanation, payload)

    def explain_by_labels(self, explanation: Explanation, label: int) -> None:
        """Cover each row by its oldest false label, then drop the labels that the others make up for."""
        self.stamp += 1
        self.chosen.clear()
        for row in self.rows:
            oldest, oldest_position = -1, explanation.position
            for column in range(self.arity):
                other = self.cells[row * self.arity + column]
                if self.stamps[other] == self.stamp:
                    oldest = -1
                    break
                if other != label and self.trail.is_false(self.labels[other]):
                    position = self.trail.position_of(negated(self.labels[other]))
                    if position < oldest_position:
                        oldest, oldest_position = other, position
            if oldest >= 0:
                self.stamps[oldest] = self.stamp
                self.chosen.push_back(oldest)
        self.count_covers()
        for other in self.chosen:
            excluded = negated(self.labels[other])
            if self.trail.root[excluded[0]] < excluded[1] and not self.can_spare(other):
                explanation.add(excluded)

    def count_covers(self) -> None:
        self.covers.assign(self.rows.size(), 0)
        self.links.clear()
        for label in self.chosen:
            self.heads[label] = -1
        for index in range(self.rows.size()):
            for column in range(self.arity):
                label = self.cells[self.rows[index] * self.arity + column]
                if self.stamps[label] == self.stamp:
                    self.covers[index] += 1
                    self.links.push_back((index, self.heads[label]))
                    self.heads[label] = self.links.size() - 1

    def can_spare(self, label: int) -> bool:
        link = self.heads[label]
        while link >= 0:
            index, link = self.links[link]
            if self.covers[index] == 1:
                return False
        link = self.heads[label]
        while link >= 0:
            index, link = self.links[link]
            self.covers[index] -= 1
        return True
