"""result = entries[base + sum(stride * index)], on bounds, with no literal for an entry.

The bounds of the indices frame a box of entries. An index skips the slices of the box in which every
entry lies apart from the result, and the result keeps within the entries of the box. Each step is
explained by the box, and by the bounds of those entries that are variables.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    LARGEST,
    LATE,
    Literal,
    Pair,
    Vector,
    bit_of,
    bound_of,
    narrow,
    on_side,
    opposite,
    variable_of,
    widen,
    with_bit,
    without_bit,
)

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator


class Entries:
    """An array, held once for all its elements."""

    terms: Vector[Pair]  # (variable, offset)
    variables: Vector[int]

    def __init__(self, terms: list[Pair]) -> None:
        self.terms = terms
        self.variables = sorted({variable for variable, _ in terms if variable})


class LongElement(Propagator):
    """Side 1 negates all values. A payload is twice the dimension plus the side; the result comes last."""

    indices: Vector[Pair]  # (positive stride, variable)
    box: Vector[Pair]  # the range of each index
    cursor: Vector[int]  # a point in the box
    place: int  # the place of the entry at the cursor
    needed: Vector[int]  # scratch: for each side, the result's bound in the explanation
    supports: Vector[int]  # for each side, the point that last held the result's bound in place

    def __init__(self, engine: Engine, entries: Entries, base: int, indices: list[Pair], result: int) -> None:
        super().__init__(engine, LATE, 8)
        self.entries = entries
        self.base, self.indices, self.result = base, indices, result
        self.box.resize(self.indices.size())
        self.cursor.resize(self.indices.size())
        self.supports.resize(2 * self.indices.size())
        self.needed.assign(2, -LARGEST)
        self.explanation_cost = self.entries.terms.size() >> 2
        self.watch_both(self.result)
        for index in self.indices:
            self.watch_both(index[1])
        for variable in self.entries.variables:
            self.watch_both(variable)

    def frame(self) -> None:
        for dimension in range(self.indices.size()):
            variable = self.indices[dimension][1]
            self.box[dimension] = (self.view.lower(variable), -self.view.lower(opposite(variable)))

    def rewind(self) -> None:
        self.place = self.base
        for dimension in range(self.indices.size()):
            self.cursor[dimension] = self.box[dimension][0]
            self.place += self.indices[dimension][0] * self.cursor[dimension]

    def advance(self) -> bool:
        """Move to the next point of the box. False after the last."""
        self.cost += 1
        for dimension in range(self.indices.size()):
            low, high = self.box[dimension]
            if self.cursor[dimension] < high:
                self.cursor[dimension] += 1
                self.place += self.indices[dimension][0]
                return True
            self.cursor[dimension] = low
            self.place -= self.indices[dimension][0] * (high - low)
        return False

    def is_inside(self) -> bool:
        return 0 <= self.place < self.entries.terms.size()

    def at_least(self, side: int, value: int) -> Literal:
        """The literal that the entry at the cursor is at least the value."""
        variable, offset = self.entries.terms[self.place]
        return on_side(variable, side), narrow(widen(value) + (offset if side else -offset))

    def least(self, side: int) -> int:
        variable, zero = self.at_least(side, 0)
        return self.view.lower(variable) - zero

    def lies_beyond(self, side: int) -> bool:
        return self.least(side) > -self.view.lower(opposite(on_side(self.result, side)))

    def propagate(self) -> bool:
        self.cost = 8
        self.view.position = LARGEST
        is_fixed = 1
        for dimension in range(self.indices.size()):
            if not self.skip_slices(dimension, 0) or not self.skip_slices(dimension, 1):
                return False
            is_fixed &= self.trail.is_fixed(self.indices[dimension][1])
        return self.equate() if is_fixed else self.bound_result(0) and self.bound_result(1)

    def skip_slices(self, dimension: int, side: int) -> bool:
        self.frame()
        variable = on_side(self.indices[dimension][1], side)
        bound = self.trail.lower[variable]
        while bound <= self.trail.upper(variable):
            value = -bound if side else bound
            self.box[dimension] = (value, value)
            if self.has_candidate():
                break
            bound += 1
        return self.infer((variable, bound), with_bit(dimension, side))

    def has_candidate(self) -> bool:
        self.rewind()
        while not self.is_inside() or self.lies_beyond(0) or self.lies_beyond(1):
            if not self.advance():
                return False
        return True

    def is_supported(self, side: int) -> bool:
        self.place = self.base
        for dimension in range(self.indices.size()):
            value = self.supports[2 * dimension + side]
            if not self.box[dimension][0] <= value <= self.box[dimension][1]:
                return False
            self.place += self.indices[dimension][0] * value
        bound = self.trail.lower[on_side(self.result, side)]
        return self.is_inside() and self.least(side) <= bound <= -self.least(1 - side)

    def bound_result(self, side: int) -> bool:
        self.frame()
        if self.is_supported(side):
            return True
        lowest = self.trail.upper(on_side(self.result, side)) + 1
        self.rewind()
        while lowest > self.trail.lower[on_side(self.result, side)]:
            if self.is_inside() and self.least(side) < lowest and not self.lies_beyond(1 - side):
                lowest = self.least(side)
                for dimension in range(self.indices.size()):
                    self.supports[2 * dimension + side] = self.cursor[dimension]
            if not self.advance():
                break
        literal = on_side(self.result, side), lowest
        return self.trail.is_creeping(literal) or self.infer(literal, with_bit(self.indices.size(), side))

    def equate(self) -> bool:
        """Make the result and the one entry that is left follow each other's bounds."""
        self.frame()
        self.rewind()
        if not self.is_inside():
            return True
        for step in range(4):
            side = bit_of(step)
            value = self.least(side) if step < 2 else self.trail.lower[on_side(self.result, side)]
            source, target = self.at_least(side, value), (on_side(self.result, side), value)
            if step >= 2:
                source, target = target, source
            if not self.trail.holds(target):
                self.trail.carry(source)
                for index in self.indices:
                    self.trail.because((index[1], self.trail.lower[index[1]]))
                    self.trail.because((opposite(index[1]), self.trail.lower[opposite(index[1])]))
                if not self.trail.conclude_carried(target):
                    return False
        return True

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        dimension, side = without_bit(payload), bit_of(payload)
        self.frame()
        for other in range(self.indices.size()):
            if other != dimension:
                explanation.add_fixed(self.indices[other][1])
        if dimension < self.indices.size():
            start = explanation.lower(variable_of(literal))
            explanation.add((variable_of(literal), start))
            self.box[dimension] = (1 - bound_of(literal), -start) if side else (start, bound_of(literal) - 1)
        self.rewind()
        while True:
            if self.is_inside():
                if dimension < self.indices.size():
                    self.explain_beyond(explanation, 0 if self.lies_beyond(0) else 1)
                elif self.least(side) >= bound_of(literal):
                    explanation.add(self.at_least(side, bound_of(literal)))
                else:
                    self.explain_beyond(explanation, 1 - side)
            if not self.advance():
                break
        for side in range(2):
            explanation.add((on_side(self.result, side), self.needed[side]))
            self.needed[side] = -LARGEST

    def explain_beyond(self, explanation: Explanation, side: int) -> None:
        """Explain that the entry lies beyond the result, whose bound is weakened as far as all entries allow."""
        variable, zero = self.at_least(side, 0)
        value = max(1 - explanation.lower(opposite(on_side(self.result, side))), self.trail.root[variable] - zero)
        explanation.add(self.at_least(side, value))
        self.needed[1 - side] = max(self.needed[1 - side], 1 - value)
