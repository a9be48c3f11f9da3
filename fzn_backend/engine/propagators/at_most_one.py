"""At most one of the literals is true.

Each false literal is explained by the true one.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import FIRST, Literal, Vector, negated, variable_of

from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.kernel.propagator import Propagator


class AtMostOne(Propagator):
    literals: Vector[Literal]

    def __init__(self, engine: Engine, literals: list[Literal]) -> None:
        super().__init__(engine, FIRST, len(literals))
        self.literals = literals
        for index in range(self.literals.size()):
            self.watch(variable_of(self.literals[index]), index)

    def propagate(self) -> bool:
        for chosen in self.queue.changed[self.identifier]:
            premise = self.literals[chosen]
            if self.trail.holds(premise):
                for index in range(self.literals.size()):
                    if index != chosen and not self.trail.imply(premise, negated(self.literals[index])):
                        return False
        return True
