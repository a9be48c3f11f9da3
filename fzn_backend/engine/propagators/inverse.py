"""forward[i] = j exactly when backward[j] = i, counting from zero. For domains too large to encode.

A fixed term fixes its partner. A value is ruled out because the partner that it names has lost the way back.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Pair, negated, on_side, opposite

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.explanation import Explanation
from fzn_backend.engine.propagators.value_filter import ValueFilter


class LongInverse(ValueFilter):
    def __init__(self, engine: Engine, forward: list[Pair], backward: list[Pair]) -> None:
        """The arrays are equally long, and their bounds lie within each other's indices."""
        super().__init__(engine, forward + backward, True)
        self.count = len(forward)

    def answer(self, index: int, value: int) -> Pair:
        """The variable that this value of the term names, and the value that it must then have."""
        variable, offset = self.terms[self.count + value if index < self.count else value]
        return variable, (index if index < self.count else index - self.count) - offset

    def propagate(self) -> bool:
        self.cost = 4
        for index in self.queue.changed[self.identifier]:
            if not self.skip_values(index):
                return False
            if self.trail.is_fixed(self.terms[index][0]):
                variable, value = self.answer(index, self.least_value(index))
                for side in range(2):
                    self.equalities.because_fixed(self.terms[index][0])
                    if not self.trail.conclude((on_side(variable, side), value * (1 - 2 * side))):
                        return False
        return True

    def is_ruled_out(self, index: int, value: int) -> bool:
        variable, way_back = self.answer(index, value)
        return not self.equalities.contains(variable, way_back)

    def explain_value(self, explanation: Explanation, index: int, value: int) -> None:
        variable, way_back = self.answer(index, value)
        if explanation.held((variable, way_back + 1)):
            explanation.add((variable, way_back + 1))
        elif explanation.held((opposite(variable), 1 - way_back)):
            explanation.add((opposite(variable), 1 - way_back))
        else:
            explanation.add(negated(self.equalities.find(variable, way_back)))
