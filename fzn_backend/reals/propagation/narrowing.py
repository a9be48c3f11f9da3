"""result = f(left, right) over reals, by box consistency.

The result is narrowed to the function's span. An operand loses the longest end for which that span misses the result,
found by bisection, so no function needs an inverse. A step is explained by the bounds without which the spans would
meet.

Source: Benhamou, McAllester and Van Hentenryck, "CLP(intervals) revisited", ILPS 1994.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import (
    EARLY,
    Literal,
    Vector,
    bound_of,
    midpoint,
    on_side,
)
from cython.cimports.fzn_backend.reals.arithmetic.records import POW, TAN, Span
from cython.cimports.libc.math import INFINITY

from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.kernel.propagator import Propagator
from fzn_backend.model.codes import code_of, least_of
from fzn_backend.reals.arithmetic.intervals import function_span
from fzn_backend.reals.propagation.box import Box


class RealFunction(Propagator):
    """Its six slots are the two sides of the result and of each operand. A payload is a slot, or -1 for a failure."""

    variables: Vector[int]  # for each slot
    bounds: Vector[int]

    def __init__(self, box: Box, kind: int, result: int, left: int, right: int) -> None:
        self.box = box
        super().__init__(self.box.engine, EARLY, 40)
        self.kind = kind
        self.operands = 2 if self.kind <= POW else 1
        self.variables = [on_side(variable, side) for variable in (result, left, right) for side in range(2)]
        self.bounds.resize(6)
        for slot in range(2 + 2 * self.operands):
            self.watch(self.variables[slot])

    def image(self) -> Span:
        self.cost += 12
        left = least_of(self.bounds[2]), -least_of(self.bounds[3])
        return function_span(self.kind, left, (least_of(self.bounds[4]), -least_of(self.bounds[5])))

    def is_refuted(self) -> bool:
        low, high = self.image()
        if self.kind == TAN and low == -INFINITY:  # across a pole, it misses the values between those at the ends
            first, last = least_of(self.bounds[2]), -least_of(self.bounds[3])
            high = function_span(TAN, (last, last), (last, last))[1]
            low = function_span(TAN, (first, first), (first, first))[0]
            return last - first < 3 and code_of(high) < self.bounds[0] and code_of(low) > -self.bounds[1]
        return low > high or code_of(low) > -self.bounds[1] or code_of(high) < self.bounds[0]

    def propagate(self) -> bool:
        self.cost = 10
        for slot in range(6):
            self.bounds[slot] = self.trail.lower[self.variables[slot]]
        low, high = self.image()
        if low > high:
            return self.infer((1, 1), -1)
        if not (self.narrow_to(0, code_of(low)) and self.narrow_to(1, code_of(-high))):
            return False
        if code_of(low) >= self.bounds[0] and code_of(-high) >= self.bounds[1]:  # every value of the operands fits
            return True
        if self.kind == TAN and self.is_refuted():
            return self.infer((1, 1), -1)
        slot = 2
        while slot < 2 + 2 * self.operands and self.narrow_to(slot, self.shaved(slot)):
            slot += 1
        return slot == 2 + 2 * self.operands

    def narrow_to(self, slot: int, bound: int) -> bool:
        if not self.box.is_worthwhile((self.variables[slot], bound)):
            return True
        self.bounds[slot] = bound
        return self.infer((self.variables[slot], bound), slot)

    def shaved(self, slot: int) -> int:
        """A better bound, if at least a hundredth of the span can go."""
        start, end = self.bounds[slot], -self.bounds[slot ^ 1]
        low, high = least_of(start), -least_of(-end)
        refuted, allowed = start - 1, end + 1
        trial = max(code_of(low + 0.01 * (high - low)), start) if high - low < INFINITY else start
        while refuted + 1 < allowed:
            self.bounds[slot ^ 1] = -trial
            if self.is_refuted():
                refuted = trial
            else:
                allowed = trial
            if refuted < start or least_of(allowed) - least_of(refuted) < 1e-3 * (high - least_of(refuted)) < INFINITY:
                break
            trial = midpoint(refuted, allowed)
        self.bounds[slot ^ 1] = -end
        return refuted + 1

    def explain(self, explanation: Explanation, literal: Literal, payload: int) -> None:
        for slot in range(6):
            self.bounds[slot] = explanation.lower(self.variables[slot])
        if payload >= 0:
            self.bounds[payload ^ 1] = 1 - bound_of(literal)
        for slot in range(2 + 2 * self.operands):
            bound = self.bounds[slot]
            if slot != payload ^ 1 and bound > self.trail.root[self.variables[slot]]:
                self.bounds[slot] = self.trail.root[self.variables[slot]]
                if not self.is_refuted():
                    self.bounds[slot] = bound
                    explanation.add((self.variables[slot], bound))
