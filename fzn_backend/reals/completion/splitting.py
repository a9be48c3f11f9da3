"""Decisions that split the span of a real: as float_search says, or where the relaxation misses a function most.

Source: Belotti, Lee, Liberti, Margot and Wächter, "Branching and bounds tightening techniques for non-convex MINLP",
Optimization Methods and Software 24, 2009.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Literal, Pair, Vector, negated
from cython.cimports.fzn_backend.reals.arithmetic.records import POW, Span
from cython.cimports.libc import math as libm
from cython.cimports.libc.math import INFINITY, fabs

from fzn_backend.engine.branching.brancher import Brancher
from fzn_backend.model.codes import code_of
from fzn_backend.reals.arithmetic.rounding import clamped
from fzn_backend.reals.propagation.box import Box
from fzn_backend.reals.relaxation.envelopes import Envelopes

# For each selector, what the width, the lower bound and the upper bound add to a key, of which the least wins.
SPLITTING_KEYS = {"first_fail": (1, 0, 0), "anti_first_fail": (-1, 0, 0), "smallest": (0, 1, 0), "largest": (0, 0, -1)}


def middle_of(span: Span) -> float:
    """A vast span is split near its smallest values, which are the likeliest."""
    low, high = span
    centre = clamped(0.0, low, high)
    if high - low < 1e6 * (1 + fabs(centre)):
        return 0.5 * low + 0.5 * high
    if min(-low, high) > 1e3:
        return 0.0
    distance = 10 + 10 * fabs(centre) * max(1.0, libm.sqrt(1e-6 * fabs(centre)))
    distance = min(distance, 0.5 * (min(max(-low, high), 1.7e308) - fabs(centre)))
    return centre + distance if high > -low else centre - distance


def is_splittable(span: Span, least_width: float) -> bool:
    low, high = max(span[0], -1.7e308), min(span[1], 1.7e308)
    return high - low > max(least_width, 1e-12 * max(-low, high), 1e-300)


class AnnotatedSplitter(Brancher):
    variables: Vector[int]

    def __init__(self, box: Box, variables: list[int], precision: float, selector: str, is_descending: bool) -> None:
        self.box = box
        super().__init__(self.box.engine)
        self.variables, self.precision, self.is_descending = variables, precision, is_descending
        self.by_width, self.by_low, self.by_high = SPLITTING_KEYS.get(selector, (0, 0, 0))

    def choose(self) -> bool:
        best, best_key = 0, INFINITY
        self.engine.effort += 4 * self.variables.size()
        for variable in self.variables:
            span = self.box.span(variable)
            low, high = max(span[0], -1e300), min(span[1], 1e300)
            key = self.by_width * (high - low) + self.by_low * low + self.by_high * high
            if key < best_key and is_splittable(span, self.precision):
                best, best_key = variable, key
        if best:
            middle = code_of(middle_of(self.box.span(best)))
            self.choice = (best, middle) if self.is_descending else negated((best, middle + 1))
        return best != 0


class SpatialSplitter:
    scores: Vector[float]  # for each column
    violation: float  # the greatest of any function, when it last chose

    def __init__(self, envelopes: Envelopes) -> None:
        self.envelopes = envelopes
        self.box = self.envelopes.box

    def split(self, is_solved: bool, sources: list[Pair]) -> Literal | None:
        """The side that holds the relaxation's solution, if it has one. None if all the operands are narrow.

        Each source is a column and a free one that it follows from. To split that narrows all that follow from it.
        """
        program, variables = self.envelopes.program, self.envelopes.program.variables.data()
        self.scores.assign(program.variables.size(), 0.0)
        self.violation = 0.0
        for step in self.envelopes.steps:
            violation = self.envelopes.violation(step) if is_solved else 1.0
            self.violation = max(self.violation, violation)
            self.scores[step.left] += violation + 1e-12
            if step.kind <= POW:
                self.scores[step.right] += violation + 1e-12
        for column, source in sources:
            self.scores[source] += self.scores[column]
        for column, _ in sources:
            self.scores[column] *= 1e-3
        best, best_score = -1, 0.0
        for column in range(self.scores.size()):
            span = self.box.span(variables[column])
            if self.scores[column] > 0 and is_splittable(span, 1e-20 * program.units[column]):
                least, most = self.box.root_span(variables[column])
                width = min(span[1] - span[0], 1e100)
                score = self.scores[column] * width / min(most - least, width + 1e3 * program.units[column])
                if score > best_score:
                    best, best_score = column, score
        if best < 0:
            return None
        low, high = span = self.box.span(variables[best])
        middle = middle_of(span)
        value = clamped(program.value(best), low, high) if is_solved and high - low < 1e6 else clamped(0.0, low, high)
        if low < 0 < high:  # where poles and points of inflection lie
            middle = 0.0
        elif high - low < 1e6:
            middle += 0.3 * (value - middle)
        code = code_of(middle)
        return (variables[best], code) if value > middle else negated((variables[best], code + 1))
