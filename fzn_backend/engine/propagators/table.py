"""The variables take the values of one row. A label is the literal for one value of one column.

A label is false because every row that has it is out. The basic language covers those rows by
false labels, none of which can be spared. The extended one has a literal for each row.

Sources: Demeulenaere and others, "Compact-table: efficiently filtering table constraints with reversible sparse bit-
sets", CP 2016; Chu and Stuckey, "Structure based extended resolution for constraint programming".
Unlike in Compact-Table, a label stores only its nonzero words, a column may be updated row by row, and when few rows go
only their labels are checked for support.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Pair,
    Vector,
    bound_of,
    count_bits,
    halved,
    lowest_bit,
    negated,
    opposite,
    single_bit,
    variable_of,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.engine.propagators.table_rows import TableRows


class CompactTable(Propagator):
    """Live rows are a bit set, in words of 62 bits. Tags are labels, and then rows."""

    labels: Vector[Literal]
    flags: Vector[int]  # for each row, its Boolean, if the table was ever extended
    residues: Vector[int]  # for each label, the mask that last had a live row
    alive: int  # the cell of the first word
    words: Vector[int]  # the numbers of the words; those with a live row lie among the first `open_words`
    open_words: int  # a cell
    open_rows: int  # a cell: how many rows are alive
    losses: Vector[int]  # scratch: for each column, the masks of the labels that it has just lost
    kept: Vector[int]  # scratch: for each word, the rows that stay
    rows: Vector[int]  # scratch: the rows to explain
    chosen: Vector[int]  # scratch: the labels that cover them
    covers: Vector[int]  # scratch: for each of those rows, how many chosen labels it has
    links: Vector[Pair]  # scratch: lists of the chosen labels' rows, as (index, next link)
    heads: Vector[int]
    doubted: Vector[int]  # the labels of the rows that have just gone, unless there are more than labels
    stamps: Vector[int]
    stamp: int

    def __init__(self, engine: Engine, labels: list[Literal], data: TableRows, extended: bool) -> None:
        super().__init__(engine, EARLY, 2 * len(labels))
        self.labels, self.data, self.extended = labels, data, extended
        self.arity, count = self.data.arity, self.data.count
        self.explanation_cost = 4 + self.data.cells.size() * (1 if extended else self.arity) // self.labels.size()
        self.heads.resize(self.labels.size())
        self.residues.resize(self.labels.size())
        self.stamps.resize(self.labels.size())
        self.alive = self.trail.cells.size()
        for word in range((count + 61) // 62):
            self.trail.add_cell(single_bit(min(count - 62 * word, 62)) - 1)
            self.words.push_back(word)
        self.kept.resize(self.words.size())
        self.open_words, self.open_rows = self.trail.add_cell(self.words.size()), self.trail.add_cell(count)
        if extended:
            for row in range(count):
                self.flags.push_back(engine.add_extension(self.identifier, 0, 1))
                self.watch_both(self.flags.back(), self.labels.size() + row)
        for label in range(self.labels.size()):
            self.watch(opposite(variable_of(self.labels[label])), label)

    def extension_name(self) -> str:
        return "table (rows)"

    def propagate(self) -> bool:
        count, before = self.labels.size(), self.trail.cells[self.open_rows]
        self.doubted.clear()
        self.cost = 4
        self.trail.stores.push_back((self.open_rows, before))  # so that `remove_rows` can just write it
        if not self.follow_changes():
            return False
        is_all = self.doubted.size() >= count
        is_stamped = is_all and self.trail.cells[self.open_rows] * self.arity < count + (self.data.mask_count >> 2)
        if is_stamped:
            self.stamp_supported()
        self.cost += min(self.doubted.size(), count)
        for index in range(min(self.doubted.size(), count)):
            label = index if is_all else self.doubted[index]
            literal = self.labels[label]
            if self.trail.is_false(literal) or (
                self.stamps[label] == self.stamp if is_stamped else self.is_supported(label)
            ):
                continue
            if not self.infer(negated(literal), label):
                return False
        return True

    def follow_changes(self) -> bool:
        count = self.labels.size()
        self.losses.assign(self.arity, 0)
        if not self.extended and self.words.size() > 2:
            self.shrink_columns()
        for tag in self.queue.changed[self.identifier]:
            if tag >= count:
                if not self.follow_row(tag - count):
                    return False
            elif self.losses[self.data.columns[tag]] >= 0 and not self.remove_label(tag):
                return False
        return True

    def shrink_columns(self) -> None:
        """Where it is cheaper, update by the values that are left and not by those lost. The loss then becomes -1."""
        for tag in self.queue.changed[self.identifier]:
            if tag < self.labels.size() and self.trail.is_false(self.labels[tag]):
                self.losses[self.data.columns[tag]] += self.data.masks[tag].size()
        for column in range(self.arity):
            by_values = self.trail.cells[self.open_words] + self.data.starts[column + 1] - self.data.starts[column]
            by_rows = self.trail.cells[self.open_words] + 2 * self.trail.cells[self.open_rows]
            if by_values < min(self.losses[column], by_rows):
                for label in range(self.data.starts[column], self.data.starts[column + 1]):
                    by_values += 0 if self.trail.is_false(self.labels[label]) else self.data.masks[label].size()
            if min(by_values, by_rows) < self.losses[column]:
                self.cost += halved(min(by_values, by_rows))
                self.losses[column] = -1
                if by_values < by_rows:
                    self.keep_values(column)
                else:
                    self.keep_rows(column)

    def keep_values(self, column: int) -> None:
        for place in range(self.trail.cells[self.open_words]):
            self.kept[self.words[place]] = 0
        for label in range(self.data.starts[column], self.data.starts[column + 1]):
            if not self.trail.is_false(self.labels[label]):
                for mask in self.data.masks[label]:
                    self.kept[mask[0]] |= mask[1]
        for place in range(self.trail.cells[self.open_words]):
            self.remove_rows(self.words[place], ~self.kept[self.words[place]])

    def keep_rows(self, column: int) -> None:
        for place in range(self.trail.cells[self.open_words]):
            word, dying = self.words[place], 0
            bits = self.trail.cells[self.alive + word]
            while bits:
                row = 62 * word + lowest_bit(bits)
                if self.trail.is_false(self.labels[self.data.cells[row * self.arity + column]]):
                    dying |= bits & -bits
                bits &= bits - 1
            self.remove_rows(word, dying)

    def remove_label(self, label: int) -> bool:
        if not self.trail.is_false(self.labels[label]):
            return True
        self.cost += halved(self.data.masks[label].size())
        for mask in self.data.masks[label]:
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
        """Remove these rows of a word, and return those of them that were alive."""
        dying = bits = bits & self.trail.cells[self.alive + word]
        if dying:
            self.trail.store(self.alive + word, self.trail.cells[self.alive + word] ^ dying)
            self.trail.cells[self.open_rows] = self.trail.cells[self.open_rows] - count_bits(dying)
        while bits and self.doubted.size() < self.labels.size():
            first = (62 * word + lowest_bit(bits)) * self.arity
            for column in range(self.arity):
                self.doubted.push_back(self.data.cells[first + column])
            bits &= bits - 1
        return dying

    def stamp_supported(self) -> None:
        """Stamp the labels of the live rows, and set the empty words aside."""
        self.stamp += 1
        count = self.trail.cells[self.open_words]
        self.cost += count + halved(self.trail.cells[self.open_rows] * self.arity)
        for place in range(count - 1, -1, -1):
            word = self.words[place]
            bits = self.trail.cells[self.alive + word]
            if not bits:
                count -= 1
                self.words[place], self.words[count] = self.words[count], word
            while bits:
                first = (62 * word + lowest_bit(bits)) * self.arity
                for column in range(self.arity):
                    self.stamps[self.data.cells[first + column]] = self.stamp
                bits &= bits - 1
        self.trail.store(self.open_words, count)

    def follow_row(self, row: int) -> bool:
        if not self.extended:
            return True
        if self.trail.is_false((self.flags[row], 1)):
            self.remove_rows(row // 62, single_bit(row % 62))
        elif self.trail.holds((self.flags[row], 1)):
            for column in range(self.arity):
                if not self.trail.imply((self.flags[row], 1), self.labels[self.data.cells[row * self.arity + column]]):
                    return False
        return True

    def is_supported(self, label: int) -> bool:
        mask = self.data.masks[label][self.residues[label]]
        if self.trail.cells[self.alive + mask[0]] & mask[1]:
            return True
        for index in range(self.data.masks[label].size()):
            mask = self.data.masks[label][index]
            if self.trail.cells[self.alive + mask[0]] & mask[1]:
                self.residues[label] = index
                return True
        return False

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        self.rows.clear()
        for mask in self.data.masks[payload]:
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
                other = self.data.cells[row * self.arity + column]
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
            if self.trail.root[variable_of(excluded)] < bound_of(excluded) and not self.can_spare(other):
                explanation.add(excluded)

    def count_covers(self) -> None:
        self.covers.assign(self.rows.size(), 0)
        self.links.clear()
        for label in self.chosen:
            self.heads[label] = -1
        for index in range(self.rows.size()):
            for column in range(self.arity):
                label = self.data.cells[self.rows[index] * self.arity + column]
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
